// The standard keywords that no format acts on. A contract carries them for the documents that describe it.
import { isObject, isPlainObject, type Members } from '../../values/objects.js'
import { MARK, subschemas, type RawSchema } from './json-schema.js'

const REMARKS = new Set([
  ...['default', 'example', 'examples', 'readOnly', 'writeOnly', 'deprecated', 'externalDocs', 'discriminator'],
  ...['$comment', 'contentMediaType', 'contentEncoding', 'isFile'],
])
const RULES = new Set(['multipleOf', 'uniqueItems', 'minProperties', 'maxProperties'])

/** Keywords that hold schemas or names of members, as the user wrote them. */
export const CONDITIONS: ReadonlySet<string> = new Set([
  ...['not', 'if', 'then', 'else', 'contains', 'minContains', 'maxContains', 'propertyNames'],
  ...['dependentRequired', 'dependentSchemas'],
])

function asJson(value: unknown): unknown {
  if (value instanceof Date) return value.toISOString()
  if (typeof value === 'bigint') return String(value)
  if (Array.isArray(value)) return value.map(asJson)
  if (!isPlainObject(value)) return value
  return Object.fromEntries(Object.entries(value).map(([key, member]) => [key, asJson(member)]))
}

/** It means the same in any document. */
function standsAlone(schema: RawSchema): boolean {
  return !['$ref', '$id', 'wireName', MARK].some((key) => key in schema) && subschemas(schema).every(standsAlone)
}

function conditionsStandAlone(schema: RawSchema): boolean {
  const conditions = Object.entries(schema).filter(([key, value]) => CONDITIONS.has(key) && isObject(value))
  return standsAlone(Object.fromEntries(conditions))
}

/** The remarks and extensions of `naming`, and the rules of `ruling`. The outermost schema's hold. */
export function keywordsOf(naming: RawSchema[], ruling: RawSchema[] = []): { keywords?: Members } {
  let keywords: Members | undefined
  const keep = (schema: RawSchema, key: string): void => {
    if (schema[key] !== undefined && !(key in (keywords ??= {}))) keywords[key] = asJson(schema[key])
  }
  for (const schema of naming) {
    for (const key in schema) if (REMARKS.has(key) || (key.startsWith('x-') && key !== MARK)) keep(schema, key)
  }
  // The `if` of one schema must not meet the `then` of another.
  let conditional: RawSchema | undefined
  for (const schema of ruling) {
    for (const key in schema) {
      if (RULES.has(key)) keep(schema, key)
      else if (CONDITIONS.has(key) && (conditional ??= schema) === schema && conditionsStandAlone(schema))
        keep(schema, key)
    }
  }
  return keywords ? { keywords } : {}
}
