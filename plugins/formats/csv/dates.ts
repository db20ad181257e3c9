// Dates as spreadsheets show them: 31.01.2024, 1/31/2024 8:00 AM, 31-Jan-2024.
import { Fault, quote } from '../../../schemas/values/fault.js'
import { MONTHS } from '../../../schemas/values/scalars/rfc822.js'

/** Which of the day and the month comes first. */
export type DateOrder = 'dmy' | 'mdy'

/** What decides between the day and the month. */
export interface DateClues {
  /** The setting. */
  dateOrder?: DateOrder
  inColumn: Set<DateOrder>
  inFile: Set<DateOrder>
  /** Of the file's dates with points, how many show each order, and how many could have both. */
  withPoints: Record<DateOrder | 'both', number>
  /** The order that was assumed for a doubtful date of the column. */
  assumed?: DateOrder
}

const CLOCK =
  /(?:T|,?\s+(?:at |um |à |- )?)(\d{1,2})(?::(\d\d)(:\d\d(?:[.,]\d+)?)?|(?=\s?[AP]\.?M))\s?([AP]\.?M\.?)?\s?(?:Z|Uhr|(?:UTC|GMT)?([+-]\d\d(?::?\d\d)?)?)$/i
const WEEKDAY = /^(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?\.?,? /i
const YEAR_FIRST = /^(\d{4})(?:([./-]) ?(\d{1,2})\2 ?(\d{1,2})|[年년] ?(\d{1,2})[月월] ?(\d{1,2})[日일]|(\d\d)(\d\d))$/
const YEAR_LAST = /^(\d{1,2})([./-]) ?(\d{1,2})\2 ?(\d{4}|\d\d)$/
const DAY_AND_NAME = /^(\d{1,2})(?:\.|st|nd|rd|th)?[ /-]?([a-z]{3,9})[.,]?[ /-]?(\d{4}|\d\d)$/i
const NAME_AND_DAY = /^([a-z]{3,9})\.?[ /-](\d{1,2})(?:st|nd|rd|th)?,?[ /-](\d{4}|\d\d)$/i
const YEAR_AND_NAME = /^(\d{4})[ /-]([a-z]{3,9})[ /-](\d{1,2})$/i
const LONGEST = 64

const two = (number: string | number): string => String(number).padStart(2, '0')
const dayIn = (text: string): string =>
  text.length > LONGEST ? '' : text.trim().replace(CLOCK, '').replace(WEEKDAY, '').replace(/\.$/, '')
const monthNamed = (name = ''): number => MONTHS.findIndex((month) => month.startsWith(name.toLowerCase())) + 1

function ambiguous(text: string, reason: string): Fault {
  return new Fault('value', `is ambiguous: ${quote(text)} ${reason}`)
}

/** What a date with its year last shows of its order. It is `undefined` for other text, and if the order is no matter. */
export function orderIn(text: string): { order: DateOrder | 'both'; hasPoints: boolean } | undefined {
  const [, first, mark, second] = YEAR_LAST.exec(dayIn(text)) ?? []
  const [one, other] = [Number(first), Number(second)]
  if (!mark || one === other || (one > 12 && other > 12)) return undefined
  return { order: one > 12 ? 'dmy' : other > 12 ? 'mdy' : 'both', hasPoints: mark === '.' }
}

/** Where points are used, the day comes first. A few dates that say otherwise are mistyped. */
function orderWithPoints({ dmy, mdy, both }: DateClues['withPoints']): DateOrder {
  return dmy === 0 && mdy > 0 && (both === 0 || (mdy > 1 && mdy * 2 > both)) ? 'mdy' : 'dmy'
}

function orderOf(text: string, clues: DateClues): DateOrder {
  const own = orderIn(text)
  if (clues.dateOrder || !own) return clues.dateOrder ?? 'dmy'
  if (own.order === 'dmy' || (own.order === 'mdy' && !own.hasPoints)) return own.order
  const [only, other] = own.hasPoints
    ? [orderWithPoints(clues.withPoints)]
    : clues.inColumn.size > 0
      ? clues.inColumn
      : clues.inFile
  if (own.order === 'mdy' && only !== 'mdy' && clues.assumed !== 'mdy')
    throw ambiguous(
      text,
      'has its month first, but the other dates with points may not; correct it, or set csv.dateOrder',
    )
  if (clues.assumed ?? (only && !other)) return (clues.assumed ??= only as DateOrder)
  throw ambiguous(text, 'may have its day or its month first; write it as 2024-02-29, or set csv.dateOrder')
}

function partsOf(text: string, clues: DateClues): (string | number | undefined)[] | undefined {
  const day = dayIn(text)
  let match = YEAR_FIRST.exec(day)
  if (match) return [match[1], match[3] ?? match[5] ?? match[7], match[4] ?? match[6] ?? match[8]]
  if ((match = YEAR_AND_NAME.exec(day))) return [match[1], monthNamed(match[2]), match[3]]
  if ((match = DAY_AND_NAME.exec(day))) return [match[3], monthNamed(match[2]), match[1]]
  if ((match = NAME_AND_DAY.exec(day))) return [match[3], monthNamed(match[1]), match[2]]
  if (!(match = YEAR_LAST.exec(day))) return undefined
  return orderOf(text, clues) === 'dmy' ? [match[4], match[3], match[1]] : [match[4], match[1], match[3]]
}

/** A date's text in ISO 8601, with a time only if it has one. What is no date is given back, for its reader to refuse. */
export function isoDate(text: string, clues: DateClues): string {
  const parts = /^\d{4}-\d\d-\d\d(?:T\d\d|$)/.test(text) ? undefined : partsOf(text, clues)
  if (!parts) return text
  const [year = '', month = '', day = ''] = parts
  if (String(year).length < 4) throw ambiguous(text, 'does not tell its century; write the year with four digits')
  const date = `${year}-${two(month)}-${two(day)}`
  const [, hour, minute = '00', second = ':00', half, zone = 'Z'] = CLOCK.exec(text.trim()) ?? []
  if (hour === undefined) return date
  if (half && Number(hour) > 12) return text
  const hours = half ? (Number(hour) % 12) + (/p/i.test(half) ? 12 : 0) : hour
  return `${date}T${two(hours)}:${minute}${second.replace(',', '.')}${zone}`
}
