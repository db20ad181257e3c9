// A parameter in a URL, as .NET's QueryStringConverter reads and writes it, and the default values of .NET's types.
import { TEXT, type Contract, type EnumContract } from '../../contract/contract.js'
import { allowsNull, nonNull, isTextual } from '../../contract/traits.js'
import type { Members } from '../objects.js'
import { isoText, parseTime, offsetIn, withOffset } from './dates.js'
import { numberText } from './digits.js'
import { scalarParser, type TextParser } from './parse.js'
import { MONTHS, parseRfc822 } from './rfc822.js'
import { textParser } from './text.js'

const EARLIEST = '0001-01-01T00:00:00'
const two = (number: string | number): string => String(number).padStart(2, '0')

const isGuid = ({ facets, xml }: Contract): boolean => facets.format === 'uuid' || xml.type === 'guid'
const isTimeSpan = ({ facets, xml }: Contract): boolean => facets.format === 'duration' || xml.type === 'duration'
const isDateText = ({ facets, xml }: Contract): boolean => facets.format === 'date-time' || xml.type === 'dateTime'
const isOffset = ({ kind, name }: Contract): boolean => kind === 'object' && name === 'DateTimeOffset'

/** The plain value of C#'s `default(T)`. It is `undefined` where the contract does not allow that value. */
export function dotnetDefault(contract: Contract): unknown {
  if (allowsNull(contract)) return null
  switch (contract.kind) {
    case 'boolean':
      return false
    case 'integer':
    case 'number':
      return 0
    case 'int64':
    case 'decimal':
      return '0'
    case 'date':
      return `${EARLIEST}.000Z`
    case 'enum':
      return [...(contract.numbers ?? [])].find(([, number]) => number === 0)?.[0]
    case 'list':
      return contract.flags?.namesOf(0)
    case 'string':
      if (isGuid(contract)) return '00000000-0000-0000-0000-000000000000'
      if (contract.xml.type === 'char') return '\0'
      return isTimeSpan(contract) ? 'PT0S' : contract.xml.type === 'dateTime' ? EARLIEST : undefined
    default:
      return isOffset(contract) ? { DateTime: `${EARLIEST}.000Z`, OffsetMinutes: 0 } : undefined
  }
}

const CLOCK = /(?:T|,? +)(\d\d?):(\d\d?)(?::(\d\d?)(\.\d+)?)? ?([AP]M)? ?(Z|GMT|[+-]\d\d?(?::?\d\d)?)?$/i
const DAYS = [
  /^(?<year>\d{4})[-/.](?<month>\d\d?)(?:[-/.](?<day>\d\d?))?$/,
  // The invariant culture has the month first.
  /^(?<month>\d\d?)[-/.](?<day>\d\d?)[-/.](?<year>\d{4}|\d\d)$/,
  /^(?:[a-z]+, )?(?<day>\d\d?)[ -](?<month>[a-z]{3,9})[ -](?<year>\d{4})$/i,
  /^(?:[a-z]+, )?(?<month>[a-z]{3,9}) (?<day>\d\d?),? (?<year>\d{4})$/i,
]

/** What `DateTime.Parse` takes, as an xs:dateTime with the zone that it has. */
function dateTimeText(given: string): string | undefined {
  const text = given.trim()
  if (text.length > 80) return undefined
  const [clock = '', hour = '0', minute = '0', second = '0', fraction = '', half, zone = ''] = CLOCK.exec(text) ?? []
  const date = text.slice(0, text.length - clock.length)
  const { year, month = '', day = '1' } = DAYS.map((form) => form.exec(date)?.groups).find(Boolean) ?? {}
  if (!year) return parseRfc822(text)?.toISOString()
  if (Number(hour) > (half ? 12 : 23)) return undefined
  const [, sign, hours = '', minutes = '00'] = /^([+-])(\d\d?):?(\d\d)?$/.exec(zone) ?? []
  const iso = [
    `${year.length === 4 ? year : Number(year) + (Number(year) < 50 ? 2000 : 1900)}-`,
    `${two(Number(month) || MONTHS.findIndex((name) => name.startsWith(month.toLowerCase())) + 1)}-${two(day)}T`,
    `${two(half ? (Number(hour) % 12) + (/p/i.test(half) ? 12 : 0) : hour)}:${two(minute)}:${two(second)}${fraction}`,
    sign ? `${sign}${two(hours)}:${minutes}` : zone && 'Z',
  ].join('')
  return Number.isNaN(parseTime(iso)) ? undefined : iso
}

