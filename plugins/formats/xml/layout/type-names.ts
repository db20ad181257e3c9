// What a type is called in XML: by XML Schema for scalars, and by .NET's rules for data contracts.
import { platform } from '#platform'
import type { Contract, RecordContract, ScalarContract } from '../../../../schemas/contract/contract.js'
import { CLR_NAMESPACE, escapeXmlName } from '../../../../schemas/contract/names.js'
import { bare, declaredTypeOf, isScalar } from '../../../../schemas/contract/traits.js'
import { toBase64 } from '../../../../schemas/values/base64.js'
import { XSD, type Name } from '../syntax/names.js'

export const SERIALIZATION = 'http://schemas.microsoft.com/2003/10/Serialization/'
const ARRAYS = `${SERIALIZATION}Arrays`
const SYSTEM = `${CLR_NAMESPACE}System`

const INTEGERS = new Map(
  Object.entries({
    ...{ int8: 'byte', int16: 'short', int32: 'int', int64: 'long' },
    ...{ uint8: 'unsignedByte', uint16: 'unsignedShort', uint32: 'unsignedInt', uint64: 'unsignedLong' },
  }),
)
const DOTNET_STRINGS = new Map(Object.entries({ uuid: 'guid', duration: 'duration', uri: 'anyURI' }))
const BY_KIND = { boolean: 'boolean', date: 'dateTime', int64: 'long', decimal: 'decimal', bytes: 'base64Binary' }

/** The built-in XML Schema type. An integer with no `format` is .NET's `int` for data contracts, else a `long`. */
export function builtInType(contract: ScalarContract, dotnet: boolean): string {
  const { kind, facets, xml } = contract
  if (xml.type !== undefined) return xml.type
  if (kind === 'integer') return INTEGERS.get(facets.format ?? '') ?? (dotnet ? 'int' : 'long')
  if (kind === 'number') return facets.format === 'float' ? 'float' : 'double'
  if (kind === 'string' || kind === 'null') return 'string'
  if (contract.kind !== 'enum') return BY_KIND[kind as keyof typeof BY_KIND]
  const { values } = contract
  if (values.length > 0 && values.every(Number.isSafeInteger)) return dotnet ? 'int' : 'long'
  if (values.length > 0 && values.every((value) => typeof value === 'number')) return 'double'
  return values.length > 0 && values.every((value) => typeof value === 'boolean') ? 'boolean' : 'string'
}

/** The type's own name and namespace. Variants that have none take their first one's, or their abstract base's. */
export function declaredName(contract: Contract): Partial<Name> {
  const inner = bare(contract)
  const head = inner.kind === 'variants' ? declaredTypeOf(inner) : undefined
  const name = inner.name ?? head?.name
  const { namespace, prefix } = inner.xml.namespace === undefined && head ? head.xml : inner.xml
  return { local: name === undefined ? undefined : escapeXmlName(name), namespace, prefix }
}

export const isBuiltIn = ({ namespace }: Name): boolean => namespace === XSD || namespace === SERIALIZATION

const isOffsetDate = (contract: Contract): boolean => contract.kind === 'object' && contract.name === 'DateTimeOffset'

function isValueType(contract: Contract): boolean {
  if (contract.kind === 'string') return contract.facets.format === 'uuid' || contract.facets.format === 'duration'
  if (contract.kind === 'enum') return contract.name !== undefined || builtInType(contract, true) !== 'string'
  return isOffsetDate(contract) || (isScalar(contract) && contract.kind !== 'bytes')
}

/** A generic type's name ends in a digest of its parameters' namespaces, unless they are all built in. */
function generic(name: string, parameters: Name[]): string {
  const whole = `${name}Of${parameters.map((parameter) => parameter.local).join('')}`
  if (parameters.every(isBuiltIn)) return whole
  const namespaces = ` ${parameters.length} ${parameters.map((parameter) => parameter.namespace).join(' ')}`
  const digest = toBase64(platform.md5(namespaces).subarray(0, 6))
  return whole + digest.replaceAll('/', '_S').replaceAll('+', '_P')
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
    const inner = bare(contract)
    const { local, namespace = isOffsetDate(inner) ? SYSTEM : this.#namespace, prefix } = declaredName(inner)
    if (local !== undefined) return { local, namespace, prefix }
    if (isScalar(inner)) {
      const special = inner.kind === 'string' ? DOTNET_STRINGS.get(inner.facets.format ?? '') : undefined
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
    return generic('KeyValue', [this.#parameter(key), this.#parameter(value)])
  }

  #parameter(contract: Contract): Name {
    const name = this.of(contract) ?? { local: 'item', namespace: bare(contract).xml.namespace ?? this.#namespace }
    const isNullable = contract.kind === 'nullable' && isValueType(bare(contract))
    return isNullable ? { local: generic('Nullable', [name]), namespace: SYSTEM } : name
  }
}
