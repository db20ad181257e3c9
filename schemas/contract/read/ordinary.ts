// Most of an app's schemas are objects, lists and scalars with nothing of ours. Such a one needs no projection, and no
// built-in format can refuse it, so start-up need not read it.
import { isPlainObject } from '../../values/objects.js'
import { conversionsOf } from './json-schema.js'

const TYPES = new Set<unknown>(['object', 'array', 'string', 'number', 'integer', 'boolean', 'null'])
const KEYWORDS = new Set([
  ...['type', 'title', 'description', 'default', 'example', 'examples', 'required', 'enum', 'const', '$id'],
  ...['minimum', 'maximum', 'minLength', 'maxLength', 'minItems', 'maxItems', 'uniqueItems', 'pattern'],
])

const known = new WeakMap<object, boolean>()

function test(schema: unknown): boolean {
  if (!isPlainObject(schema) || !TYPES.has(schema.type) || conversionsOf(schema).length > 0) return false
  for (const keyword in schema) {
    const value = schema[keyword]
    if (KEYWORDS.has(keyword) || (keyword === 'format' && schema.type === 'string' && value !== 'duration')) continue
    const holds =
      keyword === 'properties'
        ? isPlainObject(value) && Object.values(value).every(test)
        : (keyword === 'items' || keyword === 'additionalProperties') && (typeof value === 'boolean' || test(value))
    if (!holds) return false
  }
  return true
}

/** Whether the schema is such a one. */
export function isOrdinary(schema: unknown): boolean {
  if (!isPlainObject(schema)) return false
  let answer = known.get(schema)
  if (answer === undefined) known.set(schema, (answer = test(schema)))
  return answer
}
