// The vocabulary's types for `typebox` 1.x. types.ts has the same for 0.34.
import { Type } from 'typebox'
import type { StaticDecode, TLiteral, TNull, TObject, TObjectOptions, TProperties } from 'typebox'
import type { TSchema, TSchemaOptions, TString, TUnion, TUnsafe } from 'typebox'
import type { Annotations, TitleOf, Titled } from './annotations.js'
import * as build from './build.js'
import type { Stream } from './static.js'
import type { Particle, StrictOptions, XsdFacets } from '../contract/xsd.js'

declare module 'typebox' {
  // eslint-disable-next-line @typescript-eslint/no-empty-object-type -- it merges
  interface TSchemaOptions extends Annotations {}
}

// The `required` of a plain `TObject` is a list of one name, which few objects fit.
type AnyObject = Omit<TObject, 'required'>

const builder: build.Builder = Type

/** The options of `Int64` and `Decimal`: a schema's usual ones, and bounds that are compared exactly. */
export interface ExactOptions extends TSchemaOptions, build.ExactBounds {}

/**
 * The schema's value or `null`, which is `xsi:nil` in XML. A member's annotations go in `options`.
 * @example
 * Type.Object({ year: Nullable(Type.Integer(), { wireName: 'Year' }) })
 */
export function Nullable<T extends TSchema>(schema: T, options?: TSchemaOptions): TUnion<[T, TNull]> {
  return Type.Union([schema, Type.Null()], options)
}

/**
 * A `Date` for the handler, and ISO 8601 on the wire. A time with no zone is read as UTC.
 * @example
 * Type.Object({ due: DateTime({ xml: { attribute: true } }) })
 */
export function DateTime(options: TSchemaOptions = {}): TUnsafe<Date> {
  return build.dateTime(builder, options) as never
}

/** A `Date` for the handler, and `Thu, 29 Feb 2024 12:00:00 GMT` on the wire, as in RSS, email and HTTP headers. */
export function Rfc822DateTime(options: TSchemaOptions = {}): TUnsafe<Date> {
  return build.rfc822DateTime(builder, options) as never
}

/** An instant with its sender's offset from UTC, in the shape of .NET's type of that name. */
export function DateTimeOffset(options: TSchemaOptions = {}): TUnsafe<{ dateTime: Date; offsetMinutes: number }> {
  return build.dateTimeOffset(builder, options) as never
}

/**
 * A `bigint` for the handler, and exact digits on the wire.
 * @example
 * Type.Object({ id: Int64({ minimum: 1n }) })
 */
export function Int64(options: ExactOptions = {}): TUnsafe<bigint> {
  return build.exact(builder, 'int64', options) as never
}

/** A decimal number, which the handler sees as a string of digits with its scale kept, such as `'9.50'`. */
export function Decimal(options: ExactOptions = {}): TUnsafe<string> {
  return build.exact(builder, 'decimal', options) as never
}

/** A `Uint8Array` for the handler, and base64 in the formats that are text. */
export function Bytes(options: TSchemaOptions = {}): TUnsafe<Uint8Array> {
  return build.bytes(builder, options) as never
}

/**
 * .NET's `Stream`, as a parameter or the output of an operation. A handler gets a `Readable`, and returns one or bytes.
 * @example
 * Upload: { method: 'POST', uriTemplate: 'files/{name}', input: Type.Object({ name: Type.String(), file: ByteStream() }) }
 */
export function ByteStream(options: TSchemaOptions = {}): TUnsafe<Stream> {
  return build.byteStream(builder, options) as never
}

/**
 * A list that is read row by row. On the wire it is `Type.Array(row)`. Each row is validated and decoded as it comes.
 * @example
 * app.post('/towns', { schema: { body: Streamed(Town) } }, async (request) => {
 *   for await (const town of request.body) await save(town)
 * })
 */
export function Streamed<T extends TSchema>(
  row: T,
  options: TSchemaOptions = {},
): TUnsafe<AsyncIterable<StaticDecode<T>>> {
  return build.streamed(builder, row, options) as never
}

