// Instants as text, by arithmetic: `Date`'s own parser and `toISOString` cost ten times as much.

const DAY = 86_400_000
const LATEST = 8.64e15
/** The days from 0000-03-01 to 1970-01-01, and in 400 years. */
const EPOCH = 719_468
const ERA = 146_097
const ZERO = 0x30
const DASH = 0x2d
const PLUS = 0x2b
const COLON = 0x3a
const DOT = 0x2e
const CANONICAL = Uint8Array.from('0000-00-00T00:00:00.000Z', (character) => character.charCodeAt(0))
// The offset says where the sender was; the milliseconds are UTC already.
const WCF = /^\\?\/Date\(-?\d{1,16}(?:[+-]\d{4})?\)\\?\/$/

/** Whether it is a `Date` that has a time. */
export function isValidDate(value: unknown): value is Date {
  return value instanceof Date && !Number.isNaN(value.getTime())
}

/** The code at an offset, or -1 past the end, where `charCodeAt` would leave the compiler's fast path. */
const codeAt = (text: string, at: number): number => (at < text.length ? text.charCodeAt(at) : -1)

/** The number that two digits spell; negative if they are not digits. */
function pair(text: string, at: number): number {
  if (at + 1 >= text.length) return -1e6
  const tens = text.charCodeAt(at) - ZERO
  const ones = text.charCodeAt(at + 1) - ZERO
  return tens >>> 0 < 10 && ones >>> 0 < 10 ? tens * 10 + ones : -1e6
}

function daysInMonth(year: number, month: number): number {
  if (month !== 2) return 30 + ((month + (month >> 3)) & 1)
  return year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0) ? 29 : 28
}

/** Days since 1970. Years are counted from March, so that the leap day comes last. */
function daysOf(year: number, month: number, day: number): number {
  const shifted = month > 2 ? year : year - 1
  const era = Math.floor(shifted / 400)
  const yearOfEra = shifted - era * 400
  const dayOfYear = (((153 * (month > 2 ? month - 3 : month + 9) + 2) / 5) | 0) + day - 1
  return era * ERA + yearOfEra * 365 + (yearOfEra >> 2) - ((yearOfEra / 100) | 0) + dayOfYear - EPOCH
}

/** The offset from UTC, in minutes, that the text ends with. */
function zoneAt(text: string, at: number): number {
  const rest = text.length - at
  const sign = codeAt(text, at)
  if (rest === 0 || (rest === 1 && (sign | 0x20) === 0x7a)) return 0
  const hours = pair(text, at + 1)
  const hasMinutes = rest === 5 || (rest === 6 && text.charCodeAt(at + 3) === COLON)
  const minutes = rest === 3 ? 0 : hasMinutes ? pair(text, text.length - 2) : -1
  if ((sign !== PLUS && sign !== DASH) || hours < 0 || hours > 23 || minutes < 0 || minutes > 59) return NaN
  return (hours * 60 + minutes) * (sign === DASH ? -1 : 1)
}

/** The milliseconds from the day's start in UTC that the text gives from `start`: a time, a zone, both or neither. */
function timeOfDay(text: string, start: number): number {
  const separator = codeAt(text, start)
  if ((separator | 0x20) !== 0x74 && separator !== 0x20) return zoneAt(text, start) * -60_000
  const hour = pair(text, start + 1)
  const minute = codeAt(text, start + 3) === COLON ? pair(text, start + 4) : -1
  let at = start + 6
  let second = 0
  let milliseconds = 0
  if (codeAt(text, at) === COLON) {
    second = pair(text, at + 1)
    at += 3
    const mark = codeAt(text, at)
    if (mark === DOT || mark === 0x2c) {
      const first = ++at
      for (let weight = 100, digit; (digit = codeAt(text, at) - ZERO) >>> 0 < 10; at++, weight = (weight / 10) | 0)
        milliseconds += digit * weight
      if (at === first) return NaN
    }
  }
  const time = ((hour * 60 + minute) * 60 + second) * 1000 + milliseconds
  if (hour < 0 || minute < 0 || minute > 59 || second < 0 || second > 59 || time > DAY) return NaN
  return time - zoneAt(text, at) * 60_000
}

function fromWcf(text: string): number {
  if (!WCF.test(text)) return NaN
  const start = text.charCodeAt(0) === 0x5c ? 7 : 6
  const isNegative = text.charCodeAt(start) === DASH
  let time = 0
  for (let at = isNegative ? start + 1 : start, digit; (digit = text.charCodeAt(at) - ZERO) >>> 0 < 10; at++)
    time = time * 10 + digit
  return isNegative ? 0 - time : time
}

function fromIso(text: string): number {
  const sign = codeAt(text, 0)
  const isLong = sign === PLUS || sign === DASH
  const at = isLong ? 7 : 4
  const digits = (isLong ? pair(text, 1) * 10_000 : 0) + pair(text, at - 4) * 100
  const last = pair(text, at - 2)
  const year = sign === DASH ? -(digits + last) : digits + last
  const month = codeAt(text, at) === DASH ? pair(text, at + 1) : -1
  const day = codeAt(text, at + 3) === DASH ? pair(text, at + 4) : -1
  if (digits < 0 || last < 0 || month < 1 || month > 12 || day < 1 || day > daysInMonth(year, month)) return NaN
  return daysOf(year, month, day) * DAY + timeOfDay(text, at + 6)
}

/** The time of a plain value, such as `2024-02-29T12:00:00.000Z`; NaN for any other spelling. */
function fromCanonical(text: string): number {
  if (text.length !== 24) return NaN
  // The digits of the date and of the time, each as one number.
  let date = 0
  let time = 0
  for (let at = 0; at < 24; at++) {
    const code = text.charCodeAt(at)
    const expected = CANONICAL[at] as number
    if (expected !== ZERO ? code !== expected : (code - ZERO) >>> 0 > 9) return NaN
    if (expected !== ZERO) continue
    if (at < 10) date = date * 10 + code - ZERO
    else time = time * 10 + code - ZERO
  }
  const year = (date / 10_000) | 0
  const month = ((date / 100) | 0) % 100
  const day = date % 100
  const hour = (time / 10_000_000) | 0
  const minute = ((time / 100_000) | 0) % 100
  const rest = time % 100_000
  if (
    month < 1 ||
    month > 12 ||
    day < 1 ||
    day > daysInMonth(year, month) ||
    hour > 23 ||
    minute > 59 ||
    rest >= 60_000
  )
    return NaN
  return daysOf(year, month, day) * DAY + (hour * 60 + minute) * 60_000 + rest
}

/** Reads ISO 8601 or `/Date(ms)/` as milliseconds since 1970, or NaN. No zone means UTC, whatever the server's is. */
export function parseTime(text: string): number {
  const head = codeAt(text, 0)
  const time = head === 0x2f || head === 0x5c ? fromWcf(text) : fromIso(text)
  return Math.abs(time) <= LATEST ? time : NaN
}

/** The same as a `Date`. */
export function parseDate(text: string): Date | undefined {
  const time = parseTime(text)
  return Number.isNaN(time) ? undefined : new Date(time)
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

/** The plain value of a date's text: the text itself, if it is spelled so already. */
export function canonicalDate(text: string): string | undefined {
  if (!Number.isNaN(fromCanonical(text))) return text
  const time = parseTime(text)
  return Number.isNaN(time) ? undefined : isoText(time)
}

/** The time of a handler's or a plain date, or NaN. */
export function timeOf(value: unknown): number {
  return value instanceof Date
    ? value.getTime()
    : typeof value === 'string'
      ? fromCanonical(value) || parseTime(value)
      : NaN
}
