// How the types that JSON Schema lacks are built, for either TypeBox. Each is valid JSON Schema with a mark, so it
// survives `addSchema`. types.ts and typebox.ts give them their static types.
import type { Conversion, XmlHints } from '../contract/contract.js'
import { MARK, nameOf, subschemas, type Mark, type RawSchema } from '../contract/read/json-schema.js'
import { SchemaError } from '../values/fault.js'
import { flagRules } from '../values/scalars/flags.js'
import { checkMarkup, outlineOf } from '../values/scalars/markup.js'
import type { Members } from '../values/objects.js'
import { RFC_822 } from '../values/scalars/rfc822.js'
import type { Particle, StrictOptions, XsdFacets } from '../contract/xsd.js'
import { modelRule } from '../values/xsd/content-model.js'
import { restrictionRule } from '../values/xsd/restriction.js'
import { strictRules } from '../values/xsd/strict.js'

/** The calls by which a TypeBox makes a schema its own, and knows which members are optional. */
export interface Builder {
  Unsafe(schema: object): object
  Object(members: Members, options: Members): object
  Union(options: object[], keywords: Members): object
  String(options: Members): object
  Integer(options: Members): object
  Array(item: object, options: Members): object
  Record(key: object, value: object, options: Members): object
  Literal(value: string): object
}

/** Bounds that are compared exactly. Give those beyond a double's digits as a bigint or a string. */
export interface ExactBounds {
  minimum?: bigint | number | string
  maximum?: bigint | number | string
}

/** As a spread, but it keeps `~kind`, `~codec` and the other members that typebox 1.x hides. */
function merged(...schemas: object[]): RawSchema {
  const members = schemas.flatMap((schema) => Object.entries(Object.getOwnPropertyDescriptors(schema)))
  const hidden = Object.fromEntries(members.filter(([, { enumerable }]) => !enumerable))
  return Object.defineProperties(Object.assign({}, ...schemas) as RawSchema, hidden)
}

function marked(Type: Builder, schema: object, mark: Mark): object {
  // In early versions of 1.x, `Unsafe` drops what is hidden.
  return merged(schema, Type.Unsafe({ ...schema, [MARK]: { ...(schema as RawSchema)[MARK], ...mark } }))
}

/** Builds the schema of `DateTime`. */
export function dateTime(Type: Builder, options: object): object {
  return marked(Type, { ...options, type: 'string', format: 'date-time' }, { kind: 'date' })
}

/** Builds the schema of `Rfc822DateTime`. */
export function rfc822DateTime(Type: Builder, options: object): object {
  const text = Type.String({ minLength: 1, examples: ['Thu, 29 Feb 2024 12:00:00 GMT'], ...options })
  return marked(Type, text, { conversion: RFC_822 })
}

/** Builds the schema of `DateTimeOffset`. */
export function dateTimeOffset(Type: Builder, options: object): object {
  const members = {
    dateTime: dateTime(Type, { wireName: 'DateTime' }),
    offsetMinutes: Type.Integer({ wireName: 'OffsetMinutes', format: 'int16', minimum: -840, maximum: 840 }),
  }
  return Type.Unsafe(Type.Object(members, { ...options, title: 'DateTimeOffset' }))
}

/** Builds the schema of `Int64` or `Decimal`. */
export function exact(Type: Builder, kind: 'int64' | 'decimal', { minimum, maximum, ...options }: ExactBounds): object {
  const schema = { ...options, type: kind === 'int64' ? 'integer' : 'number', format: kind }
  return marked(Type, schema, { kind, minimum: minimum?.toString(), maximum: maximum?.toString() })
}

const WHOLE_NUMBER: Conversion = {
  decode: (digits) => BigInt(digits as string),
  encode: (value) => (typeof value === 'bigint' ? String(value) : value),
}

