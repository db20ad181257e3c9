// A list that a handler gives as an async iterable.
import { Readable } from 'node:stream'
import type { FastifyBaseLogger } from 'fastify'
import { Unwritable } from '../../formats/errors.js'
import type { ListFrame } from '../../formats/format.js'

const CHUNK_LENGTH = 16 * 1024

/** All rows as an array. It throws if the client leaves first. */
export async function collect(rows: AsyncIterable<unknown>, isAbandoned: () => boolean): Promise<unknown[]> {
  const all: unknown[] = []
  for await (const row of rows) {
    if (isAbandoned()) throw new Error('the client left before the list was whole')
    all.push(row)
  }
  return all
}

/** The body of a reply to HEAD. Rows that nobody will read still hold a cursor or a file, so they are closed. */
export function discard(rows: AsyncIterable<unknown>, log: FastifyBaseLogger): Readable {
  const onError = (error: unknown): void => log.warn({ err: error }, 'a list failed to close')
  if (rows instanceof Readable) rows.destroy()
  else Promise.resolve(rows[Symbol.asyncIterator]().return?.()).catch(onError)
  return Readable.from([], { objectMode: false })
}

/** A stream's first chunk, and all of its chunks. */
export async function peek(stream: Readable): Promise<{ first: unknown; rows: AsyncIterable<unknown> }> {
  const iterator = stream[Symbol.asyncIterator]() as AsyncIterator<unknown>
  const head = [await iterator.next()]
  const rows: AsyncIterableIterator<unknown> = {
    [Symbol.asyncIterator]: () => rows,
    next: async () => head.pop() ?? iterator.next(),
    return: () => {
      stream.destroy()
      return Promise.resolve({ done: true, value: undefined })
    },
  }
  return { first: head[0]?.value, rows }
}

/**
 * The text of a list, written as its rows come. Nothing is sent before the first row, so an early failure is still an
 * ordinary error reply. A later one destroys the stream before the list is closed.
 */
export class RowStream extends Readable {
  readonly #rows: AsyncIterator<unknown>
  readonly #frame: ListFrame
  readonly #writeList: (rows: unknown[]) => string
  #started = false
  #finished = false
  #pulling = false
  #wanted = false
  #pending = ''
  #flushing?: NodeJS.Immediate

  constructor(rows: AsyncIterable<unknown>, frame: ListFrame, writeList: (rows: unknown[]) => string) {
    super()
    this.#rows = rows[Symbol.asyncIterator]()
    this.#frame = frame
    this.#writeList = writeList
  }

  override _read(): void {
    this.#wanted = true
    if (!this.#pulling) this.#pull().catch((error: unknown) => this.destroy(error as Error))
  }

  override _destroy(error: Error | null, callback: (error: Error | null) => void): void {
    clearImmediate(this.#flushing)
    // Not awaited: a generator that is waiting for its next row returns only when that comes.
    if (!this.#finished) Promise.resolve(this.#rows.return?.()).catch(() => undefined)
    callback(error)
  }

  async #pull(): Promise<void> {
    const { open, separator, close } = this.#frame
    this.#pulling = true
    while (this.#wanted && !this.destroyed) {
      const row = await this.#rows.next()
      if (this.destroyed) return
      if (row.done) {
        this.#finished = true
        this.#pending += this.#started ? close : this.#writeList([])
        this.#flush()
        this.push(null)
        return
      }
      const list = this.#writeList([row.value])
      // The app's own serializer may put anything around a list.
      if (!list.startsWith(open) || !list.endsWith(close))
        throw new Unwritable('a list cannot be streamed through this serializer')
      const item = list.slice(open.length, list.length - close.length)
      this.#pending += (this.#started ? separator : open) + item
      this.#started = true
      // Rows that come fast share a chunk; a slow source's go out as soon as it pauses.
      if (this.#pending.length < CHUNK_LENGTH) this.#flushing ??= setImmediate(() => this.#flush())
      else {
        this.#flush()
        // A source that never waits would otherwise keep the event loop to itself.
        await new Promise(setImmediate)
      }
    }
    this.#pulling = false
  }

  #flush(): void {
    clearImmediate(this.#flushing)
    this.#flushing = undefined
    const chunk = this.#pending
    this.#pending = ''
    if (chunk !== '' && !this.push(chunk)) this.#wanted = false
  }
}
