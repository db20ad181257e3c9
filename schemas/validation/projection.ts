// The schema of the plain value, for the app's validator: standard keywords only, and safe under Ajv's coercion.
import { OWN_XML_HINTS } from '../contract/read/annotation-checks.js'
import { first } from '../contract/read/annotations.js'
import { cached, isObject, put, type Members } from '../values/objects.js'
import { choicesOf, locatedChain, memberSchemas, conjunctsOf } from '../contract/read/conjuncts.js'
import {
  DEFINITION_KEYWORDS,
  KIND,
  MAP_KEYWORDS,
  MARK,
  NESTING_KEYWORDS,
  References,
} from '../contract/read/json-schema.js'
import {
  isDataReference,
  jsonSchemaOf,
  keyPattern,
  locate,
  richKind,
  subschemas,
} from '../contract/read/json-schema.js'
import type { Located, RawSchema } from '../contract/read/json-schema.js'
import { plainDefault } from '../contract/read/object.js'
import { TIME_SPAN } from '../contract/xsd-types.js'
import { Origins } from './origins.js'
import { isUnsafeUnion, projectUnion, type Tag, type UnionContext } from './unions.js'

const ANNOTATIONS = ['xml', 'order', 'wireName', 'mustBeSent', 'omitDefault', 'x-enum-varnames', 'x-clr-name', MARK]
/** The keywords of a rich type that do not hold for its plain value. */
const OF_RICH_TYPES = new Set([...ANNOTATIONS, 'type', 'format', 'minimum', 'maximum', '$id'])
const RICH_NOTES = {
  date: { format: 'date-time' },
  int64: { pattern: '^-?\\d+$' },
  decimal: { pattern: '^-?\\d+(\\.\\d+)?$' },
  bytes: {},
}

/** Whether the app has taught its validator a keyword or a format of this name. It is then left to that. */
export type IsKnownKeyword = (name: string) => boolean

/** The bounds that a format such as `uint16` stands for. Ajv knows only `int32` and `int64`. */
function integerBounds(
  { type, format }: RawSchema,
  knows: IsKnownKeyword,
): { minimum: number; maximum: number } | undefined {
  const [, unsigned, bits] = (type === 'integer' && /^(u?)int(8|16|(?<=uint)(?:32|64))$/.exec(String(format))) || []
  if (!bits || knows(String(format))) return undefined
  const size = 2 ** Number(bits)
  return unsigned ? { minimum: 0, maximum: size - 1 } : { minimum: -size / 2, maximum: size / 2 - 1 }
}

// Validators and OpenAPI generators pool ids across routes, so each projection needs its own.
let lastId = 0

function differs(schema: RawSchema, knows: IsKnownKeyword): boolean {
  if (Object.keys(schema.patternProperties ?? {}).some((source) => keyPattern(source) !== source)) return true
  return (
    (richKind(schema) ?? integerBounds(schema, knows)) !== undefined ||
    ANNOTATIONS.some((key) => key in schema && !knows(key))
  )
}

function isAmbiguous(schema: RawSchema): boolean {
  const options = (choicesOf(schema) ?? []).filter((option) => !isObject(option) || option.type !== 'null')
  return (
    (options.length > 1 && schema[MARK]?.discriminator === undefined) ||
    ['if', 'not', 'contains'].some((key) => key in schema)
  )
}

/** The values of a schema that allows only literals. */
function literalsOf(schema: RawSchema): RawSchema | undefined {
  const type = typeof schema.type === 'string' && schema.nullable !== true && { type: schema.type }
  if (isDataReference(schema.const ?? schema.enum)) return undefined
  if ('const' in schema) return { const: schema.const, ...type }
  if (schema.enum) return { enum: schema.enum, ...type }
  const options = choicesOf(schema)?.map((option) => (isObject(option) ? literalsOf(option) : undefined))
  return options?.every(isObject) ? { anyOf: options } : undefined
}

/** How a schema is projected. */
export interface ProjectionOptions {
  /** Keep TypeBox's structure, for an app that has a validator compiler of its own. */
  portable?: boolean
  /** The members are HTTP headers, whose names Node gives in lower case. */
  lowerCase?: boolean
  /** The format `duration` is XML Schema's too, which has fractions and a sign, as .NET's TimeSpan does. */
  timeSpans?: boolean
  knows?: IsKnownKeyword
  /** It is for the app's serializer compiler, which coerces nothing and may go by keywords of its own. */
  forReplies?: boolean
}

/** What the validator is given in place of a schema. */
export interface Projected {
  schema: RawSchema
  origins: Origins
  /** For the schema of what each `JsonText` holds, the one that validates it. */
  jsonTexts: Map<object, RawSchema>
}

class Projection {
  readonly origins = new Origins()
  readonly #references: References
  readonly #options: ProjectionOptions
  readonly #knows: IsKnownKeyword
  readonly #targets = new Map<RawSchema, { id: string; located: Located; reference: string }>()
  readonly #done = new Map<RawSchema, RawSchema>()
  /** The schemas within unions and conditions, where the validator tells by a rich type's text which one holds. */
  readonly #telling = new Set<RawSchema>()
  /** The schemas of what its JSON texts hold. */
  readonly jsonTexts: Located[] = []
  needed = false