/**
 * Names with numbers behind them, as in a C# or a TypeScript enum. The handler sees the name.
 * @example
 * Enumeration({ Draft: 0, Printed: 5 }) // 'Draft' | 'Printed'
 */
export function Enumeration<const T extends Record<string, number | string>>(
  values: T,
  options: TSchemaOptions = {},
): TUnsafe<Extract<keyof T, string>> {
  return build.enumeration(builder, values, options) as never
}

/**
 * Any of these names at once, as in a C# `[Flags]` enum. The handler sees a list of names, and XML has `Read Write`.
 * @example
 * Flags({ Read: 1, Write: 2 }) // ('Read' | 'Write')[]
 */
export function Flags<const T extends Record<string, number | string>>(
  values: T,
  options: TSchemaOptions = {},
): TUnsafe<Extract<keyof T, string>[]> {
  return build.flags(builder, values, options) as never
}

/** The schema that `Choice` gives. */
export type TChoice<T extends TProperties> = TUnsafe<
  { [Key in keyof T]: { [Only in Key]: StaticDecode<T[Key]> } }[keyof T]
> & { properties: T }

/**
 * An object with exactly one of these members. In XML the key is the element's name, and `'#text'` is text.
 * @example
 * Type.Array(Choice({ Say: Type.String(), Pause: Type.Integer() }), { xml: { wrapped: false } })
 */
export function Choice<T extends TProperties>(members: T, options: TSchemaOptions = {}): TChoice<T> {
  return build.choice(builder, members, options) as never
}

/**
 * An element's content as a string of markup, which declares the namespaces that it uses.
 * @example
 * Type.Object({ body: RawXml(), extensions: RawXml({ xml: { any: true } }) })
 */
export function RawXml(options: TSchemaOptions = {}): TString {
  return build.rawXml(builder, options) as never
}

/**
 * The attributes that no other member names, by `name` or `{namespace}name`.
 * @example
 * Type.Object({ id: Type.String({ xml: { attribute: true } }), others: AnyAttributes() })
 */
export function AnyAttributes(options: TSchemaOptions = {}): TUnsafe<Record<string, string>> {
  return build.anyAttributes(builder, options) as never
}

/**
 * A string that holds JSON. The handler sees its value, validated by the schema.
 * @example
 * Type.Object({ payload: JsonText(Type.Object({ at: DateTime() })) })
 */
export function JsonText<T extends TSchema>(schema: T, options: TSchemaOptions = {}): TUnsafe<StaticDecode<T>> {
  return build.jsonText(builder, schema, options) as never
}

/** A qualified name, as `'{namespace}name'` or `'name'`. XML has a prefix in place of the namespace. */
export function QName(options: TSchemaOptions = {}): TString {
  return build.typedString(builder, 'QName', options) as never
}

/** An xs:dateTime as the string that was sent: with no zone or with its offset, and with all its digits. */
export function DateTimeText(options: TSchemaOptions = {}): TString {
  return build.typedString(builder, 'dateTime', options) as never
}

/** As `Bytes`, but hexadecimal in the formats that are text. */
export function HexBytes(options: TSchemaOptions = {}): TUnsafe<Uint8Array> {
  return build.hexBytes(builder, options) as never
}

/**
 * One of these values, as one `enum`.
 * @example
 * Literals(['EUR', 'USD']) // 'EUR' | 'USD'
 */
export function Literals<const T extends readonly (string | number | boolean)[]>(
  values: T,
  options: TSchemaOptions = {},
): TUnsafe<T[number]> {
  return build.literals(builder, values, options) as never
}

/**
 * A copy of a schema with more options, for one member. Its `xml` annotations are merged.
 * @example
 * Type.Object({ colour: Annotated(Colour, { xml: { attribute: true } }) })
 */
export function Annotated<T extends TSchema>(schema: T, options: TSchemaOptions): T {
  return build.annotated(schema, options) as never
}

