// Numbers as .NET prints them. The common ones are written without a string or a BigInt.
import type { Input } from './input.js'
import type { Output } from './output.js'
import * as records from './records.js'

const { Char } = records

/** The two digits of each number below 100, the first in the low byte. */
const PAIRS = Uint16Array.from({ length: 100 }, (_, n) => 0x3030 + Math.floor(n / 10) + ((n % 10) << 8))
const POWERS = Int32Array.from({ length: 10 }, (_, n) => 10 ** n)

/** A character and the two digits of a number below 100, as a word. */
export function marked(mark: number, value: number): number {
  return mark | ((PAIRS[value] as number) << 8)
}

/** The four digits of a number below 10,000, the first in the low byte. */
export function fourDigits(value: number): number {
  const high = (value * 5243) >> 19
  return (PAIRS[high] as number) | ((PAIRS[value - high * 100] as number) << 16)
}

/** Writes a number below 10,000 without leading zeros. */
function putLeading(view: DataView, at: number, value: number): number {
  const zeros = value < 100 ? (value < 10 ? 3 : 2) : value < 1000 ? 1 : 0
  view.setInt32(at, fourDigits(value) >> (8 * zeros), true)
  return at + 4 - zeros
}

function putEight(view: DataView, at: number, value: number): number {
  const high = (value / 10_000) | 0
  view.setInt32(at, fourDigits(high), true)
  view.setInt32(at + 4, fourDigits(value - high * 10_000), true)
  return at + 8
}

/** Writes a number below 100,000,000. */
function putSmall(view: DataView, at: number, value: number): number {
  if (value < 10_000) return putLeading(view, at, value)
  const high = (value / 10_000) | 0
  const next = putLeading(view, at, high)
  view.setInt32(next, fourDigits(value - high * 10_000), true)
  return next + 4
}

/** Writes the unsigned number that has these two halves. */
export function putUnsigned(output: Output, high: number, low: number): void {
  const { view, at } = output
  if (high === 0 && low >= 0 && low < 1e8) {
    output.at = putSmall(view, at, low)
    return
  }
  // A double's quotient is off by one at most, and the remainder is exact in 32 bits.
  let upper = Math.floor(((high >>> 0) * 4294967296 + (low >>> 0)) * 1e-8)
  let rest = (low - Math.imul(upper, 1e8)) | 0
  if (rest < 0 || rest >= 1e8) {
    upper += rest < 0 ? -1 : 1
    rest += rest < 0 ? 1e8 : -1e8
  }
  const top = (upper / 1e8) | 0
  const middle = (upper - top * 1e8) | 0
  const next = top === 0 ? putSmall(view, at, middle) : putEight(view, putLeading(view, at, top), middle)
  output.at = putEight(view, next, rest)
}

/** Writes the signed number that has these two halves. */
export function putSigned(output: Output, high: number, low: number): void {
  if (high < 0) {
    output.byte(Char.Minus)
    high = low === 0 ? -high | 0 : ~high
    low = -low | 0
  }
  putUnsigned(output, high, low)
}

/** Writes `digits / 10 ** scale` with all its places. `digits` has 31 bits, and `scale` is 9 at most. */
function putScaled(output: Output, digits: number, scale: number): void {
  const power = POWERS[scale] as number
  const whole = (digits / power) | 0
  putUnsigned(output, 0, whole)
  if (scale === 0) return
  // A leading one keeps the fraction's zeros, and the point takes its place.
  const point = output.at
  putUnsigned(output, 0, (power + digits - whole * power) | 0)
  output.bytes[point] = Char.Point
}

/** Reads a decimal: a scale, a sign and 96 bits. Trailing zeros are part of the value. */
export function putDecimal(output: Output, input: Input): void {
  const { view } = input
  const at = input.take(16)
  const flags = view.getInt32(at, true)
  const scale = (flags >> 16) & 0xff
  if (scale > 28 || (flags & 0x7f00ffff) !== 0) throw input.malformed('a decimal has a wrong scale or sign', at)
  const low = view.getInt32(at + 8, true)
  const upper = view.getInt32(at + 4, true) | view.getInt32(at + 12, true)
  if (flags < 0 && (upper | low) !== 0) output.byte(Char.Minus)
  if (upper === 0 && low >= 0 && scale <= 9) putScaled(output, low, scale)
  else output.ascii(longDecimalText(view, at, scale))
}

function longDecimalText(view: DataView, at: number, scale: number): string {
  const whole = (BigInt(view.getUint32(at + 4, true)) << 64n) | view.getBigUint64(at + 8, true)
  const digits = String(whole).padStart(scale + 1, '0')
  return scale === 0 ? digits : `${digits.slice(0, -scale)}.${digits.slice(-scale)}`
}

/** The shortest digits, with an exponent if the number is small, or has more than `places` before the point. */
function floatingText(value: number, places: number): string {
  if (!Number.isFinite(value)) return value > 0 ? 'INF' : value < 0 ? '-INF' : 'NaN'
  if (value === 0) return Object.is(value, -0) ? '-0' : '0'
  const size = Math.abs(value)
  if (size >= 1e-4 && size < 10 ** places) return String(value)
  const [digits, exponent] = value.toExponential().split('e') as [string, string]
  return `${digits}E${exponent[0]}${exponent.slice(1).padStart(2, '0')}`
}

/** Writes a double. */
export function putDouble(output: Output, value: number): void {
  // Prices and measures have few places.
  const size = Math.abs(value)
  let digits = Math.round(size * 10_000) | 0
  if (digits <= 0 || digits / 10_000 !== size) return output.ascii(floatingText(value, 15))
  let scale = 4
  for (; scale > 0 && digits % 10 === 0; scale--) digits = (digits / 10) | 0
  if (value < 0) output.byte(Char.Minus)
  putScaled(output, digits, scale)
}

/**
 * Writes a float, with the fewest digits that give it back. But WCF also sends a double as a float when no bit is lost,
 * and 1234567.125 must not become 1234567.1. So where the float needs more than its six sure digits and the exact
 * value is a short double, that is written: it is right for both types.
 */
export function putFloat(output: Output, value: number): void {
  if (value === 0 || !Number.isFinite(value)) return output.ascii(floatingText(value, 7))
  for (let precision = 6; ; precision++) {
    const rounded = Number(value.toPrecision(precision))
    if (Math.fround(rounded) === value) return output.ascii(floatingText(rounded, 7))
    if (precision === 6 && Number(value.toPrecision(15)) === value) return putDouble(output, value)
  }
}