  constructor(root: Located, references: References, options: ProjectionOptions) {
    this.#references = references
    this.#options = options
    this.#knows = options.knows ?? (() => false)
    this.needed = !!options.lowerCase && Object.keys(root.schema.properties ?? {}).some((name) => /[A-Z]/.test(name))
    const seen = new Map([[root.schema, root]])
    for (const located of seen.values()) {
      const { schema, document } = located
      this.needed ||=
        differs(schema, this.#knows) ||
        this.#isTimeSpan(schema) ||
        (this.#rewritesUnion(schema) && isUnsafeUnion(schema, (option) => this.#lateTags(locate(option, document))))
      if (isAmbiguous(schema)) for (const child of subschemas(schema)) this.#markTelling(locate(child, document))
      if (schema[MARK]?.is === 'json') this.jsonTexts.push(locate(schema.contentSchema ?? true, document))
      else for (const child of subschemas(schema, MAP_KEYWORDS)) seen.set(child, locate(child, document))
      const reference = schema.$ref
      if (reference === undefined) continue
      const target = references.follow(located)
      cached(this.#targets, target.schema, () => ({ id: `plain-${++lastId}`, located: target, reference }))
      this.needed ||= target.schema === root.schema && !reference.startsWith('#')
      seen.set(target.schema, target)
    }
  }

  /** The result stands alone: what it refers to is within it, under ids that clash with no shared schema. */
  whole(root: Located): RawSchema {
    const { origins } = this
    const result = this.#project(root)
    origins.noteRoot('#', { projected: result, source: root.schema, reference: '#' })
    if (this.#targets.size === 0) return result
    // An id may stand only once, so it is on a copy, and not where the schema stands itself.
    const $defs: Record<string, RawSchema> = {}
    const define = (id: string, located: Located, reference: string): void => {
      const projected = this.#project(located)
      $defs[id] = origins.noteCopy({ ...projected, $id: id }, projected)
      origins.noteRoot(id, { projected, source: located.schema, reference })
    }
    for (const { id, located, reference } of this.#targets.values()) define(id, located, reference)
    if (!this.#options.portable) return origins.noteCopy({ ...result, $defs }, result)
    // TypeBox's compiler looks for definitions only in this kind.
    const id = `plain-${++lastId}`
    define(id, root, '#')
    return { [KIND]: 'Import', $ref: id, $defs }
  }

  #project(located: Located): RawSchema {
    return cached(this.#done, located.schema, () => this.origins.note(this.#rewrite(located), located.schema))
  }

  #rewrite(located: Located): RawSchema {
    const { schema, document } = located
    const { portable = false } = this.#options
    const kind = richKind(schema)
    const fallback = 'default' in schema ? { default: plainDefault(schema) } : {}
    if (kind) {
      const isKept = (key: string): boolean =>
        this.#options.forReplies ? !OF_RICH_TYPES.has(key) : key === 'title' || key === 'description'
      const notes = Object.entries(schema).filter(([key]) => isKept(key))
      // Another compiler may not know the formats, and the readers have checked the value already.
      const rules = !portable && this.#telling.has(schema) ? RICH_NOTES[kind] : {}
      const type = schema.nullable === true ? ['string', 'null'] : 'string'
      return { [KIND]: 'String', type, ...rules, ...Object.fromEntries(notes), ...fallback }
    }

    const bounds = integerBounds(schema, this.#knows)
    const result: RawSchema = { ...bounds, ...schema, ...fallback }
    if (bounds || this.#isTimeSpan(schema)) delete result.format
    if (this.#isTimeSpan(schema)) result.pattern ??= TIME_SPAN
    for (const key of ANNOTATIONS) if (key in schema && !this.#knows(key)) delete result[key]
    for (const key of [...DEFINITION_KEYWORDS, '$id', '$anchor', '$schema']) delete result[key]
    const child = (value: unknown): unknown =>
      Array.isArray(value) ? value.map(child) : isObject(value) ? this.#project(locate(value, document)) : value
    if (schema[MARK]?.is === 'json') for (const key of ['contentSchema', 'contentMediaType']) delete result[key]
    // The validator is given one row at a time.
    if (schema[MARK]?.is === 'rows') for (const key of ['minItems', 'maxItems']) delete result[key]
    for (const key of NESTING_KEYWORDS) if (key in result) result[key] = child(schema[key])
    for (const key of MAP_KEYWORDS.filter((keyword) => isObject(schema[keyword]))) {
      const members: Members = (result[key] = {})
      for (const [name, value] of Object.entries(schema[key] as Members)) {
        put(members, key === 'patternProperties' ? keyPattern(name) : this.#wireName(located, name), child(value))
      }
    }
    if (schema[MARK]?.is === 'choice') this.#dropDefaults(result.properties as Members)
    if (Array.isArray(schema.required)) result.required = schema.required.map((name) => this.#wireName(located, name))
    if (schema.$ref !== undefined) result.$ref = this.#targets.get(this.#references.follow(located).schema)?.id
    // TypeBox's compiler follows `This` only to a schema around it.
    if (result[KIND] === 'This') result[KIND] = 'Ref'
    if (!this.#rewritesUnion(schema)) return result

    const inner = this.#innermost(located)
    return projectUnion(result, {
      ...{ source: schema, origins: this.origins, portable, discriminator: schema[MARK]?.discriminator },
      tags: (choicesOf(schema) ?? []).map((option) => this.#lateTags(locate(option, document))),
      holds: this.#holds(inner),
      isRich: richKind(inner.schema) !== undefined,
    })
  }

  /** Ajv's `discriminator` goes straight to the one option, and needs the options as they were written. */
  #rewritesUnion(schema: RawSchema): boolean {
    const { portable, forReplies } = this.#options
    const isTagged = isObject(schema.discriminator) && (portable === true || this.#knows('discriminator'))
    return choicesOf(schema) !== undefined && !isTagged && !forReplies
  }

  #isTimeSpan({ format }: RawSchema): boolean {
    return format === 'duration' && this.#options.timeSpans === true && !this.#knows(format)
  }

  /** The validator would fill them in beside the option that was chosen. */
  #dropDefaults(options: Members): void {
    for (const [name, option] of Object.entries(options)) {
      if (!isObject(option) || !('default' in option)) continue
      const copy = this.origins.noteCopy({ ...option }, option)
      delete copy.default
      put(options, name, copy)
    }
  }

  #markTelling(located: Located): void {
    const { schema, document } = located
    if (this.#telling.has(schema)) return
    this.#telling.add(schema)
    for (const child of subschemas(schema, MAP_KEYWORDS)) this.#markTelling(locate(child, document))
    if (schema.$ref !== undefined) this.#markTelling(this.#references.follow(located))
  }

  /** An option's literal members, unless Ajv begins with the only one. */
  #lateTags(option: Located): Tag[] {
    const parts = conjunctsOf(option, this.#references)
    if (!parts.some(({ schema }) => schema.type === 'object')) return []
    const members = parts.flatMap((part) =>
      Object.entries(part.schema.properties ?? {}).map(([name, member]): Tag | undefined => {
        const source = locate(member, part.document)
        const found = conjunctsOf(source, this.#references)
          .map(({ schema }) => literalsOf(schema))
          .find(isObject)
        return found && { name: this.#wireName(part, name), literals: this.origins.note(found, source.schema) }
      }),
    )
    const isClosed = parts.some(({ schema }) => schema.additionalProperties === false)
    return isClosed || members.findLastIndex(isObject) > 0 ? members.filter((tag) => tag !== undefined) : []
  }

  /** The one type that a schema wraps or refers to. */
  #innermost(located: Located): Located {
    return locatedChain(located, this.#references).at(-1) as Located
  }

  #holds({ schema, document }: Located, trail: RawSchema[] = []): UnionContext['holds'] {
    if (schema.type === 'object' || (schema.properties ?? schema.allOf ?? schema[MARK]?.discriminator)) return 'objects'
    if (schema.type !== 'array') return undefined
    const items = trail.includes(schema) ? [] : [schema.items ?? []].flat().map((item) => locate(item, document))
    const inner = items.map((item) => this.#holds(this.#innermost(item), [...trail, schema]))
    return inner.includes('objects') || trail.includes(schema) ? 'objects' : 'scalars'
  }

  #wireName({ schema, document }: Located, name: string): string {
    const member = schema.properties && Object.hasOwn(schema.properties, name) ? schema.properties[name] : true
    const chain = memberSchemas(locate(member ?? true, document), this.#references)
    const wireName = first(chain, (each) => each.wireName) ?? name
    return this.#options.lowerCase ? wireName.toLowerCase() : wireName
  }
}

/** Takes our own annotations out of a copy of a schema that is to be published, in place. */
export function stripAnnotations(schema: RawSchema): void {
  for (const key of ANNOTATIONS) if (key !== 'xml') delete schema[key]
  for (const key of Object.keys(OWN_XML_HINTS)) delete (schema.xml as Members | undefined)?.[key]
  subschemas(schema).forEach(stripAnnotations)
}

/** Gives `undefined` where the validator can take the schema as it is. */
export function projectionOf(
  schema: unknown,
  shared: () => Members,
  options: ProjectionOptions = {},
): Projected | undefined {
  const jsonSchema = jsonSchemaOf(schema)
  if (!isObject(jsonSchema)) return undefined
  const root = locate(jsonSchema)
  const references = new References(root.schema, shared)
  const projection = new Projection(root, references, options)
  if (!projection.needed) return undefined
  const jsonTexts = new Map<object, RawSchema>()
  for (const located of projection.jsonTexts) {
    if (jsonTexts.has(located.schema)) continue
    const inner = new Projection(located, references, { ...options, lowerCase: false })
    jsonTexts.set(located.schema, inner.whole(located))
    projection.jsonTexts.push(...inner.jsonTexts)
  }
  return { schema: projection.whole(root), origins: projection.origins, jsonTexts }
}
