// The dates of email and RSS: `Thu, 29 Feb 2024 12:00:00 GMT`. RFC 5322 has the current rules, and the obsolete ones.
import { TEXT, type Conversion } from '../../contract/contract.js'
import { parseDate } from './dates.js'
import { scalarEncoder } from './encode.js'

/** The English names of the months, in lower case. */
export const MONTHS = 'january february march april may june july august september october november december'.split(' ')
/** Hours from UTC. */
const ZONES = new Map(Object.entries({ EST: 5, EDT: 4, CST: 6, CDT: 5, MST: 7, MDT: 6, PST: 8, PDT: 7 }))
const FORM =
  /^(?:[a-z]{3,9} ?,? ?)?(\d\d?) ([a-z]{3,9}) (\d{2,4}) (\d\d?):(\d\d)(:\d\d)?(?: ?([+-]\d\d:?\d\d|[a-z]{1,3}))?(?: ?\([^()]*\))?$/i
const LONGEST = 200

function offsetOf(zone: string): string {
  // RFC 822 gave the military letters the wrong signs, so RFC 5322 reads them as UTC.
  if (/^(UTC?|GMT|[A-IK-Z])$/.test(zone)) return 'Z'
  return ZONES.has(zone) ? `-0${ZONES.get(zone)}:00` : zone
}

/** Gives `undefined` for text that is no such date. */
export function parseRfc822(text: string): Date | undefined {
  const match = FORM.exec(text)
  // Many feeds have ISO 8601 in its place.
  if (!match) return parseDate(text)
  const [, day = '', name = '', digits = '', hour = '', minute, second = '', zone = 'UT'] = match
  const month = MONTHS.findIndex((each) => each.startsWith(name.toLowerCase())) + 1
  const year =
    digits.length === 4 ? digits : Number(digits) + (digits.length === 2 && Number(digits) < 50 ? 2000 : 1900)
  const two = (number: string | number): string => String(number).padStart(2, '0')
  return parseDate(`${year}-${two(month)}-${two(day)}T${two(hour)}:${minute}${second}${offsetOf(zone.toUpperCase())}`)
}

/** Between such a text and a `Date`. It is written in GMT, to the second. */
export const RFC_822: Conversion = {
  decode(value) {
    const text = String(value).replace(/\s+/g, ' ').trim()
    const date = text.length > LONGEST ? undefined : parseRfc822(text)
    if (!date) throw new Error('it must be a date such as Thu, 29 Feb 2024 12:00:00 GMT')
    return date
  },
  encode(value) {
    const date = new Date(scalarEncoder({ ...TEXT, kind: 'date' })(value) as string)
    if (date.getUTCFullYear() < 0 || date.getUTCFullYear() > 9999) throw new Error('its year must have four digits')
    return date.toUTCString()
  },
}
