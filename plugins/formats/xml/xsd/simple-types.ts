// XML Schema's simple types: for scalars, and for lists that are one piece of text.
import type { Contract, ScalarContract } from '../../../../schemas/contract/contract.js'
import { nonNull, isScalar } from '../../../../schemas/contract/traits.js'
import { cached } from '../../../../schemas/values/objects.js'
import { SERIALIZATION, builtInType, declaredName, hasTypeNamespace } from '../layout/type-names.js'
import type { DataContractNames } from '../layout/data-contracts.js'
import { escapeAttribute } from '../syntax/escape.js'
import { XSD, type Name } from '../syntax/names.js'
import type { XsdSet } from './set.js'
import type { XsdFacets } from '../../../../schemas/contract/xsd.js'

const NUMBER_FACETS = {
  minimum: 'minInclusive',
  maximum: 'maxInclusive',
  exclusiveMinimum: 'minExclusive',
  exclusiveMaximum: 'maxExclusive',
}
const GUID = '[\\da-fA-F]{8}(-[\\da-fA-F]{4}){3}-[\\da-fA-F]{12}'
const DOTNET_TYPES: Record<string, string> = {
  guid: `<xs:restriction base="xs:string"><xs:pattern value="${GUID}"/></xs:restriction>`,
  char: '<xs:restriction base="xs:int"/>',
  duration: '<xs:restriction base="xs:duration"/>',
}

/** A remark that .NET's importer reads. */
export function appInfo(name: string, value: unknown): string {
  return `<xs:annotation><xs:appinfo><${name} xmlns="${SERIALIZATION}">${String(value)}</${name}></xs:appinfo></xs:annotation>`
}

/** The facets of a scalar. With `numbers`, each name of an `Enumeration` has its number. */
export function facetsOf(contract: ScalarContract, numbers = false): string {
  const facet = (name: string, value: unknown, note = ''): string =>
    `<xs:${name} value="${escapeAttribute(String(value))}"${note ? `>${note}</xs:${name}>` : '/>'}`
  if (contract.kind === 'enum') {
    const noteOf = (value: unknown): string =>
      numbers && contract.numbers ? appInfo('EnumerationValue', contract.numbers.get(value as string)) : ''
    return contract.values.map((value) => facet('enumeration', value, noteOf(value))).join('')
  }
  // A pattern is JavaScript's, and a QName among the values would need a prefix.
  const restricted = Object.entries(Object.assign({}, ...(contract.facets.rule?.facets ?? [])) as XsdFacets)
    .filter(
      ([name, value]) => value !== undefined && !/^(pattern|memberTypes)$/.test(name) && contract.xml.type !== 'QName',
    )
    .flatMap(([name, values]) => [values].flat().map((value) => facet(name, value)))
    .join('')
  // The length of a date or a QName is not that of our string.
  if (contract.kind === 'string' && /^(QName|date|time|duration|g[YMD])/.test(contract.xml.type ?? ''))
    return restricted
  const { facets } = contract
  const names = contract.kind === 'string' ? { minLength: 'minLength', maxLength: 'maxLength' } : NUMBER_FACETS
  // An integer type cannot have a fraction for a bound, nor one that it could not hold.
  const usable = (bound: unknown): boolean =>
    bound !== undefined && (contract.kind !== 'integer' || bound === Number(bound) >> 0)
  const bounds = Object.entries(names).map(([key, name]) => [name, facets[key as keyof typeof facets]] as const)
  // XML Schema allows only one bound on each side.
  const isStated = (name: string): boolean =>
    /clusive$/.test(name) && new RegExp(`<xs:${name.slice(0, 3)}..clusive`).test(restricted)
  return (
    bounds.map(([name, bound]) => (usable(bound) && !isStated(name) ? facet(name, bound) : '')).join('') + restricted
  )
}

/** The simple types of one set of schemas. */
export class SimpleTypes {
  readonly #set: XsdSet
  readonly #dotnet?: DataContractNames
  readonly #namespace?: string
  readonly #named = new Map<string, Name>()

  /** `namespace` is that of the types that name none. */
  constructor(set: XsdSet, dotnet: DataContractNames | undefined, namespace: string | undefined) {
    this.#set = set
    this.#dotnet = dotnet
    this.#namespace = namespace
  }

  /** The end of a declaration in the namespace `from`, after its other attributes: a `type`, or one within. */
  typed(contract: Contract, from: string, tag: string): string {
    const type = this.#of(contract, from)
    return typeof type === 'string'
      ? `><xs:simpleType>${type}</xs:simpleType></${tag}>`
      : ` type="${this.#set.refer(type, from)}"/>`
  }

  /** The type's name, which is `fallback` if it has none. */
  named(contract: Contract, fallback: Name): Name {
    const type = this.#of(contract, fallback.namespace)
    return typeof type === 'string' ? this.#define(fallback, type) : type
  }

  /** A type that can be extended. One that has no name is known only by its built-in type. */
  base(contract: Contract, from: string): string {
    const type = this.#of(contract, from)
    if (typeof type !== 'string') return this.#set.refer(type, from)
    return `xs:${isScalar(contract) ? builtInType(contract, this.#dotnet !== undefined) : 'string'}`
  }

  /** The type's name, or else its definition. */
  #of(given: Contract, from: string): Name | string {
    const contract = nonNull(given)
    const definition = this.#definition(contract)
    if (typeof definition !== 'string') return definition
    const { local, namespace = this.#namespace ?? from } = this.#dotnet?.of(contract) ?? declaredName(contract)
    // On other scalars a title is a label, and `xml.name` is the element's.
    const isType = contract.kind === 'enum' || (contract.kind === 'list' && contract.flags)
    if (
      !isType ||
      contract.name === undefined ||
      (contract.xml.name !== undefined && !hasTypeNamespace(contract)) ||
      local === undefined
    )
      return definition
    return this.#define({ local, namespace }, definition)
  }

  #define(wished: Name, definition: string): Name {
    return cached(this.#named, `${wished.local} ${wished.namespace} ${definition}`, () => {
      const name = this.#set.reserve('type', wished)
      this.#set.set('type', name, `<xs:simpleType name="${name.local}">${definition}</xs:simpleType>`)
      return name
    })
  }

  #definition(contract: Contract): Name | string {
    if (contract.kind === 'list') {
      const item = this.#restriction(nonNull(contract.item))
      return typeof item === 'string'
        ? `<xs:list><xs:simpleType>${item}</xs:simpleType></xs:list>`
        : `<xs:list itemType="xs:${item.local}"/>`
    }
    const { type: local } = contract.xml
    if (local === 'guid' || local === 'char')
      return this.#define({ local, namespace: SERIALIZATION }, DOTNET_TYPES[local] as string)
    const special = contract.kind === 'string' ? this.#dotnet?.of({ ...contract, name: undefined }) : undefined
    if (special?.namespace === SERIALIZATION) return this.#define(special, DOTNET_TYPES[special.local] as string)
    return special?.local === 'anyURI' ? special : this.#restriction(contract)
  }

  #restriction(contract: Contract): Name | string {
    if (!isScalar(contract)) return { local: 'string', namespace: XSD }
    const local = builtInType(contract, this.#dotnet !== undefined)
    const facets = local === 'boolean' ? '' : facetsOf(contract, true)
    return facets === '' ? { local, namespace: XSD } : `<xs:restriction base="xs:${local}">${facets}</xs:restriction>`
  }
}
