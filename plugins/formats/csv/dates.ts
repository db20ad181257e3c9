// Dates as spreadsheets show them: 31.01.2024, 1/31/2024 8:00 AM, 31-Jan-2024.
import { Fault, quote } from '../../../schemas/values/fault.js'
import { MONTHS } from '../../../schemas/values/scalars/rfc822.js'

/** Which of the day and the month comes first. */
export type DateOrder = 'dmy' | 'mdy'

/** What decides between the day and the month. */
export interface DateClues {
  /** The setting. */
  dateOrder?: DateOrder
  inColumn: () => Set<DateOrder>
  inFile: () => Set<DateOrder>
}

const CLOCK = /(?:T|,?\s+)(\d{1,2}):(\d\d)(:\d\d(?:[.,]\d+)?)?\s?([AP]M)?\s?(Z|UTC|[+-]\d\d(?::?\d\d)?)?$/i
const YEAR_FIRST = /^(\d{4})([./-])(\d{1,2})\2(\d{1,2})$/
const YEAR_LAST = /^(\d{1,2})([./-]) ?(\d{1,2})\2 ?(\d{4}|\d\d)$/
const DAY_AND_NAME = /^(\d{1,2})\.?[ -]([a-z]{3,9})\.?[ -](\d{4}|\d\d)$/i
const NAME_AND_DAY = /^([a-z]{3,9})\.? (\d{1,2}),? (\d{4}|\d\d)$/i
const LONGEST = 64

const two = (number: string | number): string => String(number).padStart(2, '0')
const dayIn = (text: string): string => (text.length > LONGEST ? '' : text.trim().replace(CLOCK, ''))
const monthNamed = (name = ''): number => MONTHS.findIndex((month) => month.startsWith(name.toLowerCase())) + 1

function ambiguous(text: string, reason: string): Fault {
  return new Fault('value', `is ambiguous: ${quote(text)} ${reason}`)
}

/** The orders that these dates can only have. */
export function ordersIn(texts: Iterable<string>): Set<DateOrder> {
  const orders = new Set<DateOrder>()
  for (const text of texts) {
    const [, first, , second] = YEAR_LAST.exec(dayIn(text)) ?? []
    if (Number(first) > 12 !== Number(second) > 12) orders.add(Number(first) > 12 ? 'dmy' : 'mdy')
  }
  return orders
}

function orderOf(text: string, [, first, mark, second]: string[], clues: DateClues): DateOrder {
  if (clues.dateOrder) return clues.dateOrder
  const [own] = ordersIn([text])
  if (own || Number(first) === Number(second)) return own ?? 'dmy'
  const [only, other] = clues.inColumn().size > 0 ? clues.inColumn() : clues.inFile()
  // Where points are used, the day comes first.
  const order = other ? undefined : (only ?? (mark === '.' ? 'dmy' : undefined))
  if (order) return order
  throw ambiguous(text, 'may have its day or its month first; write it as 2024-02-29, or set csv.dateOrder')
}

function partsOf(text: string, clues: DateClues): (string | number | undefined)[] | undefined {
  const day = dayIn(text)
  let match = YEAR_FIRST.exec(day)
  if (match) return [match[1], match[3], match[4]]
  if ((match = DAY_AND_NAME.exec(day))) return [match[3], monthNamed(match[2]), match[1]]
  if ((match = NAME_AND_DAY.exec(day))) return [match[3], monthNamed(match[1]), match[2]]
  if (!(match = YEAR_LAST.exec(day))) return undefined
  return orderOf(text, match, clues) === 'dmy' ? [match[4], match[3], match[1]] : [match[4], match[1], match[3]]
}

/** A date's text in ISO 8601, with a time only if it has one. What is no date is given back, for its reader to refuse. */
export function isoDate(text: string, clues: DateClues): string {
  const parts = /^\d{4}-\d\d-\d\d(?:T\d\d|$)/.test(text) ? undefined : partsOf(text, clues)
  if (!parts) return text
  const [year = '', month = '', day = ''] = parts
  if (String(year).length < 4) throw ambiguous(text, 'does not tell its century; write the year with four digits')
  const date = `${year}-${two(month)}-${two(day)}`
  const [, hour, minute, second = ':00', half, zone = 'Z'] = CLOCK.exec(text.trim()) ?? []
  if (hour === undefined) return date
  if (half && Number(hour) > 12) return text
  const hours = half ? (Number(hour) % 12) + (/p/i.test(half) ? 12 : 0) : hour
  return `${date}T${two(hours)}:${minute}${second.replace(',', '.')}${/^[+-]/.test(zone) ? zone : 'Z'}`
}
