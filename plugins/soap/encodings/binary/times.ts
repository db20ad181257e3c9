// .NET's DateTime and TimeSpan, which count ticks of 100 ns, as xs:dateTime and xs:duration.
import * as calendar from '../../../../schemas/values/scalars/calendar.js'
import type { Input } from './input.js'
import { fourDigits, marked } from './numbers.js'
import type { Output } from './output.js'
import * as records from './records.js'

const { Char } = records
const { EPOCH, ERA } = calendar

const TICKS = 10_000_000
/** The days from 0001-01-01 to 1970-01-01, and the seconds from then to the year 10000. */
const UNIX_DAYS = 719_162
const END_SECONDS = 315_537_897_600
const MOST_OFFSET = 14 * 60

/** Writes the date and time, to the second, that is so long after 0001-01-01. */
function putSeconds(output: Output, seconds: number): void {
  const days = (seconds / 86_400) | 0
  const time = (seconds - days * 86_400) | 0
  // Years are counted from March, so that the leap day comes last.
  const quarters = 4 * (days - UNIX_DAYS + EPOCH) + 3
  const century = (quarters / ERA) | 0
  const inCentury = (quarters - century * ERA) | 3
  const year = (inCentury / 1461) | 0
  const dayOfYear = (inCentury - year * 1461) >> 2
  const month = ((5 * dayOfYear + 2) / 153) | 0
  const day = dayOfYear - (((153 * month + 2) / 5) | 0) + 1
  const minutes = (time / 60) | 0
  const hour = (minutes / 60) | 0
  const { view, at } = output
  view.setInt32(at, fourDigits(century * 100 + year + (month < 10 ? 0 : 1)), true)
  view.setInt32(at + 4, marked(Char.Minus, month < 10 ? month + 3 : month - 9), true)
  view.setInt32(at + 7, marked(Char.Minus, day), true)
  view.setInt32(at + 10, marked(Char.T, hour), true)
  view.setInt32(at + 13, marked(Char.Colon, minutes - hour * 60), true)
  view.setInt32(at + 16, marked(Char.Colon, time - minutes * 60), true)
  output.at = at + 19
}

/** Writes up to seven places of a second. */
function putFraction(output: Output, ticks: number): void {
  if (ticks === 0) return
  const { bytes, view, at } = output
  const high = (ticks / 10_000) | 0
  const low = ticks - high * 10_000
  view.setInt32(at, (fourDigits(high) & ~0xff) | Char.Point, true)
  view.setInt32(at + 4, fourDigits(low), true)
  let end = low === 0 ? at + 4 : at + 8
  while (bytes[end - 1] === Char.Zero) end--
  output.at = end
}

/** This machine's offset in minutes; or at the calendar's ends, the nearest one that keeps the date within it. */
function offsetAt(seconds: number): number {
  const own = -Math.round(new Date((seconds - UNIX_DAYS * 86_400) * 1000).getTimezoneOffset())
  const least = Math.max(-MOST_OFFSET, Math.ceil(-seconds / 60))
  const most = Math.min(MOST_OFFSET, Math.floor((END_SECONDS - 1 - seconds) / 60))
  return least > most ? NaN : Math.min(Math.max(own, least), most)
}

/** Reads a DateTime. A local one travels as its instant, without the sender's zone; like .NET, we show it in ours. */
export function putDateTime(output: Output, input: Input): void {
  const at = input.take(8)
  const low = input.view.getInt32(at, true)
  const top = input.view.getInt32(at + 4, true)
  const isLocal = top < 0
  // A local time early on the first day is before it in UTC, and wraps around.
  const high = isLocal && (top & 0x3fffffff) > 0x3fff0000 ? top | 0xc0000000 : top & 0x3fffffff
  // A double's quotient is off by one at most, and the remainder is exact in 32 bits.
  let seconds = Math.floor((high * 4294967296 + (low >>> 0)) * 1e-7)
  let ticks = (low - Math.imul(seconds, TICKS)) | 0
  if (ticks < 0 || ticks >= TICKS) {
    seconds += ticks < 0 ? -1 : 1
    ticks += ticks < 0 ? TICKS : -TICKS
  }
  const offset = isLocal ? offsetAt(seconds) : 0
  seconds += offset * 60
  if (!(seconds < END_SECONDS)) throw input.malformed('a date is not within the years 1 to 9999', at)
  putSeconds(output, seconds)
  putFraction(output, ticks)
  if (isLocal) putOffset(output, offset)
  else if (top >> 30 === 1) output.byte(Char.Z)
}

function putOffset(output: Output, offset: number): void {
  const size = Math.abs(offset)
  output.view.setInt32(output.at, marked(offset < 0 ? Char.Minus : Char.Plus, (size / 60) | 0), true)
  output.view.setInt32(output.at + 3, marked(Char.Colon, size % 60), true)
  output.at += 6
}

/** Reads a TimeSpan. */
export function putTimeSpan(output: Output, input: Input): void {
  const signed = input.view.getBigInt64(input.take(8), true)
  if (signed === 0n) return output.ascii('PT0S')
  const size = signed < 0n ? -signed : signed
  const ticks = Number(size % 10_000_000n)
  const seconds = Number(size / 10_000_000n)
  const part = (count: number, unit: string): string => (count >= 1 ? `${Math.floor(count)}${unit}` : '')
  output.ascii(`${signed < 0n ? '-' : ''}P${part(seconds / 86_400, 'D')}`)
  if (seconds % 86_400 === 0 && ticks === 0) return
  output.ascii(`T${part((seconds % 86_400) / 3600, 'H')}${part((seconds % 3600) / 60, 'M')}`)
  if (seconds % 60 === 0 && ticks === 0) return
  output.ascii(String(seconds % 60))
  putFraction(output, ticks)
  output.ascii('S')
}
