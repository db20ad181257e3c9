// Cuts an option's text into literals, names and punctuation.
import { parseDecimal } from '../../../schemas/values/scalars/digits.js'
import { quote } from '../../../schemas/values/fault.js'
import { QueryFault } from '../errors.js'
import { isCalendarSpan, parseClock, parseDuration, parseInstant } from '../times.js'
import type { LiteralNode, Value, ValueType } from '../tree.js'

/** A literal, a name or a punctuation mark. */
export interface Token {
  /** Empty at the end. */
  text: string
  offset: number
  isName: boolean
  literal?: LiteralNode
}

/** The pattern of a guid. */
export const GUID = /^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/i
const PUNCTUATION = '()[],/:*-='
const MOST_DIGITS = 60
const NAME = String.raw`[$@]?[\p{L}_][\p{L}\p{N}\p{M}_.]*(?:-[\p{L}\p{N}_]+)*`

/** The node of a literal value. */
export const literal = (type: ValueType, value: Value): LiteralNode => ({ kind: 'literal', type, value })

function checked(type: ValueType, value: Value | undefined, text: string): LiteralNode {
  if (value === undefined || Number.isNaN(value)) throw new QueryFault(`${quote(text)} is no ${type}`)
  return literal(type, value)
}

/** Text as a literal of a type that is written in quotes, or that a string may stand for. */
export function typedLiteral(type: ValueType, text: string): LiteralNode {
  if (type === 'guid') return checked(type, GUID.test(text) ? text.toLowerCase() : undefined, text)
  if (type === 'bytes') {
    // A plus sign that was not escaped in the URL arrives as a space.
    const isBase64 = /^(?:[\w+/ -]{4})*(?:[\w+/ -]{2}(?:==)?|[\w+/ -]{3}=?)?$/.test(text)
    return checked(type, isBase64 ? Buffer.from(text.replaceAll(' ', '+'), 'base64').toString('hex') : undefined, text)
  }
  if (type === 'duration') return checked(type, isCalendarSpan(text) ? undefined : parseDuration(text), text)
  if (type === 'time') return checked(type, parseClock(text), text)
  // A plus sign that was not escaped in the URL arrives as a space.
  return checked('date', parseInstant(text.replace(/ (?=\d\d:\d\d$)(?<=T.*)/i, '+')), text)
}

const PREFIXES = new Map<string, ValueType>(
  Object.entries({
    datetime: 'date',
    datetimeoffset: 'date',
    guid: 'guid',
    duration: 'duration',
    binary: 'bytes',
  } as const),
)

function quoted(prefix: string, inner: string): LiteralNode {
  const text = inner.replaceAll("''", "'")
  // A dotted prefix is an enum's type.
  if (prefix === '' || prefix.includes('.')) return literal('string', text)
  return typedLiteral(PREFIXES.get(prefix.toLowerCase()) as ValueType, text)
}

/** A string as JSON has it, which is how a list in square brackets spells one. */
function jsonString(text: string): LiteralNode {
  try {
    const value = JSON.parse(text) as string
    return checked('string', /\p{Cs}/u.test(value) ? undefined : value, text)
  } catch {
    return checked('string', undefined, text)
  }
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
    sticky(String.raw`(|datetime|datetimeoffset|guid|duration|binary|\w+(?:\.\w+)+)'((?:[^']|'')*)'(?!')`),
    ([, prefix = '', inner = '']) => quoted(prefix, inner),
  ],
  [/"(?:[^"\\]|\\.)*"/y, ([text = '']) => jsonString(text)],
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
  [/[()[\],/:*=-]/y, () => undefined],
]

function tokenAt(source: string, offset: number): Token {
  for (const [pattern, literalOf] of RULES) {
    pattern.lastIndex = offset
    const match = pattern.exec(source)
    if (!match) continue
    const value = literalOf(match)
    return { text: match[0], offset, literal: value, isName: !value && !PUNCTUATION.includes(match[0]) }
  }
  throw new QueryFault(
    /['"]/.test(source.charAt(offset)) ? 'a string is not closed' : `unexpected ${quote(source.slice(offset))}`,
  )
}

/** The tokens of an option's text. */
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
