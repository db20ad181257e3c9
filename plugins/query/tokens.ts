// Cuts an option's text into literals, names and punctuation.
import { parseDate } from '../../schemas/values/dates.js'
import { parseDecimal } from '../../schemas/values/digits.js'
import { quote } from '../../schemas/values/fault.js'
import { QueryFault } from './errors.js'
import type { LiteralNode, Value, ValueType } from './tree.js'

export interface Token {
  /** Empty at the end. */
  text: string
  offset: number
  isName: boolean
  literal?: LiteralNode
}

export const GUID = /^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/i
const DURATION = /^(-?)P(?=.)(?:(\d{1,7})D)?(?:T(?=.)(?:(\d{1,7})H)?(?:(\d{1,7})M)?(?:(\d{1,9}(?:\.\d+)?)S)?)?$/i
const TIME = /^\d\d:\d\d(?::\d\d(?:\.\d+)?)?$/
const MOST_DIGITS = 60
const NAME = String.raw`[$@]?[\p{L}_][\p{L}\p{N}\p{M}_.]*(?:-[\p{L}\p{N}_]+)*`

export const literal = (type: ValueType, value: Value): LiteralNode => ({ kind: 'literal', type, value })

function checked(type: ValueType, value: Value | undefined, text: string): LiteralNode {
  if (value === undefined || Number.isNaN(value)) throw new QueryFault(`${quote(text)} is no ${type}`)
  return literal(type, value)
}

function durationOf(text: string): number | undefined {
  const [whole, sign, days = 0, hours = 0, minutes = 0, seconds = 0] = DURATION.exec(text) ?? []
  const total = ((Number(days) * 24 + Number(hours)) * 60 + Number(minutes)) * 60 + Number(seconds)
  return whole === undefined ? undefined : Math.round(total * (sign ? -1000 : 1000))
}

/** Text as a literal of a type that is written in quotes, or that a string may stand for. */
export function typedLiteral(type: ValueType, text: string): LiteralNode {
  if (type === 'guid') return checked(type, GUID.test(text) ? text.toLowerCase() : undefined, text)
  if (type === 'duration') return checked(type, durationOf(text), text)
  if (type === 'time')
    return checked(type, TIME.test(text) && text < '24' ? parseDate(`1970-01-01T${text}`)?.getTime() : undefined, text)
  // A plus sign that was not escaped in the URL arrives as a space.
  return checked('date', parseDate(text.replace(/ (?=\d\d:\d\d$)(?<=T.*)/i, '+'))?.getTime(), text)
}

const PREFIXES = new Map<string, ValueType>(
  Object.entries({ datetime: 'date', datetimeoffset: 'date', guid: 'guid', duration: 'duration' } as const),
)

function quoted(prefix: string, inner: string): LiteralNode {
  const text = inner.replaceAll("''", "'")
  // A dotted prefix is an enum's type.
  if (prefix === '' || prefix.includes('.')) return literal('string', text)
  return typedLiteral(PREFIXES.get(prefix.toLowerCase()) as ValueType, text)
}

function numberOf(text: string, suffix: string): LiteralNode {
  if (text.length > MOST_DIGITS) throw new QueryFault(`a number has more than ${MOST_DIGITS} digits`)
  if (/e/i.test(text) || /[df]/i.test(suffix))
    return checked('number', Number.isFinite(Number(text)) ? Number(text) : undefined, text)
  if (text.includes('.') || /m/i.test(suffix)) return checked('decimal', parseDecimal(text), text)
  return literal('integer', Number.isSafeInteger(Number(text)) ? Number(text) + 0 : BigInt(text))
}

const WORDS = new Map(
  Object.entries({ null: literal('null', null), true: literal('boolean', true), false: literal('boolean', false) }),
)
const sticky = (source: string): RegExp => new RegExp(source, 'iuy')
const RULES: [RegExp, (match: string[]) => LiteralNode | undefined][] = [
  [
    sticky(String.raw`(|datetime|datetimeoffset|guid|duration|\w+(?:\.\w+)+)'((?:[^']|'')*)'(?!')`),
    ([, prefix = '', inner = '']) => quoted(prefix, inner),
  ],
  [sticky(String.raw`[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}\b`), ([text = '']) => typedLiteral('guid', text)],
  [
    sticky(String.raw`\d{4}-\d\d-\d\d(?:T\d\d:\d\d(?::\d\d(?:\.\d+)?)?(?:Z|[+ \-]\d\d:\d\d)?)?`),
    ([text = '']) => typedLiteral('date', text),
  ],
  [sticky(String.raw`\d\d:\d\d(?::\d\d(?:\.\d+)?)?`), ([text = '']) => typedLiteral('time', text)],
  [
    sticky(String.raw`([+\-]?\d+(?:\.\d+)?(?:e[+\-]?\d+)?)([lmdf]?)(?![\w.])`),
    ([, text = '', suffix = '']) => numberOf(text, suffix),
  ],
  [/-?INF\b/y, ([text]) => literal('number', text === 'INF' ? Infinity : -Infinity)],
  [sticky(NAME), ([text = '']) => WORDS.get(text.toLowerCase())],
  [/[(),/:*-]/y, () => undefined],
]

function tokenAt(source: string, offset: number): Token {
  for (const [pattern, literalOf] of RULES) {
    pattern.lastIndex = offset
    const match = pattern.exec(source)
    if (!match) continue
    const value = literalOf(match)
    return { text: match[0], offset, literal: value, isName: !value && !'(),/:*-'.includes(match[0]) }
  }
  throw new QueryFault(source[offset] === "'" ? 'a string is not closed' : `unexpected ${quote(source.slice(offset))}`)
}

export function tokensOf(source: string): Token[] {
  const tokens: Token[] = []
  for (let offset = 0; offset < source.length;) {
    if (source[offset] === ' ' || source[offset] === '\t') offset++
    else {
      try {
        tokens.push(tokenAt(source, offset))
      } catch (error) {
        throw Object.assign(error as QueryFault, { offset })
      }
      offset += (tokens.at(-1) as Token).text.length
    }
  }
  return [...tokens, { text: '', offset: source.length, isName: false }]
}
