// Scalars as JSON, from the handler's value or the plain one.
import type { ScalarContract } from '../../../schemas/contract/contract.js'
import { mismatch } from '../../../schemas/values/fault.js'
import { isoText, timeOf, parseTime } from '../../../schemas/values/scalars/dates.js'
import { dotnetNumberText, numberText } from '../../../schemas/values/scalars/digits.js'
import { scalarEncoder } from '../../../schemas/values/scalars/encode.js'
import { bytesSpelling } from '../../../schemas/values/scalars/bytes.js'
import { integerText } from '../../../schemas/values/scalars/fast-paths.js'
import type { Piece, Write } from '../pieces.js'
import type { JsonOptions } from './options.js'

/** A scalar's text is what `write` gives, between two constants. */
export type Spelled = Omit<Piece, 'nil'>

// eslint-disable-next-line no-control-regex -- JSON escapes these
const DOUBTFUL = /["\\/\0-\x1F\uD800-\uDFFF]/

// Starting a pattern costs about as much as looking at twenty characters.
function mayNeedEscape(text: string): boolean {
  if (text.length > 20) return DOUBTFUL.test(text)
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at)
    if (code > 0x5c ? code >= 0xd800 : code < 0x20 || code === 0x22 || code === 0x2f || code === 0x5c) return true
  }
  return false
}

/** `JSON.stringify`, which under `dates: 'wcf'` also escapes every slash, as .NET does. */
export function stringifier({ dates }: JsonOptions): Write {
  return dates === 'wcf' ? (value) => JSON.stringify(value).replaceAll('/', '\\/') : (value) => JSON.stringify(value)
}

const bare = (write: Write): Spelled => ({ open: '', write, close: '' })
const quoted = (write: Write): Spelled => ({ open: '"', write, close: '"' })

/** Writes an instant, which is given as milliseconds. */
export function timeSpelling({
  dates = 'iso',
}: JsonOptions): Omit<Spelled, 'write'> & { write: (time: number) => string } {
  if (dates === 'iso') return { open: '"', write: isoText, close: '"' }
  if (dates === 'wcf') return { open: '"\\/Date(', write: integerText, close: ')\\/"' }
  return { open: '', write: (time) => JSON.stringify(dates.write?.(new Date(time)) ?? isoText(time)), close: '' }
}

/** An xs:dateTime as .NET writes it: the instant, and the offset unless the text has `Z`. No zone counts as UTC. */
function wcfDate(text: string): string {
  const time = parseTime(text)
  if (Number.isNaN(time)) throw mismatch('a date and a time such as 2024-02-29T12:00:00', text)
  return `\\/Date(${time}${text.endsWith('Z') ? '' : (/[+-]\d\d:\d\d$/.exec(text)?.[0].replace(':', '') ?? '+0000')})\\/`
}

/** How a scalar of the contract is written. */
export function scalarSpelling(contract: ScalarContract, options: JsonOptions): Spelled {
  const encode = scalarEncoder(contract)
  const stringify = stringifier(options)
  switch (contract.kind) {
    case 'string':
      if (options.dates === 'wcf' && contract.xml.type === 'dateTime')
        return quoted((value) => wcfDate(encode(value) as string))
      return quoted((value) => {
        const text = typeof value === 'string' ? value : (encode(value) as string)
        return mayNeedEscape(text) ? stringify(text).slice(1, -1) : text
      })
    case 'int64':
    case 'decimal':
      return bare(encode as Write)
    case 'integer':
      return bare((value) => `${(Number.isInteger(value) ? value : encode(value)) as number}`)
    case 'number': {
      const spell = options.numbers === 'dotnet' ? dotnetNumberText : numberText
      return bare((value) => {
        const number = typeof value === 'number' ? value : (encode(value) as number)
        // JSON has no INF or NaN. .NET reads them from a string; null would lose them.
        return Number.isFinite(number) ? spell(number) : `"${spell(number)}"`
      })
    }
    case 'date': {
      const spelling = timeSpelling(options)
      if (spelling.write === isoText) return quoted(encode as Write)
      const write: Write = (value) => {
        const time = timeOf(value)
        return spelling.write(Number.isNaN(time) ? timeOf(encode(value)) : time)
      }
      return { ...spelling, write }
    }
    case 'bytes':
      return bare((value) =>
        options.bytes === 'array'
          ? `[${bytesSpelling(contract)
              .read(encode(value) as string)
              .join()}]`
          : stringify(encode(value)),
      )
    case 'enum': {
      const numbers = options.enums === 'number' ? contract.numbers : undefined
      const texts = new Map<unknown, string>(
        contract.values.map((value) => [value, stringify(numbers?.get(value as string) ?? value)]),
      )
      return bare((value) => texts.get(value) ?? (texts.get(encode(value)) as string))
    }
    default:
      return bare((value) => String(encode(value)))
  }
}
