// The object and record contracts of a list of parts.
import { keywordsOf } from '#schemas'
import { compilePattern, first } from './annotations.js'
import { TEXT, type Contract, type Described, type Extra, type Member, type ObjectContract } from './contract.js'
import { SchemaError } from '../values/fault.js'
import { cached, isObject } from '../values/objects.js'
import { memberSchemas, type Part } from './parts.js'
import { MARK, locate, richKind, type Located, type RawSchema, type References } from './json-schema.js'
import { orderedMembers } from './traits.js'

/** Gives the contract of a value for which all these schemas hold. */
export type ReadSchemas = (schemas: Located[]) => Contract

const ANY_KEY = new Set(['^(.*)$', '^.*$', '.*'])
const INTEGER_KEY = '^-?(?:0|[1-9][0-9]*)$'

/** TypeBox's pattern for integer keys leaves out the negative ones, which its type and a .NET dictionary have. */
export function keyPattern(source: string): string {
  return source === '^(0|[1-9][0-9]*)$' ? INTEGER_KEY : source
}

/** A schema's default as a plain value. */
export function plainDefault(schema: RawSchema): unknown {
  const value = schema.default
  if (schema[MARK]?.is === 'json' && typeof value !== 'string') return JSON.stringify(value)
  if (value instanceof Date) return value.toISOString()
  return typeof value === 'bigint' || (typeof value === 'number' && richKind(schema)) ? String(value) : value
}

function declarations(parts: Part[]): Map<string, Located[]> {
  const declared = new Map<string, Located[]>()
  for (const { schema, document } of parts) {
    for (const [name, member] of Object.entries(schema.properties ?? {})) {
      cached(declared, name, () => []).push(locate(member, document))
    }
  }
  // Members that hold only under a condition are declared too; the validator applies the condition.
  for (const { schema, document } of parts) {
    for (const branch of [schema.then, schema.else].filter(isObject) as RawSchema[]) {
      for (const [name, member] of Object.entries(branch.properties ?? {})) {
        cached(declared, name, () => [locate(member, document)])
      }
    }
  }
  return declared
}

function readMembers(parts: Part[], references: References, read: ReadSchemas): Member[] {
  const required = new Set(parts.flatMap(({ schema }) => (Array.isArray(schema.required) ? schema.required : [])))
  const wireNames = new Set<string>()
  return [...declarations(parts)].map(([name, schemas]) => {
    const chain = schemas.flatMap((located) => memberSchemas(located, references))
    const note = <T>(pick: (schema: RawSchema) => T | undefined): T | undefined => first(chain, pick)
    const wireName = note((schema) => schema.wireName) ?? name
    if (wireNames.has(wireName)) throw new SchemaError(`two members have the wire name "${wireName}"`)
    wireNames.add(wireName)
    return {
      name,
      wireName,
      contract: read(schemas),
      required: required.has(name),
      default: note(plainDefault),
      order: note((schema) => schema.order),
      description: note((schema) => schema.description),
      ...keywordsOf(chain.filter((schema) => schema.$ref !== undefined)),
    }
  })
}

function readExtras(parts: Part[], read: ReadSchemas): Extra[] {
  const patterned = parts.flatMap(({ schema, document }) =>
    Object.entries(schema.patternProperties ?? {}).map(([source, value]) => ({
      pattern: ANY_KEY.has(source) ? undefined : compilePattern(keyPattern(source)),
      contract: read([locate(value, document)]),
    })),
  )
  const others = parts.flatMap(({ schema, document }) =>
    schema.additionalProperties ? [locate(schema.additionalProperties, document)] : [],
  )
  return others.length > 0 ? [...patterned, { contract: read(others) }] : patterned
}

function readKey(parts: Part[], pattern: RegExp | undefined, read: ReadSchemas): Contract {
  const naming = parts.find(({ schema }) => isObject(schema.propertyNames))
  if (naming) return read([locate({ type: 'string', ...(naming.schema.propertyNames as RawSchema) }, naming.document)])
  return pattern?.source === INTEGER_KEY ? { ...TEXT, kind: 'integer' } : TEXT
}

/** The contract of an object: a record if it names no members and has one type for the others. */
export function readObject(parts: Part[], described: Described, references: References, read: ReadSchemas): Contract {
  const schemas = parts.map((part) => part.schema)
  const members = readMembers(parts, references, read)
  if (schemas.some((schema) => schema[MARK]?.is === 'choice')) {
    const options = members.map((member) => ({ ...member, required: false, default: undefined }))
    return { ...described, kind: 'object', members: options, extras: [], closed: false, choice: true }
  }
  const extras = readExtras(parts, read)
  const [only] = extras
  if (members.length === 0 && only && extras.length === 1) {
    const { pattern, contract: value } = only
    return { ...described, kind: 'record', key: readKey(parts, pattern, read), pattern, value }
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
  return ordered({ ...described, kind: 'object', members, base, extras, closed })
}