/** Builds the schema of `BigInteger`. */
export function bigInteger(Type: Builder, options: ExactBounds): object {
  const digits = exact(Type, 'decimal', hinted({ ...options }, { type: 'integer' }) as ExactBounds)
  return marked(Type, digits, { conversion: WHOLE_NUMBER })
}

/** Builds the schema of `Bytes`. */
export function bytes(Type: Builder, options: object): object {
  return marked(Type, { ...options, type: 'string', format: 'byte' }, { kind: 'bytes' })
}

/** Builds the schema of `ByteStream`. */
export function byteStream(Type: Builder, options: object): object {
  return marked(Type, { ...options, type: 'string', format: 'binary' }, { kind: 'bytes', is: 'stream' })
}

/** Builds the schema of `Streamed`. */
export function streamed(Type: Builder, row: object, options: object): object {
  const whole = ['uniqueItems', 'contains', 'const', 'enum'].find((key) => (options as Members)[key])
  if (whole) throw new SchemaError(`Streamed sees one row at a time, so it cannot check ${whole}`)
  return marked(Type, Type.Array(row, { ...options }), { is: 'rows' })
}

/** Builds the schema of `Enumeration`. */
export function enumeration(Type: Builder, values: Record<string, number | string>, options: object): object {
  // A TypeScript enum also maps each number back to its name.
  const entries = Object.entries(values).filter(([name, value]) => values[value] !== Number(name))
  if (entries.length === 0 || !entries.every(([, value]) => Number.isSafeInteger(value))) {
    throw new SchemaError('an Enumeration takes names with integers')
  }
  const names = entries.map(([name]) => name)
  const numbers = Object.fromEntries(entries) as Record<string, number>
  return marked(Type, Type.String({ ...options, enum: names }), { numbers })
}

/** The options, with these annotations unless they have their own. */
function hinted(options: RawSchema, xml: XmlHints): RawSchema {
  return { ...options, xml: { ...xml, ...options.xml } }
}

/** Builds the schema of `Flags`. */
export function flags(Type: Builder, values: Record<string, number | string>, options: object): object {
  const item = enumeration(Type, values, {})
  if ((item as RawSchema).enum?.some((name) => /^$|\s/.test(name as string)))
    throw new SchemaError('the names of Flags must be words, with no white space')
  return marked(Type, Type.Array(item, hinted({ ...options }, { list: true })), {
    flags: flagRules((item as RawSchema)[MARK]?.numbers ?? {}),
  })
}

/** Builds the schema of `Choice`. */
export function choice(Type: Builder, members: object, options: object): object {
  if (Object.keys(members).length === 0) throw new SchemaError('a Choice needs at least one option')
  const schema = merged(Type.Object({ ...members }, { ...options }))
  delete schema.required
  return marked(Type, schema, { is: 'choice' })
}

/** Builds the schema of `RawXml`. */
export function rawXml(Type: Builder, options: object): object {
  return marked(Type, Type.String({ ...options }), { markup: { outlineOf, checkMarkup } })
}

/** Builds the schema of `JsonText`. */
export function jsonText(Type: Builder, contentSchema: object, options: object): object {
  return marked(Type, Type.String({ ...options, contentMediaType: 'application/json', contentSchema }), { is: 'json' })
}

/** Builds a string that has one of XML Schema's types. */
export function typedString(Type: Builder, type: string, options: object): object {
  return Type.String(hinted({ ...options }, { type }))
}

/** Builds the schema of `HexBytes`. */
export function hexBytes(Type: Builder, options: object): object {
  return bytes(Type, hinted({ ...options }, { type: 'hexBinary' }))
}

/** Builds the schema of `AnyAttributes`. */
export function anyAttributes(Type: Builder, options: object): object {
  return Type.Record(Type.String({}), Type.String({}), hinted({ ...options }, { attribute: true, any: true }))
}

/** Builds the schema of `Annotated`. */
export function annotated(schema: object, options: object): object {
  return merged(schema, hinted({ ...options }, (schema as RawSchema).xml ?? {}))
}

