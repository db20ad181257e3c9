import { isStreamed } from '../../schemas/contract/traits.js'
import { Fault } from '../../schemas/values/fault.js'
import { checkThenDecode } from '../../schemas/values/walk/checked.js'
import type { Contract } from '../../schemas/contract/contract.js'
import { DEFAULT_LIMITS, type Limits } from '../../schemas/values/limits.js'
import { isAsyncIterable, isThenable } from '../../schemas/values/objects.js'
import { contractOf } from '../../schemas/contract/read/schema.js'
import { sharedOf } from '../../schemas/contract/read/json-schema.js'
import { platform } from '#platform'
import type { Stream, ValueOf } from '../../schemas/vocabulary/static.js'
import { bindReader, bindWriter } from './bind.js'
import { BadSetup, messageOf, readError } from './errors.js'
import type { Format, Payload, ReadContext, Writer } from './format.js'
import { streamReader } from './rows/bind.js'
import type { StreamReader } from './rows/collected.js'

/** What `codec` takes beside the format's own options. */
export interface CodecOptions {
  /** The limits of `decode`, where they differ from the defaults. */
  limits?: Partial<Limits>
  /** The schemas that `$ref` may name. */
  schemas?: object[]
}

/** The writer and the reader of one schema in one format. */
export interface Codec<Value, Encoded = Payload | Promise<Payload>> {
  /** Writes the members that the schema declares. */
  encode(value: Value): Encoded
  /** Bytes are read by the rules for charsets. With an async reader, the result is a promise. */
  decode(document: string | Uint8Array): Value
}

/** The writer and the reader of a `Streamed` list. */
export interface RowCodec<Row, Encoded = Payload | Promise<Payload>> {
  /** Writes the members that the schema declares. */
  encode(rows: readonly Row[]): Encoded
  /** Gives the rows as their bytes come. An error is thrown by the loop, after the rows before it. */
  decode(document: string | Uint8Array | AsyncIterable<Uint8Array | string>): AsyncIterable<Row>
}

type CodecOf<Value, Encoded = Payload | Promise<Payload>> = 0 extends 1 & Value
  ? Codec<Value, Encoded>
  : [Value] extends [Stream]
    ? Codec<Value, Encoded>
    : [Value] extends [AsyncIterable<infer Row>]
      ? RowCodec<Row, Encoded>
      : Codec<Value, Encoded>

/** A format whose writer is known to give `Encoded` at once. */
export interface SyncFormat<Options, Encoded extends Payload> extends Format<Options> {
  writer(contract: Contract, options: Options): ((...args: Parameters<Writer>) => Encoded) | undefined
}

/** From a reader's result to the final value where there is no validator: checked, with defaults, decoded. */
export function checkingDecoder(
  contract: Contract,
  subject = 'body',
  limits?: Limits,
): (plain: unknown, context?: ReadContext) => unknown {
  const decode = checkThenDecode(contract, limits)
  return (plain, context) => {
    try {
      return decode(plain)
    } catch (error) {
      if (error instanceof Fault) error.place ??= context?.locate?.(error.path.map(String))
      throw readError(error, subject)
    }
  }
}

/** A document that is given as text, whole or in chunks, is UTF-8 whatever it declares. */
function rowsOf(
  document: string | Uint8Array | AsyncIterable<Uint8Array | string>,
  read: StreamReader,
  context: ReadContext,
): AsyncIterable<unknown> {
  const bytesOf = (chunk: Uint8Array | string): Uint8Array => {
    if (typeof chunk !== 'string') return chunk
    context.charset = 'utf-8'
    return platform.toBytes(chunk, 'utf8')
  }
  const source = isAsyncIterable(document) ? document[Symbol.asyncIterator]() : [document].values()
  const chunks: AsyncIterableIterator<Uint8Array> = {
    [Symbol.asyncIterator]: () => chunks,
    async next() {
      const step = (await source.next()) as IteratorResult<Uint8Array | string, undefined>
      return step.done ? step : { value: bytesOf(step.value) }
    },
    return: async () => (await source.return?.(), { done: true, value: undefined }),
  }
  return read(chunks, context)
}

/**
 * Reads and writes one schema in one format, without HTTP.
 * @example
 * const books = codec(xmlFormat, Book, { indent: 2 })
 * const book = books.decode(books.encode({ Title: 'Emma' }))
 */
export function codec<Options, Encoded extends Payload, Schema>(
  format: SyncFormat<Options, Encoded>,
  schema: Schema,
  options?: NoInfer<Options> & CodecOptions,
): CodecOf<ValueOf<Schema>, Encoded>
/** Reads and writes one schema in a custom format, whose writer may give a stream or a promise. */
export function codec<Options, Schema>(
  format: Format<Options>,
  schema: Schema,
  options?: NoInfer<Options> & CodecOptions,
): CodecOf<ValueOf<Schema>>
export function codec(format: Format, schema: unknown, given: CodecOptions = {}): Codec<unknown> {
  const { limits: someLimits, schemas = [], ...options } = given
  const limits = { ...DEFAULT_LIMITS, ...someLimits }
  const mediaType = format.mediaTypes[0] ?? ''
  const lacking = (work: string) => (): never => {
    throw new BadSetup(`the format "${format.name}" cannot ${work} this contract`)
  }
  try {
    format.checkOptions?.(options)
    const contract = contractOf(schema, sharedOf(schemas))
    const read = bindReader(format, contract, options) ?? lacking('read')
    const write = bindWriter(format, contract, options, 'handler', 'request') ?? lacking('write')
    const finish = checkingDecoder(contract, 'body', limits)
    const encode = (value: unknown): ReturnType<Writer> => write(value, { mediaType })
    if (isStreamed(contract)) {
      const readRows = streamReader(read, finish, contract, limits)
      return { encode, decode: (document) => rowsOf(document, readRows, { mediaType, limits }) }
    }
    return {
      encode,
      decode(document) {
        const isText = typeof document === 'string'
        const body = platform.toBuffer(isText ? platform.toBytes(document, 'utf8') : document)
        const context: ReadContext = { mediaType, limits, charset: isText ? 'utf-8' : undefined }
        const plain = read(body, context)
        return isThenable(plain) ? plain.then((settled) => finish(settled, context)) : finish(plain, context)
      },
    }
  } catch (error) {
    throw new BadSetup(`codec for ${format.name}: ${messageOf(error)}`, { cause: error })
  }
}
