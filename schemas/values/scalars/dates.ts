// Instants as text, by arithmetic: `Date`'s own parser takes too much, and costs ten times as much.
import { DAY, daysInMonth, daysOf } from './calendar.js'
import { isoText, fromCanonical, twoDigits } from './fast-paths.js'

export { isoText }

const LATEST = 8.64e15
const ZERO = 0x30
const DASH = 0x2d
const PLUS = 0x2b
const COLON = 0x3a
const DOT = 0x2e
// The offset says where the sender was; the milliseconds are UTC already.
const WCF_END = /(?:[+-]\d{4})?\)\\?\/$/y

/** Whether it is a `Date` that has a time. */
export function isValidDate(value: unknown): value is Date {
  return value instanceof Date && !Number.isNaN(value.getTime())
}

/** The code at an offset, or -1 past the end, where `charCodeAt` would leave the compiler's fast path. */
const codeAt = (text: string, at: number): number => (at < text.length ? text.charCodeAt(at) : -1)

/** The number that two digits spell; negative if they are not digits. */
const pair = (text: string, at: number): number => (at + 1 < text.length ? twoDigits(text, at) : -1e6)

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
  const open = text.charCodeAt(0) === 0x5c ? 1 : 0
  const isNegative = codeAt(text, open + 6) === DASH
  const start = open + (isNegative ? 7 : 6)
  let time = 0
  let at = start
  for (let digit; (digit = codeAt(text, at) - ZERO) >>> 0 < 10; at++) time = time * 10 + digit
  if (at === start || at > start + 16 || !text.startsWith('/Date(', open)) return NaN
  const isUtc = at + 2 === text.length && text.charCodeAt(at) === 0x29 && text.charCodeAt(at + 1) === 0x2f
  WCF_END.lastIndex = at
  return isUtc || WCF_END.test(text) ? (isNegative ? 0 - time : time) : NaN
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

/** The offset of a date's text from UTC, in minutes. */
export function offsetIn(text: string): number {
  const [, sign, hours, minutes] = /([+-])(\d\d):?(\d\d)(?:\)\/)?$/.exec(text) ?? []
  return sign ? (Number(hours) * 60 + Number(minutes)) * (sign === '-' ? -1 : 1) + 0 : 0
}

const two = (number: number): string => String(number).padStart(2, '0')

/** An instant as the clock of a zone shows it, with that zone's offset. */
export function withOffset(time: number, minutes: number): string {
  const [local, size] = [isoText(time + minutes * 60_000).replace(/(\.000)?Z$/, ''), Math.abs(minutes)]
  return `${local}${minutes < 0 ? '-' : '+'}${two(Math.floor(size / 60))}:${two(size % 60)}`
}
