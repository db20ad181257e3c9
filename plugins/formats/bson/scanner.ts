// The elements of a BSON document, for its fast path.
import { isoText } from '../../../schemas/values/scalars/dates.js'
import { integerText } from '../../../schemas/values/scalars/fast-paths.js'
import { ByteSource, giveUp } from '../fast-path.js'
import { LONGEST_SHORT_TEXT } from '../short-text.js'
import { decimalText } from './decimal.js'
import { TYPES } from './sink.js'

const WORD = 2 ** 32
const LATEST_DATE = 8.64e15

/** Each method for a value gets the element's type, and gives up if the value has another type. */
export class BsonScanner extends ByteSource {
  /** Starts a document or an array. Gives the place of its last byte. */
  open(depth: number): number {
    const size = this.view.getInt32(this.pass(4), true)
    const end = this.at + size - 5
    return size < 5 || this.bytes[end] !== 0 || depth > this.limits.depth ? giveUp() : end
  }

  close(end: number): void {
    if (this.at++ !== end) giveUp()
  }

  /** Passes the name of an array's item. Gives the item's type. */
  item(index: number): number {
    const { bytes, at: start } = this
    let at = start + 1
    let given = 0
    for (let digit; (digit = (bytes[at] as number) - 0x30) >= 0 && digit <= 9; at++) given = given * 10 + digit
    const isUsual = index === 0 ? at === start + 2 : bytes[start + 1] !== 0x30
    if (given !== index || !isUsual || bytes[at] !== 0 || index >= this.limits.items) giveUp()
    this.at = at + 1
    return bytes[start] as number
  }

  boolean(type: number): boolean {
    const byte = this.view.getUint8(this.pass(1))
    return type !== TYPES.boolean || byte > 1 ? giveUp() : byte === 1
  }

  number(type: number): number {
    if (type === TYPES.int32) return this.view.getInt32(this.pass(4), true)
    const value = type === TYPES.double ? this.view.getFloat64(this.pass(8), true) : this.long()
    return (type === TYPES.double ? Number.isFinite(value) : type === TYPES.int64 && Number.isSafeInteger(value))
      ? value
      : giveUp()
  }

  /** A whole number's text. */
  digits(type: number): string {
    const value = type === TYPES.int64 ? this.long() : type === TYPES.int32 ? this.number(type) : giveUp()
    if (!Number.isSafeInteger(value)) return `${this.view.getBigInt64(this.at - 8, true)}`
    return value < 0 ? `-${integerText(-value)}` : integerText(value)
  }

  decimal(type: number): string {
    const at = this.pass(16)
    return type !== TYPES.decimal || this.at > this.end ? giveUp() : decimalText(this.bytes, at)
  }

  date(type: number): string {
    const time = this.long()
    return type !== TYPES.date || Math.abs(time) > LATEST_DATE ? giveUp() : isoText(time)
  }

  string(type: number): string {
    const { bytes } = this
    const length = this.view.getInt32(this.pass(4), true) - 1
    const start = this.pass(length + 1)
    if (type !== TYPES.string || length < 0 || bytes[start + length] !== 0) giveUp()
    // A byte-order mark is left to the library.
    if (bytes[start] === 0xef) giveUp()
    let bits = length > LONGEST_SHORT_TEXT ? 0x80 : 0
    for (let at = start; bits < 0x80 && at < start + length; at++) bits |= bytes[at] as number
    return this.textOf(start, start + length, bits < 0x80)
  }

  binary(type: number): Uint8Array {
    const length = this.view.getInt32(this.pass(4), true)
    const start = this.pass(length + 1) + 1
    if (type !== TYPES.binary || length < 0 || this.at > this.end || this.bytes[start - 1] !== 0) giveUp()
    return this.bytes.subarray(start, this.at)
  }

  /** 64 bits, which are rounded if they are no safe integer. */
  private long(): number {
    const at = this.pass(8)
    return this.view.getInt32(at + 4, true) * WORD + this.view.getUint32(at, true)
  }

  private pass(count: number): number {
    return (this.at += count) - count
  }
}
