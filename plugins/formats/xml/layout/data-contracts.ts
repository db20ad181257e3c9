// What .NET calls a type.
import { platform } from '#platform'
import type { Contract, RecordContract } from '../../../../schemas/contract/contract.js'
import { CLR_NAMESPACE } from '../../../../schemas/contract/names.js'
import { nonNull, isScalar } from '../../../../schemas/contract/traits.js'
import { toBase64 } from '../../../../schemas/values/scalars/base64.js'
import { XSD, type Name } from '../syntax/names.js'
import { md5 } from './md5.js'
import { SERIALIZATION, builtInType, declaredName, isBuiltIn } from './type-names.js'

/** The namespace of .NET's collections of primitive types. */
export const ARRAYS = `${SERIALIZATION}Arrays`
const SYSTEM = `${CLR_NAMESPACE}System`
const DOTNET_STRINGS = new Map(Object.entries({ uuid: 'guid', duration: 'duration', uri: 'anyURI' }))

const dotnetString = ({ facets, xml }: Contract): string | undefined =>
  xml.type === 'char' ? xml.type : DOTNET_STRINGS.get(facets.format ?? '')

const isOffsetDate = (contract: Contract): boolean => contract.kind === 'object' && contract.name === 'DateTimeOffset'

function isValueType(contract: Contract): boolean {
  if (contract.kind === 'string')
    return /^(guid|duration|char|dateTime)$/.test(dotnetString(contract) ?? contract.xml.type ?? '')
  if (contract.kind === 'enum') return contract.name !== undefined || builtInType(contract, true) !== 'string'
  return isOffsetDate(contract) || (isScalar(contract) && contract.kind !== 'bytes')
}

/**
 * The end of a generic type's name: a digest of its parameters' namespaces, unless they are all built in.
 * `counts` has the number of parameters of each type that it is nested in, and last its own.
 */
export function genericSuffix(parameters: Name[], counts = [parameters.length]): string {
  if (counts.length === 1 && parameters.every(isBuiltIn)) return ''
  const text = ` ${[...counts.toReversed(), ...parameters.map((parameter) => parameter.namespace)].join(' ')}`
  const digest = toBase64(md5(platform.toBytes(text, 'utf8')).subarray(0, 6))
  return digest.replaceAll('/', '_S').replaceAll('+', '_P')
}

/** The name of a generic type. */
export function genericName(name: string, parameters: Name[], counts?: number[]): string {
  return `${name}Of${parameters.map((parameter) => parameter.local).join('')}${genericSuffix(parameters, counts)}`
}

/** The names that .NET's DataContractSerializer gives, for types whose default namespace is `namespace`. */
export class DataContractNames {
  readonly #namespace: string
  readonly #trail = new Set<Contract>()

  constructor(namespace: string) {
    this.#namespace = namespace
  }

  /** Undefined for an object that has no name. */
  of(contract: Contract): Name | undefined {
    const inner = nonNull(contract)
    const { local, namespace = isOffsetDate(inner) ? SYSTEM : this.#namespace, prefix } = declaredName(inner)
    if (local !== undefined) return { local, namespace, prefix }
    if (isScalar(inner)) {
      const special = inner.kind === 'string' ? dotnetString(inner) : undefined
      return {
        local: special ?? builtInType(inner, true),
        namespace: special && special !== 'anyURI' ? SERIALIZATION : XSD,
      }
    }
    if (inner.kind === 'object') return undefined
    if ((inner.kind !== 'list' && inner.kind !== 'record') || this.#trail.has(inner)) {
      return { local: 'anyType', namespace: XSD }
    }
    this.#trail.add(inner)
    const item = inner.kind === 'list' ? this.#parameter(inner.item) : { local: this.entry(inner), namespace: ARRAYS }
    this.#trail.delete(inner)
    return {
      local: `ArrayOf${item.local}`,
      namespace: inner.xml.namespace ?? (isBuiltIn(item) ? ARRAYS : item.namespace),
    }
  }

  entry({ key, value }: RecordContract): string {
    return genericName('KeyValue', [this.#parameter(key), this.#parameter(value)])
  }

  #parameter(contract: Contract): Name {
    const name = this.of(contract) ?? { local: 'item', namespace: nonNull(contract).xml.namespace ?? this.#namespace }
    const isNullable = contract.kind === 'nullable' && isValueType(nonNull(contract))
    return isNullable ? { local: genericName('Nullable', [name]), namespace: SYSTEM } : name
  }
}
