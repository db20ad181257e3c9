// The static types of schemas, from either TypeBox.
import type { OptionalKind, StaticDecode, TObject, TSchema } from '@sinclair/typebox'

// `typebox` is an optional peer, so its schemas are known by their shape. The directive is a doc comment, since no
// other kind reaches the declarations.
type Schema1 = { '~kind': string } | { '~unsafe': unknown } | { '~codec': unknown }
// eslint-disable-next-line @typescript-eslint/ban-ts-comment -- whether there is an error depends on the app
/** @ts-ignore Where `typebox` is not installed, no schema comes this way. */
type Decoded1<Schema extends Schema1> = import('typebox').StaticDecode<Schema>

/** The schemas of one TypeBox: all of them, and its objects. */
export interface Schemas {
  schema: object
  object: { properties: object }
}

/** `@sinclair/typebox` 0.34. */
export interface TypeBox0 {
  schema: TSchema
  object: TObject
}

/** `typebox` 1.x. */
export interface TypeBox1 {
  schema: Schema1
  object: { '~kind': 'Object'; type: 'object'; properties: object }
}

/** The value that a handler sees for a schema of either TypeBox. It is `unknown` for any other schema. */
export type ValueOf<Schema> = Schema extends TSchema
  ? StaticDecode<Schema>
  : Schema extends Schema1
    ? Decoded1<Schema>
    : unknown

/** The value of a `ByteStream`. */
export type Stream = import('node:stream').Readable

/** What may be given for a value: bytes, or any source of bytes, may stand for a stream. */
export type OrBytes<Value> = Value extends Stream ? Stream | Uint8Array | AsyncIterable<Uint8Array> : Value

/** What a handler may return for a value: a date library's object may stand for a `Date`. */
export type Returned<Value> = Value extends Date
  ? Date | { toJSON(): string | null }
  : Value extends Uint8Array | ((...given: never) => unknown)
    ? Value
    : Value extends readonly unknown[]
      ? number extends Value['length']
        ? Value | readonly Returned<Value[number]>[]
        : Value
      : Value extends object
        ? { [Key in keyof Value]: Returned<Value[Key]> }
        : Value

/** A list may also be given row by row. */
export type OrRows<Value> = Value extends readonly (infer Row)[] ? Value | AsyncIterable<Row> : OrList<Value>

/** An array may be given for a `Streamed` list. */
export type OrList<Value> = Value extends Stream
  ? Value
  : Value extends AsyncIterable<infer Row>
    ? Value | readonly Row[]
    : Value

/** What `Type.Optional` adds to a schema. */
export type Optional = { [OptionalKind]: 'Optional' } | { '~optional': true }