/** An integer of any size: a `bigint` for the handler, and exact digits on the wire. */
export function BigInteger(options: ExactOptions = {}): TUnsafe<bigint> {
  return build.bigInteger(builder, options) as never
}

/**
 * A scalar or an `xml.list` with XML Schema's facets. A value that is read must pass them.
 * @example
 * Restricted(Decimal(), { minExclusive: '0', fractionDigits: 2 })
 */
export function Restricted<T extends TSchema>(schema: T, facets: XsdFacets = {}): T {
  return build.restricted(builder, schema, facets) as never
}

/**
 * An object or a list whose elements must fit one of XML Schema's content models, in every format.
 * @example
 * ContentModel(Party, { choice: ['firm', { sequence: ['first', 'last'] }] })
 */
export function ContentModel<T extends TSchema>(schema: T, model: Particle): T {
  return build.contentModel(builder, schema, model) as never
}

/** In XML, the type refuses what it does not declare, and elements that are not in its order. */
export function Strict<T extends TSchema>(schema: T, options: StrictOptions = {}): T {
  return build.strict(builder, schema, options) as never
}

/**
 * A schema that is defined further down, for types that contain each other. Give its static type.
 * @example
 * const Folder = Type.Object({ files: Type.Array(Lazy<File>((): TSchema => File)) })
 */
export function Lazy<Value = unknown>(target: () => TSchema, options: TSchemaOptions = {}): TUnsafe<Value> {
  return build.lazy(builder, target, options) as never
}

/**
 * The handler sees what `decode` gives. Unlike `Type.Codec`, it survives `addSchema` and types handlers under any
 * provider.
 * @example
 * Converted(Type.String(), { decode: (text) => new URL(text), encode: (url) => url.href })
 */
export function Converted<T extends TSchema, Value>(
  schema: T,
  conversion: { decode(value: StaticDecode<T>): Value; encode(value: Value): StaticDecode<T> },
): TUnsafe<Value> {
  return build.converted(builder, schema, conversion) as never
}

/**
 * An object with its base's members first, which stay in the base's namespace.
 * @example
 * const Circle = Extend(Shape, { radius: Type.Number() }, { title: 'Circle' })
 */
export function Extend<Base extends AnyObject, Own extends TProperties, const Title extends string = string>(
  base: Base,
  members: Own,
  options: TObjectOptions & { title?: Title } = {},
): TObject<Omit<Base['properties'], keyof Own> & Own> & Titled<Title> {
  return build.extend(builder, base, members, options) as never
}

type Tagged<T, Key extends string, Tag extends string> =
  T extends TObject<infer Members> ? TObject<Omit<Members, Key> & Record<Key, TLiteral<Tag>>> : never

/**
 * One of several object types, told apart by `discriminator`, which holds the variant's title. XML has `xsi:type`.
 * A value that names none is of the first, or is refused if their base is `abstract`.
 * @example
 * Variants([Circle, Square], { discriminator: 'kind' }) // { kind: 'Circle', … } | { kind: 'Square', … }
 */
export function Variants<T extends AnyObject[], const Key extends string>(
  variants: [...T],
  options: TSchemaOptions & { discriminator: Key; abstract?: boolean },
): TUnion<{ [Index in keyof T]: Tagged<T[Index], Key, TitleOf<T[Index]>> }>
/**
 * One of several object types, with their titles as keys, so that TypeScript knows each of them.
 * @example
 * Variants({ Shape, Circle }, { discriminator: 'kind' })
 */
export function Variants<T extends Record<string, AnyObject>, const Key extends string>(
  variants: T,
  options: TSchemaOptions & { discriminator: Key; abstract?: boolean },
): TUnsafe<{ [Tag in keyof T & string]: StaticDecode<Tagged<T[Tag], Key, Tag>> }[keyof T & string]>
export function Variants(
  variants: AnyObject[] | Record<string, AnyObject>,
  options: { discriminator: string },
): object {
  return build.variants(builder, variants, options)
}
