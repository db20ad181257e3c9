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

/** Each method for a value writes it and gives its type. */
export class Sink {
  private bytes = Buffer.allocUnsafe(2000)
  private length = 0

  /** A copy of what has been written, with nothing else in its memory. */
  result(): Uint8Array {
    return Buffer.from(this.bytes.subarray(0, this.length))
  }

  /** Starts a document or an array. Gives the place for `close`. */
  open(): number {
    return this.reserve(4)
  }

  close(start: number): void {
    const at = this.reserve(1)
    this.bytes[at] = 0
    this.bytes.writeInt32LE(this.length - start, start)
  }

  /** Starts an element. Gives the place for `type`, which is known only once the value has been written. */
  name(key: string): number {
    const at = this.reserve(1)
    if (this.text(key)) throw new Fault('value', 'has a NUL in its name, which BSON cannot carry')
    return at
  }

  type(at: number, type: number): void {
    this.bytes[at] = type
  }

  string(value: string): number {
    const at = this.reserve(4)
    this.text(value)
    this.bytes.writeInt32LE(this.length - at - 4, at)
    return TYPES.string
  }

  boolean(value: boolean): number {
    const at = this.reserve(1)
    this.bytes[at] = Number(value)
    return TYPES.boolean
  }

  int32(value: number): number {
    const at = this.reserve(4)
    this.bytes.writeInt32LE(value, at)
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
    this.bytes.writeBigInt64LE(value, at)
    return TYPES.int64
  }

  double(value: number): number {
    const at = this.reserve(8)
    this.bytes.writeDoubleLE(value, at)
    return TYPES.double
  }

  decimal(digits: string): number {
    const at = this.reserve(16)
    writeDecimal(digits, this.bytes, at)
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
      const larger = Buffer.allocUnsafe(Math.max(this.length, this.bytes.length * 4))
      this.bytes.copy(larger, 0, 0, at)
      this.bytes = larger
    }
    return at
  }
}
