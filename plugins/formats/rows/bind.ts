// A `Streamed` list from a stream of bytes, in any format and without a validator.
import { platform } from '#platform'
import type { ListContract } from '../../../schemas/contract/contract.js'
import type { Limits } from '../../../schemas/values/limits.js'
import { lazy } from '../../../schemas/values/objects.js'
import { collect } from '../collect.js'
import type { ReadContext, Reader } from '../format.js'
import { rowReaderOf } from './reader.js'
import { IncomingRows, checkingRowDecoder, type RowSource } from './stream.js'

/** Gives the rows of a document. */
export type StreamReader = (
  chunks: AsyncIterable<Uint8Array>,
  context: ReadContext,
  refuse?: RowSource['refuse'],
) => AsyncIterable<unknown>

/** `read` is the list's bound reader. If its format has no row reader, the document is read whole and given to `finish`. */
export function streamReader(
  read: Reader,
  list: ListContract,
  limits: Limits,
  finish: (plain: unknown, context: ReadContext) => unknown,
): StreamReader {
  const [reader, finishRow] = [rowReaderOf(read), lazy(() => checkingRowDecoder(list, limits))]
  if (reader)
    return (chunks, context, refuse) =>
      new IncomingRows({ chunks, reader: reader(), list, context, finish: finishRow(), refuse })
  return async function* (chunks, context, refuse) {
    const body = platform.toBuffer(await collect(chunks))
    try {
      yield* finish(await read(body, context), context) as AsyncIterable<unknown>
    } catch (error) {
      throw refuse?.(error as Error) ?? error
    }
  }
}
