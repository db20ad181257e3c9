// JSON Schema as it is written, with our annotations, and the following of its references.
import type { Conversion, XmlHints } from './contract.js'
import { SchemaError } from '../values/fault.js'
import { isObject, type Members } from '../values/objects.js'

/** The key under which the vocabulary marks a schema. It is a string because `addSchema` drops symbols. */
export const MARK = 'x-formats'
export const KIND: unique symbol = Symbol.for('TypeBox.Kind')
const TRANSFORM: unique symbol = Symbol.for('TypeBox.Transform')

export interface BaseMark {
  name?: string
  xml?: XmlHints
  members: string[]
}

export interface Mark {
  kind?: 'date' | 'int64' | 'decimal' | 'bytes'
  minimum?: string
  maximum?: string
  numbers?: Record<string, number>
  /** From the first ancestor to the direct base. */
  bases?: BaseMark[]
  discriminator?: string
  conversion?: Conversion
}

export type Schema = RawSchema | boolean

export interface RawSchema {
  [keyword: string]: unknown
  [KIND]?: string
  [TRANSFORM]?: { Decode: Conversion['decode']; Encode: Conversion['encode'] }
  $id?: string
  $ref?: string
  type?: string | string[]
  title?: string
  description?: string
  properties?: Record<string, Schema>
  patternProperties?: Record<string, Schema>
  additionalProperties?: Schema
  propertyNames?: Schema
  required?: string[]
  items?: Schema | Schema[]
  prefixItems?: Schema[]
  enum?: unknown[]
  allOf?: Schema[]
  anyOf?: Schema[]
  oneOf?: Schema[]
  xml?: XmlHints
  order?: number
  wireName?: string
  [MARK]?: Mark
}

/** A schema, with the document that its `#` references point into. */
export interface Located {
  schema: RawSchema
  document: RawSchema
}

export const MAP_KEYWORDS = ['properties', 'patternProperties', 'dependencies', 'dependentSchemas']
export const DEFINITION_KEYWORDS = ['definitions', '$defs']
export const NESTING_KEYWORDS = [
  ...['items', 'prefixItems', 'additionalItems', 'contains', 'additionalProperties', 'unevaluatedProperties'],
  ...['propertyNames', 'allOf', 'anyOf', 'oneOf', 'not', 'if', 'then', 'else'],
]

const ALWAYS: RawSchema = {}
const NEVER: RawSchema = { enum: [] }
const TYPEBOX_KINDS: Record<string, Mark['kind']> = { Date: 'date', bigint: 'int64', Uint8Array: 'bytes' }

/** A reference or a type that we do not know, though the app's compiler may. */
export class NotUnderstood extends SchemaError {}

export function locate(schema: Schema, document?: RawSchema): Located {
  if (typeof schema === 'boolean') return locate(schema ? ALWAYS : NEVER, document)
  if (!isObject(schema)) throw new SchemaError(`a schema must be an object, found ${String(schema)}`)
  const ownDocument = typeof schema.$id === 'string' && !schema.$id.startsWith('#')
  return { schema, document: ownDocument || !document ? schema : document }
}

/** The JSON Schema that a route was given, or `undefined` for a schema of another kind, such as Zod's. */
export function jsonSchemaOf(given: unknown): Schema | undefined {
  if (typeof given === 'boolean') return given
  if (!isObject(given)) return undefined
  if (given.isFluentSchema || given.isFluentJSONSchema) return given.valueOf() as RawSchema
  const prototype: unknown = Object.getPrototypeOf(given)
  const plain = prototype === Object.prototype || prototype === null
  return plain && !('~standard' in given && !('~kind' in given)) ? given : undefined
}

export function richKind(schema: RawSchema): Mark['kind'] {
  return schema[MARK]?.kind ?? (typeof schema.type === 'string' ? TYPEBOX_KINDS[schema.type] : undefined)
}

