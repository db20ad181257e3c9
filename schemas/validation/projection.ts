// The schema of the plain value, for the app's validator: standard keywords only, and safe under Ajv's coercion.
import { first } from '../contract/annotations.js'
import { cached, isObject, put, type Members } from '../values/objects.js'
import { choicesOf, memberSchemas } from '../contract/parts.js'
import { DEFINITION_KEYWORDS, KIND, MAP_KEYWORDS, MARK, NESTING_KEYWORDS, References } from '../contract/json-schema.js'
import {
  jsonSchemaOf,
  locate,
  richKind,
  subschemas,
  type Located,
  type RawSchema,
  type Schema,
} from '../contract/json-schema.js'
import { keyPattern, plainDefault } from '../contract/read-object.js'

const ANNOTATIONS = ['xml', 'order', 'wireName', MARK]
const RICH_NOTES = {
  date: { format: 'date-time' },
  int64: { pattern: '^-?\\d+$' },
  decimal: { pattern: '^-?\\d+(\\.\\d+)?$' },
  bytes: {},
}

/** The bounds that a format such as `uint16` stands for. Ajv knows only `int32` and `int64`. */
function integerBounds({ type, format }: RawSchema): { minimum: number; maximum: number } | undefined {
  const [, unsigned, bits] = (type === 'integer' && /^(u?)int(8|16|(?<=uint)(?:32|64))$/.exec(String(format))) || []
  if (!bits) return undefined
  const size = 2 ** Number(bits)
  return unsigned ? { minimum: 0, maximum: size - 1 } : { minimum: -size / 2, maximum: size / 2 - 1 }
}

// Validators and OpenAPI generators pool ids across routes, so each projection needs its own.
let lastId = 0

const isNullType = (schema: Schema): boolean => isObject(schema) && schema.type === 'null'

/** The member whose constant tells this option of a union from the others, if Ajv might change the value first. */
function lateTag(option: Schema): string | undefined {
  if (!isObject(option) || option.type !== 'object' || option.allOf) return undefined
  const members = Object.entries(option.properties ?? {})
  const index = members.findIndex(([, member]) => isObject(member) && 'const' in member)
  return index > 0 || option.additionalProperties === false ? members[index]?.[0] : undefined
}

/** Ajv wraps a scalar to try it as a list, without end if the list's items lead back. So such an option goes last. */
const mayLoop = (option: Schema): boolean => isObject(option) && isObject(option.items) && '$ref' in option.items

function differs(schema: RawSchema): boolean {
  const choices = choicesOf(schema) ?? []
  if (choices.length > 1 && choices.some((option) => isNullType(option) || lateTag(option) !== undefined)) return true
  if (Object.keys(schema.patternProperties ?? {}).some((source) => keyPattern(source) !== source)) return true
  if (choices.slice(0, -1).some(mayLoop)) return true
  return (richKind(schema) ?? integerBounds(schema)) !== undefined || ANNOTATIONS.some((key) => key in schema)
}

function guarded(option: Schema): Schema {
  const tag = lateTag(option)
  if (tag === undefined || !isObject(option)) return option
  const { const: constant, type } = option.properties?.[tag] as RawSchema
  return { ...option, allOf: [{ type: 'object', properties: { [tag]: { const: constant, ...(type && { type }) } } }] }
}

/** One typed schema for a union of literals, which is how TypeBox writes an enum. */
function asOne(options: Schema[]): RawSchema | undefined {
  const [head] = options
  if (!isObject(head) || typeof head.type !== 'string' || head.$id || head.$ref || choicesOf(head) || head.allOf) {
    const inner = isObject(head) && options.length === 1 && !head.$id ? head.anyOf : undefined
    const merged = inner && asOne(inner)
    return merged && withoutChoices({ ...(head as RawSchema), ...merged })
  }
  if (!('const' in head)) return options.length === 1 ? head : undefined
  const values = options.map((option) => (isObject(option) && option.type === head.type ? option.const : undefined))
  return values.includes(undefined) ? undefined : { type: head.type, enum: values }
}

function withoutChoices(schema: RawSchema): RawSchema {
  const copy = { ...schema }
  delete copy.anyOf
  delete copy.oneOf
  return copy
}

class Projection {
  readonly #references: References
  readonly #portable: boolean
  readonly #targets = new Map<RawSchema, { id: string; located: Located }>()
  readonly #done = new Map<RawSchema, RawSchema>()
  needed = false

