// Feeds a row reader with chunks of bytes. The reader never sees more than the limit of a row that is not complete.
import { Fault } from '../../../schemas/values/fault.js'
import { DEFAULT_LIMITS } from '../../../schemas/values/limits.js'
import { withinLimit } from '../../../schemas/values/unions/backtracking.js'
import { InvalidBytes } from '../charset.js'
import type { ReadContext } from '../format.js'
import { RowBatch, type ParseRows, type RowReader } from './reader.js'
import { ChunkDecoder } from './text.js'

/** A row that comes in many small chunks is scanned at most this many times its length, and this much more. */
const [RESCANS, ALLOWANCE] = [64, 2 ** 16]

/** Reads one document. */
export class RowParser {
  readonly rows = new RowBatch()
  readonly #parse: ParseRows
  readonly #decoder: ChunkDecoder
  readonly #limit: number
  #pending = ''
  /** The characters that were scanned since the last row. */
  #spent = 0
  #measure?: Uint8Array

  constructor(reader: RowReader, context: ReadContext) {
    const parse = reader.start(context, this.rows)
    this.#parse = (text, isLast) => withinLimit(context.limits, text.length, () => parse(text, isLast))
    this.#decoder = new ChunkDecoder(context, reader.charset, (text) => (this.#pending += text))
    this.#limit = context.limits.rowSize ?? DEFAULT_LIMITS.rowSize
  }

  /** Adds to `rows`. If it throws, the rows before the fault have been added. */
  push(chunk: Uint8Array, isLast: boolean): void {
    try {
      this.#decoder.push(chunk, isLast)
    } catch (error) {
      this.#read(false)
      if (error instanceof InvalidBytes) [error.place] = [undefined, error.path.push(this.rows.count)]
      throw error
    }
    const { length } = this.#pending
    if (isLast || length > this.#limit || this.#spent <= RESCANS * length + ALLOWANCE) this.#read(isLast)
    if (this.#decoder.waiting > this.#limit) throw this.#tooLarge()
  }

  #read(isLast: boolean): void {
    const text = this.#pending
    for (let at = 0, rest = ''; ;) {
      const window = this.#fitting(rest + text.slice(at, at + this.#limit))
      at += window.length - rest.length
      if (window.length <= rest.length && at < text.length) throw this.#tooLarge()
      rest = this.#parse(window, isLast && at === text.length)
      this.#spent = rest.length < window.length ? 0 : this.#spent + window.length
      if (at === text.length) return void (this.#pending = rest)
    }
  }

  /** As much of the text as is within the limit, in UTF-8. */
  #fitting(text: string): string {
    if (text.length * 3 <= this.#limit) return text
    return text.slice(0, new TextEncoder().encodeInto(text, (this.#measure ??= new Uint8Array(this.#limit))).read)
  }

  #tooLarge(): Fault {
    const fault = new Fault('size', `is larger than limits.rowSize, ${this.#limit} bytes`)
    fault.path.push(this.rows.count)
    return fault
  }
}
