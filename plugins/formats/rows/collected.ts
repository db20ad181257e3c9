// A `Streamed` list that is read as a whole document.
import { platform } from '#platform'
import { collect } from '../collect.js'
import type { ReadContext, Reader } from '../format.js'

/** Gives the rows of a document. `refuse` makes the error for a document that cannot be read. */
export type StreamReader = (
  chunks: AsyncIterable<Uint8Array>,
  context: ReadContext,
  refuse?: (error: Error) => Error,
) => AsyncIterable<unknown>

/** Makes the handler's value of a plain one. */
export type Finish = (plain: unknown, context: ReadContext) => unknown

/** Reads all of the document before it gives the first row. */
export function collectingReader(read: Reader, finish: Finish): StreamReader {
  return async function* (chunks, context, refuse) {
    const body = platform.toBuffer(await collect(chunks))
    try {
      yield* finish(await read(body, context), context) as AsyncIterable<unknown>
    } catch (error) {
      throw refuse?.(error as Error) ?? error
    }
  }
}
