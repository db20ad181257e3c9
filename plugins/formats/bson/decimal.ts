// BSON's 128-bit decimal. The library takes microseconds for each, so amounts of up to 15 digits are done here.
import { Decimal128 } from 'bson'
import { integerText } from '../../../schemas/values/scalars/fast-paths.js'
import { mismatch } from '../../../schemas/values/fault.js'

const BIAS = 6176
const WORD = 2 ** 32

/** Writes a decimal's plain value as 16 bytes. */
export function writeDecimal(text: string, target: DataView, at: number): void {
  const isNegative = text.charCodeAt(0) === 0x2d
  if (text.length > 15) {
    try {
      return new Uint8Array(target.buffer, target.byteOffset).set(Decimal128.fromString(text).bytes, at)
    } catch {
      throw mismatch("a number of at most 34 digits, which BSON's decimal holds", text)
    }
  }
  let coefficient = 0
  let scale = 0
  for (let index = isNegative ? 1 : 0; index < text.length; index++) {
    const digit = text.charCodeAt(index) - 0x30
    if (digit < 0) scale = text.length - index - 1
    else coefficient = coefficient * 10 + digit
  }
  target.setInt32(at, coefficient >>> 0, true)
  target.setInt32(at + 4, Math.floor(coefficient / WORD), true)
  target.setInt32(at + 8, 0, true)
  target.setInt32(at + 12, (isNegative ? 1 << 31 : 0) | ((BIAS - scale) << 17), true)
}

const wordAt = (bytes: Uint8Array, at: number): number =>
  (bytes[at] as number) |
  ((bytes[at + 1] as number) << 8) |
  ((bytes[at + 2] as number) << 16) |
  ((bytes[at + 3] as number) << 24)

/** What the library's `toString` gives for the decimal at an offset. */
export function decimalText(bytes: Uint8Array, at = 0): string {
  const top = wordAt(bytes, at + 12)
  const scale = BIAS - ((top >> 17) & 0x3fff)
  if (
    (top & 0x1ffff) !== 0 ||
    wordAt(bytes, at + 8) !== 0 ||
    wordAt(bytes, at + 4) >>> 21 !== 0 ||
    scale < 0 ||
    scale > 6
  )
    return new Decimal128(bytes.subarray(at, at + 16)).toString()
  const digits = integerText(wordAt(bytes, at + 4) * WORD + (wordAt(bytes, at) >>> 0)).padStart(scale + 1, '0')
  return `${top < 0 ? '-' : ''}${scale === 0 ? digits : `${digits.slice(0, -scale)}.${digits.slice(-scale)}`}`
}
