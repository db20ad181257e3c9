// XML Schema's order of values, on plain values. It is partial: NaN says that two values cannot be compared.
import type { Contract } from '../../contract/contract.js'
import { daysOf } from '../scalars/calendar.js'
import { compareDecimals } from '../scalars/digits.js'

/** Negative if `a` is the smaller value, 0 if the values are equal, and positive if `a` is the greater value. */
export type Compare = (a: unknown, b: unknown) => number

const SECONDS_A_DAY = 86_400
/** A time with no zone may be in any zone. */
const FARTHEST_ZONE = 14 * 3600
/** What makes a whole date and time of each type's text. 1972 is a leap year. */
const COMPLETIONS: Record<string, (text: string) => string> = {
  dateTime: (text) => text,
  date: (text) => `${text}T00:00:00`,
  time: (text) => `1972-01-01T${text.replace(/^24/, '00')}`,
  gYear: (text) => `${text}-01-01T00:00:00`,
  gYearMonth: (text) => `${text}-01T00:00:00`,
  gMonth: (text) => `1972${text.slice(1)}-01T00:00:00`,
  gMonthDay: (text) => `1972${text.slice(1)}T00:00:00`,
  gDay: (text) => `1972-01${text.slice(2)}T00:00:00`,
}
const ZONE = /(?:Z|([+-])(\d\d):(\d\d))$/
const DATE_TIME = /^([+-]?\d+)-(\d\d)-(\d\d)T(\d\d):(\d\d):(\d\d)(\.\d+)?$/
const DURATION = /^(-?)P(?:(\d+)Y)?(?:(\d+)M)?(?:(\d+)D)?(?:T(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?)?$/
/** The years and months at which XML Schema compares durations, since months differ in length. */
const STARTS = [1696 * 12 + 8, 1697 * 12 + 1, 1903 * 12 + 2, 1903 * 12 + 6]

interface Instant {
  seconds: number
  /** As a decimal number, with all its digits. */
  fraction: string
  hasZone: boolean
}

function instantOf(text: string, complete: (text: string) => string): Instant {
  const [zone = '', sign, hours = 0, minutes = 0] = ZONE.exec(text) ?? []
  const parts = DATE_TIME.exec(complete(text.slice(0, text.length - zone.length))) ?? []
  const at = (index: number): number => Number(parts[index])
  const offset = (Number(hours) * 60 + Number(minutes)) * (sign === '-' ? -60 : 60)
  const seconds = daysOf(at(1), at(2), at(3)) * SECONDS_A_DAY + at(4) * 3600 + at(5) * 60 + at(6) - offset
  return { seconds, fraction: `0${parts[7] ?? ''}`, hasZone: zone !== '' }
}

function compareInstants(a: Instant, b: Instant): number {
  const difference = a.seconds - b.seconds
  if (a.hasZone !== b.hasZone && Math.abs(difference) <= FARTHEST_ZONE) return NaN
  return difference === 0 ? compareDecimals(a.fraction, b.fraction) : difference
}

/** The seconds at which a duration ends, from each of the starts. */
function endsOf(text: string): number[] {
  const parts = DURATION.exec(text) ?? []
  const at = (index: number): number => Number(parts[index] ?? 0) * (parts[1] ? -1 : 1)
  const seconds = at(4) * SECONDS_A_DAY + at(5) * 3600 + at(6) * 60 + at(7)
  return STARTS.map((start) => {
    const months = start + at(2) * 12 + at(3)
    const year = Math.floor(months / 12)
    return daysOf(year, months - year * 12 + 1, 1) * SECONDS_A_DAY + seconds
  })
}

function compareDurations(a: string, b: string): number {
  const others = endsOf(b)
  const [sign, other] = new Set(endsOf(a).map((end, at) => Math.sign(end - (others[at] as number))))
  return other === undefined ? (sign as number) : NaN
}

const compareNumbers = (a: number, b: number): number => (a === b || Object.is(a, b) ? 0 : a - b)

/** Makes the comparison of two plain values of a scalar, or of a list of scalars. */
export function comparisonOf(contract: Contract): Compare {
  const { kind, facets } = contract
  if (contract.kind === 'list') {
    const compare = comparisonOf(contract.item)
    const isSame = (a: unknown[], b: unknown[]): boolean =>
      a.length === b.length && a.every((item, at) => compare(item, b[at]) === 0)
    return (a, b) => (isSame(a as unknown[], b as unknown[]) ? 0 : NaN)
  }
  if (kind === 'int64' || kind === 'decimal') return compareDecimals as Compare
  const type = kind === 'date' ? 'dateTime' : (contract.xml.type ?? '')
  if (type === 'duration') return compareDurations as Compare
  const complete = COMPLETIONS[type]
  if (complete) return (a, b) => compareInstants(instantOf(a as string, complete), instantOf(b as string, complete))
  const round = facets.format === 'float' ? Math.fround : Number
  return (a, b) =>
    typeof a === 'number' && typeof b === 'number' ? compareNumbers(round(a), round(b)) : a === b ? 0 : NaN
}