  constructor(root: Located, references: References, portable: boolean) {
    this.#references = references
    this.#portable = portable
    const seen = new Map([[root.schema, root]])
    for (const located of seen.values()) {
      const { schema, document } = located
      this.needed ||= differs(schema)
      for (const child of subschemas(schema, MAP_KEYWORDS)) seen.set(child, locate(child, document))
      if (schema.$ref === undefined) continue
      const target = references.follow(located)
      cached(this.#targets, target.schema, () => ({ id: `plain-${++lastId}`, located: target }))
      this.needed ||= target.schema === root.schema && !schema.$ref.startsWith('#')
      seen.set(target.schema, target)
    }
  }

  /** The result stands alone: what it refers to is within it, under ids that clash with no shared schema. */
  whole(root: Located): RawSchema {
    const result = this.#project(root)
    const $defs: Record<string, RawSchema> = {}
    for (const [schema, { id, located }] of this.#targets)
      if (!this.#done.has(schema)) $defs[id] = this.#project(located)
    // Fastify's Ajv cannot follow a reference to the id of the schema that it is compiling.
    if (result.$id) return { [KIND]: 'Import', $ref: result.$id, $defs: { ...$defs, [result.$id]: result } }
    return Object.keys($defs).length > 0 ? { ...result, $defs } : result
  }

  #project(located: Located): RawSchema {
    return cached(this.#done, located.schema, () => {
      const id = this.#targets.get(located.schema)?.id
      const result = this.#rewrite(located)
      return id ? { ...result, $id: id } : result
    })
  }

  #rewrite(located: Located): RawSchema {
    const { schema, document } = located
    const kind = richKind(schema)
    const fallback = 'default' in schema ? { default: plainDefault(schema) } : {}
    if (kind) {
      const notes = Object.entries(schema).filter(([key]) => key === 'title' || key === 'description')
      // Another compiler may not know the formats, and the readers have checked the value already.
      const rules = this.#portable ? {} : RICH_NOTES[kind]
      const type = schema.nullable === true ? ['string', 'null'] : 'string'
      return { [KIND]: 'String', type, ...rules, ...Object.fromEntries(notes), ...fallback }
    }

    const bounds = integerBounds(schema)
    const result: RawSchema = { ...bounds, ...schema, ...fallback }
    if (bounds) delete result.format
    for (const key of [...ANNOTATIONS, ...DEFINITION_KEYWORDS, '$id', '$anchor', '$schema']) delete result[key]
    const child = (value: unknown): unknown =>
      Array.isArray(value) ? value.map(child) : isObject(value) ? this.#project(locate(value, document)) : value
    for (const key of NESTING_KEYWORDS) if (key in schema) result[key] = child(schema[key])
    for (const key of MAP_KEYWORDS.filter((keyword) => isObject(schema[keyword]))) {
      const members: Members = (result[key] = {})
      for (const [name, value] of Object.entries(schema[key] as Members)) {
        put(members, key === 'patternProperties' ? keyPattern(name) : this.#wireName(located, name), child(value))
      }
    }
    if (Array.isArray(schema.required)) result.required = schema.required.map((name) => this.#wireName(located, name))
    if (schema.$ref !== undefined) result.$ref = this.#targets.get(this.#references.follow(located).schema)?.id
    return choicesOf(result) ? this.#union(result, schema[MARK]?.discriminator) : result
  }

  #wireName({ schema, document }: Located, name: string): string {
    const member = schema.properties && Object.hasOwn(schema.properties, name) ? schema.properties[name] : true
    return first(memberSchemas(locate(member ?? true, document), this.#references), ({ wireName }) => wireName) ?? name
  }

  #union(schema: RawSchema, discriminator: string | undefined): RawSchema {
    const choices = choicesOf(schema) ?? []
    const outer = withoutChoices(schema)
    if (discriminator !== undefined && !this.#portable) {
      // Unlike anyOf, this applies defaults and reports the faults of the one variant that was meant.
      const cases = (choices as RawSchema[]).map((variant) => ({
        if: { type: 'object', properties: { [discriminator]: variant.properties?.[discriminator] ?? true } },
        then: variant,
      }))
      return { ...outer, type: 'object', allOf: cases }
    }
    const others = choices
      .filter((option) => !isNullType(option))
      .map(guarded)
      .sort((a, b) => Number(mayLoop(a)) - Number(mayLoop(b)))
    if (others.length === choices.length) return { ...schema, [schema.anyOf ? 'anyOf' : 'oneOf']: others }

    const one = this.#portable || outer.type ? undefined : asOne(choices.filter((option) => !isNullType(option)))
    if (one)
      return { ...one, ...outer, type: [one.type as string, 'null'], ...(one.enum && { enum: [...one.enum, null] }) }
    // `const` never coerces, so null is recognised before another option can turn it into 0, false or "".
    const rest = schema.anyOf || others.length < 2 ? others : [{ oneOf: others }]
    if (!this.#portable && rest.length === 1) return { ...outer, if: { const: null }, else: rest[0] }
    const nulls = choices.filter(isNullType)
    // TypeBox's compiler goes by the kind and ignores `const`.
    return { ...outer, anyOf: [{ [KIND]: 'Intersect', const: null, allOf: nulls }, ...rest, ...nulls] }
  }
}

/** Takes our own annotations out of a copy of a schema that is to be published, in place. */
export function stripAnnotations(schema: RawSchema): void {
  for (const key of ANNOTATIONS) if (key !== 'xml') delete schema[key]
  for (const key of ['text', 'itemName', 'keyName', 'valueName'] as const) delete schema.xml?.[key]
  subschemas(schema).forEach(stripAnnotations)
}

/**
 * Gives the schema itself where the validator can take it as it is.
 * `portable` keeps TypeBox's structure, for an app that has a validator compiler of its own.
 */
export function projectionOf(schema: unknown, shared: () => Members, portable = false): unknown {
  const jsonSchema = jsonSchemaOf(schema)
  if (!isObject(jsonSchema)) return schema
  const root = locate(jsonSchema)
  const projection = new Projection(root, new References(root.schema, shared), portable)
  return projection.needed ? projection.whole(root) : schema
}
