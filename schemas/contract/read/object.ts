// The object and record contracts of a list of parts.
import { compilePattern, first } from './annotations.js'
import { TEXT, type Contract, type Described, type Extra, type Member, type ObjectContract } from '../contract.js'
import { SchemaError } from '../../values/fault.js'
import { cached, isObject, type Members } from '../../values/objects.js'
import { memberSchemas, typesOf, conjunctsOf, type Conjunct } from './conjuncts.js'
import { INTEGER_KEY, MARK, conversionsOf, keyPattern, locate, richKind } from './json-schema.js'
import type { Located, RawSchema, References, Schema } from './json-schema.js'
import { orderedMembers } from '../traits.js'
import { keywordsOf } from './keywords.js'

/** Gives the contract of a value for which all these schemas hold. */
export type ReadSchemas = (schemas: Located[]) => Contract

/** What reading an object needs from the reader of the schema. */
export interface ObjectReader {
  references: References
  read: ReadSchemas
}

const ANY_KEY = new Set(['^(.*)$', '^.*$', '.*'])

/** A schema's default as a plain value. */
export function plainDefault(schema: RawSchema): unknown {
  const value = schema.default
  if (schema[MARK]?.is === 'json' && typeof value !== 'string') return JSON.stringify(value)
  if (value instanceof Date) return value.toISOString()
  return typeof value === 'bigint' || (typeof value === 'number' && richKind(schema)) ? String(value) : value
}

const SHAPES = ['properties', 'items', '$ref', 'allOf', 'anyOf', 'oneOf']

function unnamedSchema({ patternProperties = {}, additionalProperties }: RawSchema, name: string): Schema | undefined {
  return (
    Object.entries(patternProperties).find(([source]) => compilePattern(source).test(name))?.[1] ?? additionalProperties
  )
}

function declarations(parts: Conjunct[]): Map<string, Located[]> {
  const declared = new Map<string, Located[]>()
  for (const { schema, document } of parts) {
    for (const [name, member] of Object.entries(schema.properties ?? {})) {
      cached(declared, name, () => []).push(locate(member, document))
    }
  }
  // What one part says of all other members holds for those that another part names, and may hide what is in them.
  for (const { schema, document } of parts.length > 1 ? parts : []) {
    for (const [name, schemas] of declared) {
      const other = Object.hasOwn(schema.properties ?? {}, name) ? undefined : unnamedSchema(schema, name)
      if (isObject(other) && SHAPES.some((keyword) => keyword in other)) schemas.push(locate(other, document))
    }
  }
  return declared
}

/** The names of members that a schema's keywords have, whether they give them a type or not. */
export function namesIn(schema: RawSchema): string[] {
  const dependencies = ['dependencies', 'dependentRequired', 'dependentSchemas'].flatMap((keyword) =>
    Object.entries((schema[keyword] ?? {}) as Members),
  )
  const namesOf = (needed: unknown): string[] =>
    Array.isArray(needed) ? (needed as string[]) : isObject(needed) ? namesIn(needed) : []
  return [
    ...Object.keys(schema.properties ?? {}),
    ...(Array.isArray(schema.required) ? schema.required : []),
    ...namesOf(schema.not),
    ...dependencies.flatMap(([name, needed]) => [name, ...namesOf(needed)]),
  ]
}

/** One of the types. Nothing chooses among them but the value, which has been cut down to what is shown. */
function anyOfTypes(types: Contract[]): Contract {
  const options = [...new Set(types)]
  return options.length === 1 ? (options[0] as Contract) : { ...TEXT, kind: 'union', options }
}

/** Whether more schemas can only narrow the type that these give. */
function isScalarType(schemas: Located[], more: Located[], references: References): boolean {
  const partsOf = (list: Located[]): Conjunct[] => list.flatMap((located) => conjunctsOf(located, references))
  const isScalar = (part: Conjunct): boolean =>
    typesOf(part)?.every((type) => type !== 'object' && type !== 'array') === true
  const isRich = ({ schema }: Conjunct): boolean => !!(schema[MARK] ?? richKind(schema) ?? conversionsOf(schema)[0])
  return partsOf(schemas).some(isScalar) && !partsOf(more).some(isRich)
}