/** Builds the schema of `Lazy`. */
export function lazy(Type: Builder, target: () => object, options: object): object {
  // Nothing looks the address up, but it makes the schema a reference for all that walks one.
  return marked(Type, { ...options, $ref: 'urn:fastify-formats:lazy' }, { target })
}

/** Builds the schema of `Literals`. */
export function literals(Type: Builder, values: readonly unknown[], options: object): object {
  const [type, other] = new Set(values.map((value) => typeof value))
  return Type.Unsafe({ ...options, ...(other === undefined && { type }), enum: [...values] })
}

/** Builds the schema of `Converted`. */
export function converted(Type: Builder, schema: object, conversion: Conversion): object {
  if ((schema as RawSchema)[MARK]?.conversion) throw new SchemaError('the schema is Converted already')
  return marked(Type, schema, { conversion })
}

/** Builds the schema of `Restricted`. */
export function restricted(Type: Builder, schema: object, facets: XsdFacets): object {
  return marked(Type, schema, { rule: restrictionRule([...((schema as RawSchema)[MARK]?.rule?.facets ?? []), facets]) })
}

/** Builds the schema of `ContentModel`. */
export function contentModel(Type: Builder, schema: object, model: Particle): object {
  return marked(Type, schema, { rule: modelRule(model) })
}

/** Builds the schema of `Strict`. */
export function strict(Type: Builder, schema: object, options: StrictOptions): object {
  return marked(Type, schema, { strict: strictRules(options) })
}

/** A copy of a recursive type's members still refers to the type, so it has to come along. */
function referredTo(type: RawSchema): { $defs?: Record<string, RawSchema> } {
  const refers = (schema: RawSchema): boolean => schema.$ref === type.$id || subschemas(schema).some(refers)
  const $defs = type.$id && refers(type) ? { [type.$id]: type } : (type.$defs as Record<string, RawSchema> | undefined)
  return $defs ? { $defs } : {}
}

/** Builds the schema of `Extend`. */
export function extend(Type: Builder, base: { properties: object }, members: object, options: object): object {
  const raw = base as RawSchema
  const bases = [
    ...(raw[MARK]?.bases ?? []),
    { name: nameOf(raw), xml: raw.xml, members: Object.keys(base.properties) },
  ]
  return Type.Object({ ...base.properties, ...members }, { ...options, ...referredTo(raw), [MARK]: { bases } })
}

/** Builds the schema of `Variants`. */
export function variants(
  Type: Builder,
  given: object[] | Record<string, object>,
  { discriminator, abstract, ...options }: { discriminator: string; abstract?: boolean },
): object {
  const titled = Array.isArray(given)
    ? (given as RawSchema[])
    : Object.entries(given).map(([title, type]) => merged(type, { title }))
  const tags = titled.map((variant) => variant.title ?? nameOf(variant))
  if (typeof discriminator !== 'string') throw new SchemaError('Variants needs the name of its discriminator')
  if (tags.length === 0 || tags.includes(undefined) || new Set(tags).size < tags.length) {
    throw new SchemaError('each of the Variants needs a title of its own')
  }
  const anyOf = titled.map((variant, index) => {
    if (variant.type !== 'object') throw new SchemaError('each of the Variants must be an object')
    const tag = { [discriminator]: Type.Literal(tags[index] as string) as RawSchema }
    const copy = merged(variant, {
      title: tags[index],
      // The tag comes first, and replaces a member of its name.
      properties: { ...tag, ...variant.properties, ...tag },
      ...referredTo(variant),
      required: [...new Set([discriminator, ...(variant.required ?? [])])],
    })
    // The tagged copy is another schema than the one that the id names.
    delete copy.$id
    return copy
  })
  return marked(Type, Type.Union(anyOf, options), { discriminator, ...(abstract && { abstract }) })
}
