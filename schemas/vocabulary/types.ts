// Types that JSON Schema lacks. Each is valid JSON Schema with a mark, so it survives `addSchema`.
import { Type } from '@sinclair/typebox'
import type { ObjectOptions, SchemaOptions, StaticDecode, TLiteral, TNull } from '@sinclair/typebox'
import type { TObject, TProperties, TSchema, TUnion, TUnsafe } from '@sinclair/typebox'
import type { XmlHints } from '../contract/contract.js'
import { SchemaError } from '../values/fault.js'
import { KIND, MARK, nameOf, subschemas, type Mark, type RawSchema } from '../contract/json-schema.js'

declare module '@sinclair/typebox' {
  interface SchemaOptions {
    xml?: XmlHints
    /** Members with an order are written after the others, ascending. */
    order?: number
    /** The member's name in every format. */
    wireName?: string
  }
}

export interface ExactOptions extends SchemaOptions {
  minimum?: bigint | number | string
  maximum?: bigint | number | string
}

function marked<T>(schema: SchemaOptions, mark: Mark): TUnsafe<T> {
  return Type.Unsafe<T>({ ...schema, [MARK]: { ...(schema as RawSchema)[MARK], ...mark } })
}

function exact<T>(kind: 'int64' | 'decimal', type: string, { minimum, maximum, ...options }: ExactOptions): TUnsafe<T> {
  return marked(
    { ...options, type, format: kind },
    { kind, minimum: minimum?.toString(), maximum: maximum?.toString() },
  )
}

export function Nullable<T extends TSchema>(schema: T, options?: SchemaOptions): TUnion<[T, TNull]> {
  return Type.Union([schema, Type.Null()], options)
}

export function DateTime(options: SchemaOptions = {}): TUnsafe<Date> {
  return marked({ ...options, type: 'string', format: 'date-time' }, { kind: 'date' })
}

/** An instant with its sender's offset from UTC, in the shape of .NET's type of that name. */
export function DateTimeOffset(options: SchemaOptions = {}): TUnsafe<{ dateTime: Date; offsetMinutes: number }> {
  const members = {
    dateTime: DateTime({ wireName: 'DateTime' }),
    offsetMinutes: Type.Integer({ wireName: 'OffsetMinutes', format: 'int16', minimum: -840, maximum: 840 }),
  }
  return Type.Unsafe(Type.Object(members, { ...options, title: 'DateTimeOffset' }))
}

export function Int64(options: ExactOptions = {}): TUnsafe<bigint> {
  return exact('int64', 'integer', options)
}

/** A decimal number, which the handler sees as a string of digits. */
export function Decimal(options: ExactOptions = {}): TUnsafe<string> {
  return exact('decimal', 'number', options)
}

export function Bytes(options: SchemaOptions = {}): TUnsafe<Uint8Array> {
  return marked({ ...options, type: 'string', format: 'byte' }, { kind: 'bytes' })
}

/** Names with numbers behind them, as in a C# or a TypeScript enum. The handler sees the name. */
export function Enumeration<const T extends Record<string, number | string>>(
  values: T,
  options: SchemaOptions = {},
): TUnsafe<Extract<keyof T, string>> {
  // A TypeScript enum also maps each number back to its name.
  const entries = Object.entries(values).filter(([name, value]) => values[value] !== Number(name))
  if (entries.length === 0 || !entries.every(([, value]) => Number.isSafeInteger(value))) {
    throw new SchemaError('an Enumeration takes names with integers')
  }
  const names = entries.map(([name]) => name)
  const numbers = Object.fromEntries(entries) as Record<string, number>
  return marked(Type.String({ ...options, enum: names }), { numbers })
}

/** The handler sees what `decode` gives. Unlike `Type.Transform`, it survives `addSchema` and types handlers under any provider. */
export function Converted<T extends TSchema, Value>(
  schema: T,
  conversion: { decode(value: StaticDecode<T>): Value; encode(value: Value): StaticDecode<T> },
): TUnsafe<Value> {
  if ((schema as RawSchema)[MARK]?.conversion) throw new SchemaError('the schema is Converted already')
  return marked(schema, { conversion })
}

/** A copy of a recursive type's members still refers to the type, so it has to come along. */
function referredTo(type: RawSchema): { $defs?: Record<string, RawSchema> } {
  const refers = (schema: RawSchema): boolean => schema.$ref === type.$id || subschemas(schema).some(refers)
  const $defs = type.$id && refers(type) ? { [type.$id]: type } : (type.$defs as Record<string, RawSchema> | undefined)
  return $defs ? { $defs } : {}
}

type Titled<Title> = string extends Title ? unknown : { title: Title }

/** An object with its base's members first, which stay in the base's namespace. */
export function Extend<Base extends TObject, Own extends TProperties, const Title extends string = string>(
  base: Base,
  members: Own,
  options: ObjectOptions & { title?: Title } = {},
): TObject<Omit<Base['properties'], keyof Own> & Own> & Titled<Title> {
  const raw = base as RawSchema
  const bases = [
    ...(raw[MARK]?.bases ?? []),
    { name: nameOf(raw), xml: raw.xml, members: Object.keys(base.properties) },
  ]
  return Type.Object({ ...base.properties, ...members }, { ...options, ...referredTo(raw), [MARK]: { bases } }) as never
}

type TitleOf<T> = T extends { title: infer Title extends string } ? Title : string
type Tagged<T, Key extends string, Tag extends string> =
  T extends TObject<infer Members> ? TObject<Omit<Members, Key> & Record<Key, TLiteral<Tag>>> : never

/** One of several object types, told apart by `discriminator`, which holds the variant's title. */
export function Variants<T extends TObject[], const Key extends string>(
  variants: [...T],
  options: SchemaOptions & { discriminator: Key },
): TUnion<{ [Index in keyof T]: Tagged<T[Index], Key, TitleOf<T[Index]>> }>
/** The same, with the titles as keys, so that TypeScript knows each of them. */
export function Variants<T extends Record<string, TObject>, const Key extends string>(
  variants: T,
  options: SchemaOptions & { discriminator: Key },
): TUnsafe<{ [Tag in keyof T & string]: StaticDecode<Tagged<T[Tag], Key, Tag>> }[keyof T & string]>
export function Variants(
  variants: TObject[] | Record<string, TObject>,
  { discriminator, ...options }: SchemaOptions & { discriminator: string },
): TSchema {
  const titled = Array.isArray(variants)
    ? variants
    : Object.entries(variants).map(([title, type]) => ({ ...type, title }))
  const tags = titled.map((variant) => variant.title ?? nameOf(variant))
  if (typeof discriminator !== 'string') throw new SchemaError('Variants needs the name of its discriminator')
  if (tags.length === 0 || tags.includes(undefined) || new Set(tags).size < tags.length) {
    throw new SchemaError('each of the Variants needs a title of its own')
  }
  const anyOf = titled.map((variant, index) => {
    if (variant.type !== 'object') throw new SchemaError('each of the Variants must be an object')
    const tag = Type.Literal(tags[index] as string)
    const copy = { ...variant, title: tags[index], properties: { [discriminator]: tag, ...variant.properties } }
    copy.properties[discriminator] = tag
    // The tagged copy is another schema than the one that the id names.
    delete copy.$id
    return {
      ...copy,
      ...referredTo(variant),
      required: [...new Set([discriminator, ...(variant.required ?? [])])],
    }
  })
  return marked({ ...options, [KIND]: 'Union', anyOf }, { discriminator })
}