/** `conditional` are the parts that hold only under an `if`. */
function readMembers(
  parts: Conjunct[],
  conditional: Conjunct[],
  extras: Extra[],
  { references, read }: ObjectReader,
): Member[] {
  const required = new Set(parts.flatMap(({ schema }) => (Array.isArray(schema.required) ? schema.required : [])))
  const [certain, possible] = [declarations(parts), new Map<string, Located[]>()]
  for (const [name, schemas] of conditional.flatMap((part) => [...declarations([part])]))
    cached(possible, name, () => []).push(...schemas)

  function contractOf(name: string, schemas: Located[], more: Located[]): Contract {
    if (more.length === 0 || isScalarType(schemas, more, references)) return read(schemas)
    const unnamed = extras.filter(({ pattern }) => pattern?.test(name) ?? true).map(({ contract }) => contract)
    const otherwise = schemas.length > 0 ? [read(schemas)] : unnamed
    return anyOfTypes([...more.map((located) => read([...schemas, located])), ...otherwise])
  }

  const wireNames = new Set<string>()
  return [...new Set([...certain.keys(), ...possible.keys()])].map((name) => {
    const [schemas = [], more = []] = [certain.get(name), possible.get(name)]
    const isCertain = schemas.length > 0
    const chain = (isCertain ? schemas : more).flatMap((located) => memberSchemas(located, references))
    const note = <T>(pick: (schema: RawSchema) => T | undefined): T | undefined => first(chain, pick)
    const wireName = note((schema) => schema.wireName) ?? name
    if (wireNames.has(wireName)) throw new SchemaError(`two members have the wire name "${wireName}"`)
    wireNames.add(wireName)
    return {
      name,
      wireName,
      contract: contractOf(name, schemas, more),
      required: isCertain && required.has(name),
      default: isCertain ? note(plainDefault) : undefined,
      order: note((schema) => schema.order),
      mustBeSent: note((schema) => schema.mustBeSent),
      omitDefault: note((schema) => schema.omitDefault),
      description: note((schema) => schema.description),
      ...(more.length > 0 && { isConditional: true }),
      ...keywordsOf(chain.filter((schema) => schema.$ref !== undefined)),
    }
  })
}

function readExtras(parts: Conjunct[], conditional: Conjunct[], read: ReadSchemas): Extra[] {
  // By pattern. `additionalProperties` has none, and comes last.
  const schemasOf = (list: Conjunct[], source: string | undefined): Located[] =>
    list.flatMap(({ schema, document }) => {
      const own = source === undefined ? schema.additionalProperties || undefined : schema.patternProperties?.[source]
      return own === undefined ? [] : [locate(own, document)]
    })
  const sources = [...parts, ...conditional].flatMap(({ schema }) => Object.keys(schema.patternProperties ?? {}))
  const isClosed = parts.some(({ schema }) => schema.additionalProperties === false)
  const typesAt = (source: string | undefined): Contract[] => {
    if (source === undefined && isClosed) return []
    const [schemas, more] = [schemasOf(parts, source), schemasOf(conditional, source)]
    const otherwise = schemas.length > 0 ? [read(schemas)] : source === undefined ? [] : typesAt(undefined)
    return [...more.map((located) => read([...schemas, located])), ...otherwise]
  }
  return [...new Set(sources), undefined].flatMap((source) => {
    const types = typesAt(source)
    const pattern = source === undefined || ANY_KEY.has(source) ? undefined : compilePattern(keyPattern(source))
    return types.length > 0 ? [{ pattern, contract: anyOfTypes(types) }] : []
  })
}

/** A type from an XML Schema that has no members is empty. Any other such object may hold anything. */
function untypedMembers(schemas: RawSchema[], members: Member[], { xml }: Described): Pick<ObjectContract, 'untyped'> {
  if (members.length === 0) return xml.typeNamespace === undefined ? { untyped: 'all' } : {}
  const declared = new Set(members.map(({ name }) => name))
  const untyped = schemas.flatMap(namesIn).filter((name) => !declared.has(name))
  return untyped.length > 0 ? { untyped } : {}
}

function readKey(parts: Conjunct[], pattern: RegExp | undefined, read: ReadSchemas): Contract {
  const naming = parts.find(({ schema }) => isObject(schema.propertyNames))
  if (naming) return read([locate({ type: 'string', ...(naming.schema.propertyNames as RawSchema) }, naming.document)])
  return pattern?.source === INTEGER_KEY ? { ...TEXT, kind: 'integer' } : TEXT
}

/** The contract of an object: a record if it names no members and has one type for the others. */
export function readObject(
  parts: Conjunct[],
  conditional: Conjunct[],
  described: Described,
  reader: ObjectReader,
): Contract {
  const schemas = parts.map((part) => part.schema)
  const extras = readExtras(parts, conditional, reader.read)
  const members = readMembers(parts, conditional, extras, reader)
  if (schemas.some((schema) => schema[MARK]?.is === 'choice')) {
    const options = members.map((member) => ({ ...member, required: false, default: undefined }))
    return { ...described, kind: 'object', members: options, extras: [], closed: false, choice: true }
  }
  const [only] = extras
  if (members.length === 0 && only && extras.length === 1) {
    const { pattern, contract: value } = only
    return { ...described, kind: 'record', key: readKey(parts, pattern, reader.read), pattern, value }
  }

  const closed = schemas.some(
    (schema) => schema.additionalProperties === false || schema.unevaluatedProperties === false,
  )
  const ordered = (contract: ObjectContract): ObjectContract => ({ ...contract, members: orderedMembers(contract) })
  let base: ObjectContract | undefined
  for (const { name, xml = {}, members: names } of first(schemas, (schema) => schema[MARK]?.bases) ?? []) {
    const inherited = members.filter((member) => names.includes(member.name))
    base = ordered({ kind: 'object', name, xml, facets: {}, members: inherited, base, extras: [], closed: false })
  }
  const untyped = untypedMembers([...schemas, ...conditional.map((part) => part.schema)], members, described)
  return ordered({ ...described, kind: 'object', members, base, extras, closed, ...untyped })
}
