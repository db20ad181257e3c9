// A `Streamed` list as its reader gets it. Bytes are taken from the source only when no row is waiting.
import type { ListContract } from '../../../schemas/contract/contract.js'
import { Fault, withPathStep } from '../../../schemas/values/fault.js'
import type { Limits } from '../../../schemas/values/limits.js'
import { isThenable } from '../../../schemas/values/objects.js'
import { checkThenDecode } from '../../../schemas/values/walk/checked.js'
import { checkCount } from '../../../schemas/values/walk/rows.js'
import { readError } from '../errors.js'
import type { ReadContext } from '../format.js'
import { RowParser } from './parser.js'
import { locator, type RowReader } from './reader.js'

/** From a plain row to the final one, at once or as a promise. It throws an error whose path starts at the index. */
export type FinishRow = (row: unknown, index: number, context: ReadContext) => unknown

/** How one list is read. */
export interface RowSource {
  chunks: AsyncIterable<Uint8Array>
  reader: RowReader
  list: ListContract
  context: ReadContext
  finish: FinishRow
  /** Makes the caller's error of one that is about the document. */
  refuse?: (error: Error) => Error
}

type Step = IteratorResult<unknown, undefined>
const DONE: Step = { done: true, value: undefined }
/** A larger chunk is read in pieces, so that few rows wait. */
const PIECE = 2 ** 15
const NOTHING = new Uint8Array(0)

/** The rows of one document. They can be read once. */
export class IncomingRows implements AsyncIterableIterator<unknown> {
  finish: FinishRow
  readonly #source: RowSource
  readonly #parser: RowParser
  #chunks?: AsyncIterator<Uint8Array>
  #rest: Uint8Array = NOTHING
  /** The next row of the parser's batch. */
  #at = 0
  #hasEnded = false
  /** It is thrown after the rows that wait, and again at each later call. */
  #failure?: { error: unknown }
  #busy?: Promise<unknown>

  constructor(source: RowSource) {
    this.#source = source
    this.finish = source.finish
    this.#parser = new RowParser(source.reader, source.context)
    source.context.locate = locator(source.reader, this.#parser.rows)
  }

  [Symbol.asyncIterator](): this {
    return this
  }

  next(): Promise<Step> {
    if (this.#busy) return this.#busy.then(() => this.next())
    const step = this.#at < this.#parser.rows.values.length ? this.#take() : this.#fill()
    if (!(step instanceof Promise)) return Promise.resolve(step)
    const free = (): void => (this.#busy = undefined)
    this.#busy = step.then(free, free)
    return step
  }

  /** Releases the source. Rows that were left must not look like the end of the list, so a later `next` throws. */
  return(): Promise<Step> {
    if (!this.#hasEnded || this.#at < this.#parser.rows.values.length)
      this.#fail(new Error('the rows of a Streamed list can be read only once'))
    return Promise.resolve(DONE)
  }

  #take(): Step | Promise<Step> {
    const { rows } = this.#parser
    const index = rows.first + this.#at
    try {
      checkCount(this.#source.list, index + 1, false)
      const value = this.finish(rows.values[this.#at++], index, this.#source.context)
      if (!isThenable(value)) return { done: false, value }
      return Promise.resolve(value).then((value) => ({ done: false, value }), this.#reject)
    } catch (error) {
      return this.#reject(error)
    }
  }

  readonly #reject = (error: unknown): Promise<never> => {
    // Any other error is the app's own, such as one of an async validator.
    const refusal = error instanceof Fault || 'statusCode' in Object(error) ? this.#refusal(error) : error
    this.#failure = undefined
    this.#fail(refusal)
    return Promise.reject(refusal as Error)
  }

  async #fill(): Promise<Step> {
    const { rows } = this.#parser
    while (this.#at >= rows.values.length) {
      rows.clear()
      this.#at = 0
      if (this.#failure) throw this.#failure.error
      if (this.#hasEnded) return DONE
      try {
        this.#read(this.#rest.length > 0 ? this.#rest : await this.#nextChunk())
      } catch (error) {
        this.#stop(error)
      }
    }
    return this.#take()
  }

  async #nextChunk(): Promise<Uint8Array | undefined> {
    const step = await (this.#chunks ??= this.#source.chunks[Symbol.asyncIterator]()).next()
    return step.done ? undefined : step.value
  }

  /** No chunk is the end of the document. */
  #read(chunk: Uint8Array | undefined): void {
    if (this.#failure) return
    this.#rest = chunk?.subarray(PIECE) ?? NOTHING
    try {
      this.#parser.push(chunk?.subarray(0, PIECE) ?? NOTHING, !chunk)
      if (!chunk) checkCount(this.#source.list, this.#parser.rows.count, true)
      this.#hasEnded = !chunk
    } catch (error) {
      throw this.#refusal(error)
    }
  }

  #refusal(error: unknown): Error {
    if (error instanceof Fault) error.place ??= this.#source.context.locate?.(error.path.map(String))
    const refusal = readError(error, 'body')
    return this.#source.refuse?.(refusal) ?? refusal
  }

  /** Drops the rows that wait too. */
  #fail(error: unknown): void {
    this.#at = this.#parser.rows.values.length
    this.#stop(error)
  }

  #stop(error: unknown): void {
    this.#failure ??= { error }
    this.#chunks ??= this.#source.chunks[Symbol.asyncIterator]()
    Promise.resolve(this.#chunks.return?.()).catch(() => undefined)
  }
}

/** Finishes rows where there is no validator: checked, with defaults, decoded. */
export function checkingRowDecoder({ item }: ListContract, limits: Limits): FinishRow {
  const decode = checkThenDecode(item, limits)
  return (row, index) => {
    try {
      return decode(row)
    } catch (error) {
      throw withPathStep(error, index)
    }
  }
}
