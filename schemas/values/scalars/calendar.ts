// The Gregorian calendar.

/** The milliseconds of a day. */
export const DAY = 86_400_000
/** The days from 0000-03-01 to 1970-01-01. */
export const EPOCH = 719_468
/** The days of 400 years. */
export const ERA = 146_097

/** The number of days in a month. January is 1. */
export function daysInMonth(year: number, month: number): number {
  if (month !== 2) return 30 + ((month + (month >> 3)) & 1)
  return year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0) ? 29 : 28
}

/** Days since 1970. Years are counted from March, so that the leap day comes last. */
export function daysOf(year: number, month: number, day: number): number {
  const shifted = month > 2 ? year : year - 1
  const era = shifted < 0 ? Math.floor(shifted / 400) : (shifted / 400) | 0
  const yearOfEra = shifted - era * 400
  const dayOfYear = (((153 * (month > 2 ? month - 3 : month + 9) + 2) / 5) | 0) + day - 1
  return era * ERA + yearOfEra * 365 + (yearOfEra >> 2) - ((yearOfEra / 100) | 0) + dayOfYear - EPOCH
}