/** Without `transforms`, TypeBox's own are left to the app, and only `Converted` counts. */
export function conversionsOf(schema: RawSchema, transforms = true): Conversion[] {
  const transform = schema[TRANSFORM]
  const typebox = [transform && { decode: transform.Decode, encode: transform.Encode }, schema['~codec']]
  const found = [...(transforms ? typebox : []), schema[MARK]?.conversion]
  return found.filter((conversion) => conversion !== undefined) as Conversion[]
}

export function nameOf({ xml, title, $id }: RawSchema): string | undefined {
  // TypeBox numbers the recursive types that have no id of their own.
  const id =
    typeof $id === 'string' && !/^T\d+$/.test($id)
      ? $id
          .replace(/(\.json)?#?$/, '')
          .split(/[/#:]/)
          .pop()
      : ''
  return xml?.name ?? title ?? (id || undefined)
}

const NESTING = new Set(NESTING_KEYWORDS)

/** `maps` are the keywords whose members are schemas. */
export function subschemas(schema: RawSchema, maps = [...MAP_KEYWORDS, ...DEFINITION_KEYWORDS]): RawSchema[] {
  const found: unknown[] = []
  for (const keyword of Object.keys(schema)) {
    const value = schema[keyword]
    if (typeof value !== 'object' || value === null) continue
    if (NESTING.has(keyword) && !Array.isArray(value)) found.push(value)
    else if (NESTING.has(keyword) || maps.includes(keyword)) found.push(...Object.values(value as Members))
  }
  return found.filter(isObject)
}

/** Finds what `$ref` points to, within one schema and among the shared ones. */
export class References {
  readonly #root: RawSchema
  readonly #shared: () => Members
  #local?: Map<string, Located>
  #everywhere?: Map<string, Located>

  constructor(root: RawSchema, shared: () => Members) {
    this.#root = root
    this.#shared = shared
  }

  follow({ schema, document }: Located): Located {
    const reference = String(schema.$ref)
    const [address = '', fragment = ''] = reference.split('#')
    let target = address === '' ? locate(document) : this.#find(address, document)
    if (target && fragment !== '' && !fragment.startsWith('/')) target = index([target.schema]).get(`#${fragment}`)
    else if (target) target = descend(target, fragment.split('/').slice(1))
    if (!target) throw new NotUnderstood(`cannot resolve $ref "${reference}"`)
    return target
  }

  #find(address: string, document: RawSchema): Located | undefined {
    const absolute = URL.canParse(address, document.$id) ? new URL(address, document.$id).href : address
    const among = (ids: Map<string, Located>): Located | undefined => ids.get(absolute) ?? ids.get(address)
    return (
      among((this.#local ??= index([this.#root]))) ??
      among((this.#everywhere ??= index(Object.values(this.#shared()).filter(isObject))))
    )
  }
}

function index(roots: RawSchema[]): Map<string, Located> {
  const ids = new Map<string, Located>()
  // Breadth first, so that a shared schema wins over a copy of it inside another.
  const found = new Map(roots.map((root) => [root, locate(root)]))
  for (const located of found.values()) {
    const { $id, $anchor } = located.schema
    const id = typeof $anchor === 'string' ? `#${$anchor}` : $id
    if (typeof id === 'string' && !ids.has(id.replace(/#$/, ''))) ids.set(id.replace(/#$/, ''), located)
    for (const child of subschemas(located.schema)) found.set(child, locate(child, located.document))
  }
  return ids
}

function descend(start: Located, steps: string[]): Located | undefined {
  let node: unknown = start.schema
  for (const step of steps) {
    const key = decodeURIComponent(step).replaceAll('~1', '/').replaceAll('~0', '~')
    node = typeof node === 'object' && node !== null ? (node as Members)[key] : undefined
  }
  return isObject(node) || typeof node === 'boolean' ? locate(node, start.document) : undefined
}

/** A list of schemas in the shape that Fastify's `getSchemas` gives them. */
export function sharedOf(schemas: readonly object[]): () => Members {
  return () => Object.fromEntries(schemas.entries())
}
