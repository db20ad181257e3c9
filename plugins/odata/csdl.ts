// `$metadata`: the sets' contracts as CSDL XML.
import type { Contract, EnumContract, Member } from '../../schemas/contract/contract.js'
import { possibleMembers } from '../../schemas/contract/members.js'
import { allowsNull, nonNull, objectsOf } from '../../schemas/contract/traits.js'
import { replaceForbiddenCharacters } from '../../schemas/values/fault.js'
import { escapeAttribute } from '../formats/xml/syntax/escape.js'
import { identifierOf, isIdentifier, isStructured, primitiveOf } from './edm.js'
import type { PreparedSet } from './source.js'

type Attributes = Record<string, string | number | boolean | undefined>

const CONTAINER = 'Container'
const UNTYPED = 'Edm.Untyped'

function element(name: string, attributes: Attributes, children: string[] = []): string {
  const written = Object.entries(attributes).map(([key, value]) =>
    value === undefined ? '' : ` ${key}="${escapeAttribute(replaceForbiddenCharacters(String(value)))}"`,
  )
  return `<${name}${written.join('')}${children.length === 0 ? '/>' : `>${children.join('')}</${name}>`}`
}

const described = (text: string | undefined): string[] =>
  text ? [element('Annotation', { Term: 'Core.Description', String: text })] : []

function restriction(term: string, property: string, value = false): string {
  const record = element('Record', {}, [element('PropertyValue', { Property: property, Bool: value })])
  return element('Annotation', { Term: `Capabilities.${term}Restrictions` }, [record])
}

function reference(alias: string): string {
  const Namespace = `Org.OData.${alias}.V1`
  const Uri = `https://oasis-tcs.github.io/odata-vocabularies/vocabularies/${Namespace}.xml`
  return element('edmx:Reference', { Uri }, [element('edmx:Include', { Namespace, Alias: alias })])
}

function facetsOf(type: string, contract: Contract): Attributes {
  const { kind, facets } = nonNull(contract)
  if (type === 'Edm.Decimal') return { Scale: 'variable' }
  // With none, these would have whole seconds only.
  if (/^Edm.(DateTimeOffset|TimeOfDay|Duration)$/.test(type)) return { Precision: kind === 'date' ? 3 : 7 }
  return { MaxLength: type === 'Edm.String' && kind === 'string' ? facets.maxLength || undefined : undefined }
}

/** The named types of one schema. */
class Types {
  readonly #namespace: string
  /** Each definition by its name, as a function of that. */
  readonly #definitions = new Map<string, ((name: string) => string) | undefined>([[CONTAINER, undefined]])
  readonly #names = new Map<object, string>()
  /** Those that were referred to from within their own definitions. */
  readonly #recursive = new Set<string>()

  constructor(namespace: string) {
    this.#namespace = namespace
  }

  get definitions(): string[] {
    return [...this.#definitions].flatMap(([name, define]) => define?.(name) ?? [])
  }

  entity(source: PreparedSet): string {
    const { row, key } = source
    const references = key.map(({ wireName }) => element('PropertyRef', { Name: identifierOf(wireName) }))
    return this.#structured('EntityType', source, row, `${source.name}Item`, [element('Key', {}, references)])
  }

  /** Gives a type its name. One that is just like another of that name is the other. */
  #named(identity: object, wish: string, define: (name: string) => (name: string) => string): string {
    let name = this.#names.get(identity)
    if (name !== undefined && !this.#definitions.get(name)) this.#recursive.add(name)
    if (name !== undefined) return `${this.#namespace}.${name}`
    const taken: string[] = []
    for (name = wish; this.#definitions.has(name); name = wish + (taken.length + 1)) taken.push(name)
    this.#names.set(identity, name)
    this.#definitions.set(name, undefined)
    const definition = define(name)
    const twin = taken.find((other) => this.#definitions.get(other)?.('') === definition(''))
    if (twin === undefined || this.#recursive.has(name)) this.#definitions.set(name, definition)
    else {
      this.#definitions.delete(name)
      this.#names.set(identity, (name = twin))
    }
    return `${this.#namespace}.${name}`
  }

  /** Variants are one type, with all their members. */
  #structured(tag: string, identity: object, contract: Contract, fallback: string, head: string[] = []): string {
    const objects = objectsOf(contract)
    const OpenType = objects.length === 0 || objects.some(({ extras }) => extras.length > 0) || undefined
    return this.#named(identity, identifierOf(contract.name ?? objects[0]?.name ?? fallback), (name) => {
      const properties = possibleMembers(contract).map((member) => this.#property(member, name))
      return (Name) => element(tag, { Name, OpenType }, [...head, ...properties, ...described(contract.description)])
    })
  }

  #enumeration(contract: EnumContract, fallback: string): string {
    const entries = [...(contract.numbers ?? [])]
    const UnderlyingType = entries.every(([, value]) => (value | 0) === value) ? undefined : 'Edm.Int64'
    const members = entries.map(([Name, Value]) => element('Member', { Name, Value }))
    const define = (Name: string): string => element('EnumType', { Name, UnderlyingType }, members)
    return this.#named(contract, identifierOf(contract.name ?? fallback), () => define)
  }

  #typeOf(given: Contract, fallback: string): string {
    const contract = nonNull(given)
    if (contract.kind === 'enum' && contract.numbers && [...contract.numbers.keys()].every(isIdentifier))
      return this.#enumeration(contract, fallback)
    if (contract.kind === 'record' || isStructured(contract))
      return this.#structured('ComplexType', contract, contract, fallback)
    return primitiveOf(contract) ?? UNTYPED
  }

  #property({ wireName, contract, required, description }: Member, owner: string): string {
    const [Name, inner] = [identifierOf(wireName), nonNull(contract)]
    const item = inner.kind === 'list' ? inner.item : undefined
    const title = inner.kind === 'list' && inner.flags ? inner.name : undefined
    const type = this.#typeOf(item ?? contract, title ?? owner + Name.charAt(0).toUpperCase() + Name.slice(1))
    // Of a collection, it says whether an item may be null.
    const isNullable = item ? allowsNull(item) : !required || allowsNull(contract)
    const attributes = { Name, Type: item ? `Collection(${type})` : type, Nullable: isNullable }
    return element('Property', { ...attributes, ...facetsOf(type, item ?? contract) }, described(description))
  }
}

/** The metadata document of these sets. */
export function csdlOf(namespace: string, sources: PreparedSet[]): string {
  const types = new Types(namespace)
  const sets = sources.map((source) =>
    element('EntitySet', { Name: source.name, EntityType: types.entity(source) }, [
      restriction('Insert', 'Insertable'),
      restriction('Update', 'Updatable'),
      restriction('Delete', 'Deletable'),
      restriction('Search', 'Searchable', source.searched.length > 0),
    ]),
  )
  const batches = element('Annotation', { Term: 'Capabilities.BatchSupported', Bool: false })
  const schema = element('Schema', { xmlns: 'http://docs.oasis-open.org/odata/ns/edm', Namespace: namespace }, [
    ...types.definitions,
    element('EntityContainer', { Name: CONTAINER }, [...sets, batches]),
  ])
  const root = element('edmx:Edmx', { 'xmlns:edmx': 'http://docs.oasis-open.org/odata/ns/edmx', Version: '4.0' }, [
    ...['Core', 'Capabilities'].map(reference),
    element('edmx:DataServices', {}, [schema]),
  ])
  return `<?xml version="1.0" encoding="utf-8"?>${root}`
}
