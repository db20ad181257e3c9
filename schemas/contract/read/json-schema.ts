// JSON Schema as it is written, with our annotations, and the following of its references.
import type { Conversion, Rule, StrictRules, XmlHints } from '../contract.js'
import type { FlagRules, MarkupRules } from '../rules.js'
import { SchemaError } from '../../values/fault.js'
import { isObject, type Members } from '../../values/objects.js'

/** The key under which the vocabulary marks a schema. It is a string because `addSchema` drops symbols. */
export const MARK = 'x-formats'
/** The key of a schema's kind in TypeBox. */
export const KIND: unique symbol = Symbol.for('TypeBox.Kind')
const TRANSFORM: unique symbol = Symbol.for('TypeBox.Transform')

/** What `Extend` notes of a base type. */
export interface BaseMark {
  name?: string
  xml?: XmlHints
  members: string[]
}

/** What the vocabulary says of a schema that JSON Schema cannot. */
export interface Mark {
  kind?: 'date' | 'int64' | 'decimal' | 'bytes'
  minimum?: string
  maximum?: string
  numbers?: Record<string, number>
  /** From the first ancestor to the direct base. */
  bases?: BaseMark[]
  discriminator?: string
  abstract?: boolean
  /** Which of the vocabulary's types it is, where JSON has the same type for it. */
  is?: 'stream' | 'choice' | 'json' | 'rows'
  /** What a `Lazy` stands for. */
  target?: () => object
  markup?: MarkupRules
  flags?: FlagRules
  rule?: Rule
  strict?: StrictRules
  conversion?: Conversion
}

/** A JSON Schema. `true` allows every value, and `false` none. */
export type Schema = RawSchema | boolean

/** A schema as it was written, with the keywords that are read by name. */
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
  contentSchema?: Schema
  required?: string[]
  items?: Schema | Schema[]
  prefixItems?: Schema[]
  enum?: unknown[]
  allOf?: Schema[]
  anyOf?: Schema[]
  oneOf?: Schema[]
  xml?: XmlHints
  order?: number
  mustBeSent?: boolean
  omitDefault?: boolean
  wireName?: string
  [MARK]?: Mark
}

/** A schema, with the document that its `#` references point into. */
export interface Located {
  schema: RawSchema
  document: RawSchema
}

/** Keywords that hold a schema for each name or pattern. */
export const MAP_KEYWORDS = ['properties', 'patternProperties', 'dependencies', 'dependentSchemas']
/** Keywords that hold schemas only for `$ref` to name. */
export const DEFINITION_KEYWORDS = ['definitions', '$defs']
/** Keywords that hold a schema or a list of them. */
export const NESTING_KEYWORDS = [
  ...['items', 'prefixItems', 'additionalItems', 'contains', 'additionalProperties', 'unevaluatedProperties'],
  ...['propertyNames', 'allOf', 'anyOf', 'oneOf', 'not', 'if', 'then', 'else', 'contentSchema'],
]

const ALWAYS: RawSchema = {}
const NEVER: RawSchema = { enum: [] }
const TYPEBOX_KINDS: Record<string, Mark['kind']> = { Date: 'date', bigint: 'int64', Uint8Array: 'bytes' }

/** A reference or a type that we do not know, though the app's compiler may. */
export class NotUnderstood extends SchemaError {}

/** A schema within `document`, or within itself if it has an id. */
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

/** The kind of a type that JSON lacks, by our mark or by TypeBox's own type. */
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

/** The pattern of a record's integer keys. */
export const INTEGER_KEY = '^-?(?:0|[1-9][0-9]*)$'

/** TypeBox's pattern for integer keys leaves out the negative ones, which its type and a .NET dictionary have. */
export function keyPattern(source: string): string {
  return source === '^(0|[1-9][0-9]*)$' ? INTEGER_KEY : source
}

/** Whether a keyword's value is Ajv's `{ $data }`, which only the validator can look up. */
export const isDataReference = (value: unknown): boolean => isObject(value) && typeof value.$data === 'string'

/** The last name in an id: `Place` for `https://example.org/Place.json`. */
export function nameInId(id: string): string {
  const steps = id.replace(/(\.json)?#?$/, '').split(/[/#:]/)
  return steps.at(-1) ?? ''
}

/** The name of a schema's type. */
export function nameOf({ xml, title, $id }: RawSchema): string | undefined {
  // TypeBox numbers the recursive types that have no id of their own.
  const id = typeof $id === 'string' && !/^T\d+$/.test($id) ? nameInId($id) : ''
  return (xml?.typeNamespace === undefined ? xml?.name : undefined) ?? title ?? (id || undefined)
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

  /** The same shared schemas, for another root. */
  within(root: RawSchema): References {
    const references = new References(root, this.#shared)
    references.#everywhere = this.#everywhere
    return references
  }

  follow({ schema, document }: Located): Located {
    const lazy = schema[MARK]?.target
    if (lazy) return locate(lazy() as RawSchema, document)
    const reference = String(schema.$ref)
    const [address = '', fragment = ''] = reference.split('#')
    let target = address === '' ? locate(document) : this.#find(address, document)
    if (target && fragment !== '' && !fragment.startsWith('/')) target = indexOfIds([target.schema]).get(`#${fragment}`)
    else if (target) target = descend(target, fragment.split('/').slice(1))
    if (!target) throw new NotUnderstood(`cannot resolve $ref "${reference}"`)
    return target
  }

  #find(address: string, document: RawSchema): Located | undefined {
    const absolute = URL.canParse(address, document.$id) ? new URL(address, document.$id).href : address
    const among = (ids: Map<string, Located>): Located | undefined => ids.get(absolute) ?? ids.get(address)
    return among((this.#local ??= indexOfIds([this.#root]))) ?? among(this.sharedIds)
  }

  /** The shared schemas, and those within them, by id. */
  get sharedIds(): Map<string, Located> {
    return (this.#everywhere ??= indexOfIds(Object.values(this.#shared()).filter(isObject)))
  }
}

/** The entries of a schema's `definitions` and `$defs`, each with the fragment that points to it. */
export function definitionsOf(owner: RawSchema): { key: string; pointer: string; schema: unknown }[] {
  return DEFINITION_KEYWORDS.flatMap((keyword) =>
    Object.entries(isObject(owner[keyword]) ? owner[keyword] : {}).map(([key, schema]) => ({
      key,
      pointer: `#/${keyword}/${pointerStep(key)}`,
      schema,
    })),
  )
}

/** A name as one step of a JSON pointer in a fragment. */
export function pointerStep(name: string): string {
  return encodeURIComponent(name.replaceAll('~', '~0').replaceAll('/', '~1'))
}

/** The schemas that have an id or an anchor, at any depth. */
export function indexOfIds(roots: RawSchema[]): Map<string, Located> {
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
