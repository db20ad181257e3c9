// Dates, times of day and durations, as the milliseconds that a query calculates with.
import { DAY } from '../../schemas/values/scalars/calendar.js'
import { parseTime } from '../../schemas/values/scalars/dates.js'

export { DAY }

/** The first and the last instant of the years 1 to 9999, and the longest durations. Beyond them a result is null. */
export const RANGES = {
  date: [-62_135_596_800_000, 253_402_300_799_999],
  duration: [-Number.MAX_SAFE_INTEGER, Number.MAX_SAFE_INTEGER],
} as const

const SPAN =
  /^(-?)P(?=.)(?:(\d{1,4})Y)?(?:(\d{1,5})M)?(?:(\d{1,6})W)?(?:(\d{1,7})D)?(?:T(?=.)(?:(\d{1,7})H)?(?:(\d{1,7})M)?(?:(\d{1,9}(?:\.\d+)?)S)?)?$/i
// A year and a month are as long as PostgreSQL takes them to be.
const UNITS = [365.25 * DAY, 30 * DAY, 7 * DAY, DAY, 3_600_000, 60_000, 1000]
const CLOCK = /^((?:[01]\d|2[0-3]):\d\d(?::\d\d(?:\.\d+)?)?)(?:Z|[+-]\d\d(?::?\d\d)?)?$/i

/** Whether a duration has years, months or weeks, which OData's cannot have. */
export const isCalendarSpan = (text: string): boolean => SPAN.test(text) && /^[^T]*[YMW]/i.test(text)

/** An ISO 8601 duration, or NaN. */
export function parseDuration(text: string): number {
  const [, sign, ...amounts] = SPAN.exec(text) ?? []
  const total = UNITS.reduce((sum, unit, index) => sum + unit * Number(amounts[index] ?? 0), 0)
  return sign === undefined ? NaN : Math.round(sign ? 0 - total : total)
}

/** A time of day as its clock shows it, whatever its zone, or NaN. */
export const parseClock = (text: string): number => parseTime(`1970-01-01T${CLOCK.exec(text)?.[1]}`)

/** An instant, or NaN. Unlike XML Schema, OData has no hour 24. */
export const parseInstant = (text: string): number => (/[T ]24:/i.test(text) ? NaN : parseTime(text))
