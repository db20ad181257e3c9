// The usual dates and numbers, read and written by arithmetic, at up to ten times the speed of JavaScript's own ways.
import { DAY, EPOCH, ERA, daysInMonth, daysOf } from './calendar.js'

const ZERO = 0x30
const DASH = 0x2d
const COLON = 0x3a
const DOT = 0x2e
/** The number that two digits spell; negative if they are not digits. The text must be long enough. */
export function twoDigits(text: string, at: number): number {
  const tens = text.charCodeAt(at) - ZERO
  const ones = text.charCodeAt(at + 1) - ZERO
  return tens >>> 0 < 10 && ones >>> 0 < 10 ? tens * 10 + ones : -1e6
}

/** The time of a plain value, such as `2024-02-29T12:00:00.000Z`; NaN for any other spelling. */
export function fromCanonical(text: string): number {
  if (text.length !== 24 || text.charCodeAt(23) !== 0x5a || text.charCodeAt(19) !== DOT) return NaN
  const year = twoDigits(text, 0) * 100 + twoDigits(text, 2)
  const month = twoDigits(text, 5)
  const day = twoDigits(text, 8)
  const hour = twoDigits(text, 11)
  const minute = twoDigits(text, 14)
  const second = twoDigits(text, 17)
  const last = text.charCodeAt(22) - ZERO
  const milliseconds = twoDigits(text, 20) * 10 + last
  const otherMarks =
    (text.charCodeAt(4) ^ DASH) |
    (text.charCodeAt(7) ^ DASH) |
    (text.charCodeAt(10) ^ 0x54) |
    (text.charCodeAt(13) ^ COLON) |
    (text.charCodeAt(16) ^ COLON)
  if (otherMarks !== 0 || (year | hour | minute | second | milliseconds) < 0 || last >>> 0 > 9) return NaN
  if (month < 1 || month > 12 || day < 1 || (day > 28 && day > daysInMonth(year, month))) return NaN
  if (hour > 23 || minute > 59 || second > 59) return NaN
  return daysOf(year, month, day) * DAY + ((hour * 60 + minute) * 60 + second) * 1000 + milliseconds
}

const tens = (value: number): number => ZERO + ((value / 10) | 0)
const ones = (value: number): number => ZERO + (value % 10)

/** What `toISOString` gives for a valid time. */
export function isoText(time: number): string {
  const days = Math.floor(time / DAY)
  const ofDay = (time - days * DAY) | 0
  const era = Math.floor((days + EPOCH) / ERA)
  const dayOfEra = (days + EPOCH - era * ERA) | 0
  const leapDays = ((dayOfEra / 1460) | 0) - ((dayOfEra / 36_524) | 0) + ((dayOfEra / (ERA - 1)) | 0)
  const yearOfEra = ((dayOfEra - leapDays) / 365) | 0
  const dayOfYear = dayOfEra - (yearOfEra * 365 + (yearOfEra >> 2) - ((yearOfEra / 100) | 0))
  const fromMarch = ((5 * dayOfYear + 2) / 153) | 0
  const day = dayOfYear - (((153 * fromMarch + 2) / 5) | 0) + 1
  const month = fromMarch < 10 ? fromMarch + 3 : fromMarch - 9
  const year = (era * 400 + yearOfEra + (month <= 2 ? 1 : 0)) | 0
  // These years have a sign and six digits.
  if (year < 0 || year > 9999) return new Date(time).toISOString()
  const century = (year / 100) | 0
  const hour = (ofDay / 3_600_000) | 0
  const minute = ((ofDay / 60_000) | 0) % 60
  const second = ((ofDay / 1000) | 0) % 60
  const rest = ofDay % 1000
  // prettier-ignore
  return String.fromCharCode(
    tens(century), ones(century), tens(year % 100), ones(year), DASH, tens(month), ones(month), DASH, tens(day), ones(day),
    0x54, tens(hour), ones(hour), COLON, tens(minute), ones(minute), COLON, tens(second), ones(second),
    DOT, ZERO + ((rest / 100) | 0), tens(rest % 100), ones(rest), 0x5a,
  )
}

/** Those that a number holds exactly. */
export const POWERS_OF_TEN = Array.from({ length: 16 }, (_, power) => Number(`1e${power}`))
const CENTS = Array.from({ length: 100 }, (_, cents) => String(cents / 100).slice(1))

/**
 * Reads the usual number, of at most 15 digits and no sign, several times as fast as a pattern and `Number`.
 * The digits and the power of ten are both exact, so their quotient is the correctly rounded value.
 */
export function shortNumber(text: string, mayHavePoint: boolean): number | undefined {
  const { length } = text
  if (length === 0 || length > 15) return undefined
  let digits = 0
  let point = -1
  for (let at = 0; at < length; at++) {
    const digit = text.charCodeAt(at) - 0x30
    if (digit >= 0 && digit <= 9) digits = digits * 10 + digit
    else if (digit === -2 && mayHavePoint && point < 0 && at > 0) point = at
    else return undefined
  }
  return point < 0 ? digits : digits / (POWERS_OF_TEN[length - point - 1] as number)
}

/** A safe integer's digits. V8 prints one beyond 2^31 as it does a fraction, which is slow, so it is split. */
export function integerText(value: number): string {
  if (value < 2 ** 31 || value >= 1e15) return `${value}`
  const high = Math.floor(value / 1e8)
  const low = `${(value - high * 1e8) | 0}`
  return `${high | 0}${low.length === 8 ? low : low.padStart(8, '0')}`
}

/** Printing a fraction is slow, and most are amounts. This gives the same digits for those. */
export function amountText(value: number): string | undefined {
  const cents = Math.round(value * 100)
  return cents > 0 && cents < 2 ** 30 && cents / 100 === value
    ? `${(cents / 100) | 0}${CENTS[(cents | 0) % 100]}`
    : undefined
}

/** A bigint's digits. V8 prints a small number much faster. */
export function bigintText(value: bigint): string {
  const number = Number(value)
  return (number | 0) === number ? `${number | 0}` : `${value}`
}
