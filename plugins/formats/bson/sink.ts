// The bytes of one BSON document, as it is written.
import { Fault } from '../../../schemas/values/fault.js'
import { writeDecimal } from './decimal.js'

/** The byte in front of an element. */
export const TYPES = {
  double: 1,
  string: 2,
  document: 3,
  array: 4,
  binary: 5,
  boolean: 8,
  date: 9,
  null: 10,
  int32: 16,
  int64: 18,
  decimal: 19,
}

const WORD = 2 ** 32

/** An element's name in a form that is quick to copy: its bytes and a NUL, four to a number. */
export interface KnownName {
  words: Int32Array
  length: number
}

/** Prepares a member's name. Gives `undefined` for a name that BSON cannot carry. */
export function knownName(name: string): KnownName | undefined {
  if (/\0|\p{Cs}/u.test(name)) return undefined
  const bytes = Buffer.from(`${name}\0\0\0\0`)
  return {
    words: Int32Array.from({ length: bytes.length >> 2 }, (_, at) => bytes.readInt32LE(at * 4)),
    length: bytes.length - 3,
  }
}

const MOST_KEPT = 1 << 20
let spare: Sink | undefined

/** Gives a copy of what `write` writes. The memory that `write` writes to is used again for the next document. */
export function written(write: (sink: Sink) => void): Uint8Array {
  const sink = spare ?? new Sink()
  spare = undefined
  sink.length = 0
  write(sink)
  if (sink.bytes.length <= MOST_KEPT) spare = sink
  const result = Buffer.allocUnsafe(sink.length)
  sink.bytes.copy(result, 0, 0, sink.length)
  return result
}

/** Each method for a value writes it and gives its type. */
export class Sink {
  bytes = Buffer.allocUnsafeSlow(4096)
  length = 0
  private view = new DataView(this.bytes.buffer)

  /** Starts a document or an array. Gives the place for `close`. */
  open(): number {
    return this.reserve(4)
  }

  close(start: number): void {
    const at = this.reserve(1)
    this.bytes[at] = 0
    this.view.setInt32(start, this.length - start, true)
  }

  /** Starts an element. Gives the place for `type`, which is known only once the value has been written. */
  name(key: string): number {
    const at = this.reserve(1)
    if (this.text(key)) throw new Fault('value', 'has a NUL in its name, which BSON cannot carry')
    return at
  }

  /** As `name`, for a member of the contract. */
  known({ words, length }: KnownName): number {
    const at = this.reserve(1 + words.length * 4)
    for (let index = 0; index < words.length; index++)
      this.view.setInt32(at + 1 + index * 4, words[index] as number, true)
    this.length = at + 1 + length
    return at
  }

  type(at: number, type: number): void {
    this.bytes[at] = type
  }

  string(value: string): number {
    const at = this.reserve(4)
    this.text(value)
    this.view.setInt32(at, this.length - at - 4, true)
    return TYPES.string
  }

  boolean(value: boolean): number {
    const at = this.reserve(1)
    this.bytes[at] = Number(value)
    return TYPES.boolean
  }

  int32(value: number): number {
    const at = this.reserve(4)
    this.view.setInt32(at, value, true)
    return TYPES.int32
  }

  /** A safe integer in 64 bits, which a date's milliseconds are too. */
  long(value: number, type = TYPES.int64): number {
    this.int32(value | 0)
    this.int32(Math.floor(value / WORD))
    return type
  }

  bigint(value: bigint): number {
    const at = this.reserve(8)
    this.view.setBigInt64(at, value, true)
    return TYPES.int64
  }

  double(value: number): number {
    const at = this.reserve(8)
    this.view.setFloat64(at, value, true)
    return TYPES.double
  }

  decimal(digits: string): number {
    const at = this.reserve(16)
    writeDecimal(digits, this.view, at)
    return TYPES.decimal
  }

  binary(value: Uint8Array): number {
    this.int32(value.length)
    const at = this.reserve(1 + value.length)
    this.bytes[at] = 0
    this.bytes.set(value, at + 1)
    return TYPES.binary
  }

  /** Writes UTF-8 and a NUL. Gives whether the text has a NUL of its own. */
  private text(value: string): boolean {
    const start = this.reserve(value.length + 1)
    const { bytes } = this
    let at = 0
    // A call into Node costs as much as copying a few dozen characters.
    for (let code; value.length < 40 && at < value.length && (code = value.charCodeAt(at)) > 0 && code < 128; at++)
      bytes[start + at] = code
    bytes[start + at] = 0
    if (at === value.length) return false
    if (/\p{Cs}/u.test(value)) throw new Fault('value', 'holds half of a surrogate pair, which UTF-8 cannot carry')
    this.reserve(Buffer.byteLength(value) - value.length)
    this.bytes[start + this.bytes.write(value, start)] = 0
    return value.includes('\0')
  }

  private reserve(count: number): number {
    const at = this.length
    if ((this.length += count) > this.bytes.length) {
      const larger = Buffer.allocUnsafeSlow(Math.max(this.length, this.bytes.length * 4))
      this.bytes.copy(larger, 0, 0, at)
      this.bytes = larger
      this.view = new DataView(larger.buffer)
    }
    return at
  }
}