/** What `TimeSpan.Parse` takes, such as `1.02:30:00`, as an xs:duration. */
function durationText(text: string): string | undefined {
  const match =
    /^(-?)(?:(\d{1,8})|(?:(\d{1,8})[.:](?=\d+:\d+(?::|$)(?<=\..*|:.*:.*:)))?(\d\d?):(\d\d?)(?::(\d\d?(?:\.\d{1,7})?))?)$/.exec(
      text,
    )
  if (!match) return undefined
  const [days = 0, hours = 0, minutes = 0, seconds = 0] = [match[2] ?? match[3], ...match.slice(4)].map((part) =>
    Number(part ?? 0),
  )
  if (hours > 23 || minutes > 59 || seconds >= 60) return undefined
  const time = [hours && `${hours}H`, minutes && `${minutes}M`, seconds && `${numberText(seconds)}S`]
    .filter(Boolean)
    .join('')
  return days === 0 && time === '' ? 'PT0S' : `${match[1]}P${days ? `${days}D` : ''}${time && `T${time}`}`
}

function guidText(text: string): string | undefined {
  const digits = /^(?:\{(.*)\}|\((.*)\)|(.*))$/.exec(text)?.slice(1).join('').toLowerCase() ?? ''
  return /^([\da-f]{8})(-?)([\da-f]{4})\2([\da-f]{4})\2([\da-f]{4})\2([\da-f]{12})$/.test(digits)
    ? digits.replaceAll('-', '').replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-')
    : undefined
}

/** A value's name in C#, which a URL has. OpenAPI's `x-enum-varnames` gives those that differ from the wire's. */
function sourceName({ values, keywords }: EnumContract, value: unknown): string {
  return (keywords?.['x-enum-varnames'] as string[] | undefined)?.[values.indexOf(value as string)] ?? String(value)
}

/** As `Enum.Parse`: a name in any letter case, or a number. */
function enumParser(contract: EnumContract): TextParser {
  const exact = scalarParser(contract)
  const names = new Map<string | number, unknown>(contract.values.map((value) => [String(value).toUpperCase(), value]))
  for (const value of contract.values) names.set(sourceName(contract, value).toUpperCase(), value)
  for (const [name, number] of contract.numbers ?? []) if (!names.has(number)) names.set(number, name)
  return (text) => exact(text) ?? names.get(/^\s*[+-]?\d+\s*$/.test(text) ? Number(text) : text.trim().toUpperCase())
}

/** Makes the parser of a parameter's text. It gives the plain value, or `undefined`. */
export function parameterParser(contract: Contract): TextParser {
  const inner = nonNull(contract)
  const dated =
    (make: (text: string) => unknown): TextParser =>
    (text) => {
      const iso = dateTimeText(text)
      return iso && make(iso)
    }
  if (inner.kind === 'unknown') return (text) => text
  if (inner.kind === 'boolean') return (text) => (/^\s*(true|false)\s*$/i.test(text) ? /t/i.test(text) : undefined)
  if (inner.kind === 'enum') return enumParser(inner)
  if (inner.kind === 'date') return dated((iso) => isoText(parseTime(iso)))
  if (isOffset(inner)) return dated((iso) => ({ DateTime: isoText(parseTime(iso)), OffsetMinutes: offsetIn(iso) }))
  if (inner.kind === 'list' && inner.flags) {
    const [{ namesOf, sumOf }, parse] = [inner.flags, enumParser(inner.item as EnumContract)]
    return (text) => {
      if (/^\s*\d+\s*$/.test(text)) return namesOf(Number(text))
      const names = text.split(',').map(parse)
      return names.includes(undefined) ? undefined : namesOf(sumOf(names as string[]))
    }
  }
  if (inner.kind === 'string' && isGuid(inner)) return (text) => guidText(text.trim())
  if (inner.kind === 'string' && isDateText(inner)) return dateTimeText
  if (inner.kind === 'string' && isTimeSpan(inner)) {
    const parse = scalarParser({ ...TEXT, xml: { type: 'duration' } })
    return (text) => durationText(text.trim()) ?? parse(text)
  }
  if (!isTextual(inner)) return () => undefined
  const parse = textParser(inner, { nonFinite: true })
  if (inner.facets.format === 'uri' && allowsNull(contract)) return (text) => text || null
  // XmlConvert takes no exponent for a decimal.
  return inner.kind === 'decimal' ? (text) => (/e/i.test(text) ? undefined : parse(text)) : parse
}

/** The text of a parameter's plain value. */
export function parameterText(contract: Contract, plain: unknown): string {
  const inner = nonNull(contract)
  if (inner.kind === 'enum' && inner.numbers) return sourceName(inner, plain)
  if (Array.isArray(plain)) return plain.join(', ') || '0'
  if (!isOffset(inner)) return typeof plain === 'number' ? numberText(plain) : String(plain)
  const { DateTime, OffsetMinutes } = plain as Members
  return withOffset(parseTime(DateTime as string), OffsetMinutes as number)
}
