// Scalars from text. The results are plain values: dates, long numbers and bytes are strings in one canonical form.
import type { Contract, EnumContract, Facets, ScalarContract } from '../../contract/contract.js'
import { bytesSpelling, isHex } from './bytes.js'
import { canonicalDate } from './dates.js'
import { compareDecimals, isCanonicalNumber, parseDecimal } from './digits.js'
import { mismatch, quote } from '../fault.js'
import { shortNumber } from './fast-paths.js'
import { formExpected, formTest } from './lexical-forms.js'
import { nonNull, isFreeText } from '../../contract/traits.js'

/** Gives `undefined` for text that is no value of the type. */
export type TextParser = (text: string) => unknown

/** Which unusual spellings of scalars are read. */
export interface Spelling {
  /** Read `INF`, `-INF` and `NaN`. */
  nonFinite?: boolean
  /** Read what HTML forms and .NET's `ToString` send for booleans: `on`, `True`. */
  checkboxes?: boolean
}

const INTEGER = /^[+-]?\d+$/
const NUMBER = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?$/
const NON_FINITE = new Map(Object.entries({ INF: Infinity, '+INF': Infinity, '-INF': -Infinity, NaN }))
const BOOLEANS = new Map(Object.entries({ true: true, false: false, 1: true, 0: false }))
const CHECKBOXES = new Map([...BOOLEANS, ...Object.entries({ on: true, off: false, True: true, False: false })])

const EXPECTED = {
  null: 'null',
  boolean: 'true or false',
  integer: 'an integer within ±(2^53 - 1)',
  number: 'a number such as 1234.5',
  string: 'a string',
  date: 'an ISO 8601 date such as 2024-02-29T12:00:00Z',
  int64: 'a 64-bit integer',
  decimal: 'a decimal number such as 1234.50',
  bytes: 'base64',
  unknown: 'any value',
  list: 'a list',
  tuple: 'a list',
  record: 'an object',
  object: 'an object',
  variants: 'an object',
}

/** A list of allowed values, in words. */
export function oneOf(values: readonly unknown[]): string {
  const listed = values.slice(0, 12).map((value) => (typeof value === 'string' ? quote(value) : String(value)))
  if (listed.length < 2) return listed[0] ?? 'absent'
  return `one of ${listed.join(', ')}${values.length > listed.length ? ', …' : ''}`
}

/** What a value must be, in words. */
export function expectation(contract: Contract): string {
  if (contract.kind === 'enum') return oneOf(contract.values)
  if (contract.kind === 'nullable') return `${expectation(contract.of)}, or null`
  if (contract.kind === 'union') return [...new Set(contract.options.map(expectation))].join(' or ')
  const { minimum, maximum } = contract.kind === 'int64' || contract.kind === 'decimal' ? contract.facets : {}
  const from = minimum === undefined ? '' : `, at least ${minimum}`
  if (contract.kind === 'integer' && contract.facets.format) return `an integer that fits ${contract.facets.format}`
  if (isHex(contract)) return 'pairs of hexadecimal digits'
  const kind = contract.kind === 'decimal' && contract.xml.type ? 'an integer' : EXPECTED[contract.kind]
  return `${formExpected(contract) ?? kind}${from}${maximum === undefined ? '' : `, at most ${maximum}`}`
}

/** Whether the code is one of XML's four white space characters. */
export function isSpace(code: number): boolean {
  return code <= 0x20 && (code === 0x20 || code === 0x0a || code === 0x09 || code === 0x0d)
}

/** Trims XML's four white space characters, and not the no-break space. */
export function trim(text: string): string {
  let start = 0
  let end = text.length
  if (end === 0 || (text.charCodeAt(0) > 0x20 && text.charCodeAt(end - 1) > 0x20)) return text
  while (start < end && isSpace(text.charCodeAt(start))) start++
  while (end > start && isSpace(text.charCodeAt(end - 1))) end--
  return end - start === text.length ? text : text.slice(start, end)
}

function parseInteger(text: string): number | undefined {
  const value = shortNumber(text, false) ?? (INTEGER.test(text) ? Number(text) + 0 : NaN)
  return Number.isSafeInteger(value) ? value : undefined
}

function parseNumber(text: string): number | undefined {
  const value = shortNumber(text, true) ?? (NUMBER.test(text) ? Number(text) : NaN)
  return Number.isFinite(value) ? value : undefined
}

// The validator sees these as strings, so their bounds are checked here.
function bounded(parse: (text: string) => string | undefined, { minimum, maximum }: Facets): TextParser {
  if (minimum === undefined && maximum === undefined) return parse
  const [least, most] = [minimum, maximum].map((bound) => (bound === undefined ? bound : parseDecimal(String(bound))))
  return (text) => {
    const digits = parse(text)
    if (digits === undefined || (least !== undefined && compareDecimals(digits, least) < 0)) return undefined
    return most !== undefined && compareDecimals(digits, most) > 0 ? undefined : digits
  }
}

function parseInt64(given: string): string | undefined {
  const digits = isCanonicalNumber(given, false)
    ? given
    : INTEGER.test(trim(given))
      ? parseDecimal(trim(given))
      : undefined
  if (digits === undefined || digits.length < 19) return digits === '-0' ? '0' : digits
  // Canonical digits of one length compare as their numbers do.
  const bound = digits.charCodeAt(0) === 0x2d ? '-9223372036854775808' : '9223372036854775807'
  return digits.length < bound.length || (digits.length === bound.length && digits <= bound) ? digits : undefined
}

/** XML Schema's collapsing of white space. */
export const collapse = (text: string): string => trim(text).replace(/[ \t\r\n]+/g, ' ')

function enumParser({ values, xml }: EnumContract, booleans: Map<string, boolean>): TextParser {
  const allowed = new Set<unknown>(values)
  const names = values.length > 8 ? [] : values.filter((value) => typeof value === 'string')
  return (text) => {
    // A few comparisons are quicker than the hash of a new string, and the schema's own string is quicker to check.
    for (const name of names) if (name === text) return name
    if (allowed.has(text)) return text
    const trimmed = xml.type ? collapse(text) : trim(text)
    return [trimmed, parseNumber(trimmed), booleans.get(trimmed)].find((value) => allowed.has(value))
  }
}

/** White space counts for as little as XML Schema says, and a blank is no JSON. */
function stringParser(contract: ScalarContract): TextParser {
  const { type } = contract.xml
  const test = formTest(contract)
  if (test) return (text) => (test(trim(text)) ? trim(text) : undefined)
  if (type === 'normalizedString') return (text) => text.replace(/[\t\r\n]/g, ' ')
  if (type !== undefined) return collapse
  return (text) => (trim(text) === '' ? undefined : text)
}

/** Makes the parser of a scalar's text. */
export function scalarParser(contract: ScalarContract, spelling: Spelling = {}): TextParser {
  const { facets } = contract
  const booleans = spelling.checkboxes ? CHECKBOXES : BOOLEANS
  switch (contract.kind) {
    case 'string':
      return isFreeText(contract) ? (text) => text : stringParser(contract)
    case 'enum':
      return enumParser(contract, booleans)
    case 'null':
      return (text) => (trim(text) === '' ? null : undefined)
    case 'boolean':
      return (text) => (text === 'true' ? true : text === 'false' ? false : booleans.get(trim(text)))
    case 'integer':
      return (text) => parseInteger(trim(text))
    case 'number': {
      // NaN is on neither side of a bound, so a number that has one cannot be NaN.
      const hasBound = [facets.minimum, facets.maximum, facets.exclusiveMinimum, facets.exclusiveMaximum].some(
        (bound) => bound !== undefined,
      )
      const special = new Map([...NON_FINITE].filter(([name]) => spelling.nonFinite && !(hasBound && name === 'NaN')))
      return (text) => parseNumber(trim(text)) ?? special.get(trim(text))
    }
    case 'date':
      return (text) => canonicalDate(trim(text))
    case 'int64':
      return bounded(parseInt64, facets)
    case 'decimal':
      // The only types that a decimal may name are those of whole numbers.
      if (contract.xml.type)
        return bounded((text) => (INTEGER.test(trim(text)) ? parseDecimal(trim(text)) : undefined), facets)
      return bounded((text) => parseDecimal(trim(text)), facets)
    case 'bytes':
      return bytesSpelling(contract).canonical
  }
}

/** Whether no content at all is a value of this type: an empty string, bytes, list or object. */
export function hasEmptyValue(contract: Contract): boolean {
  const inner = nonNull(contract)
  if (inner.kind === 'enum') return inner.values.includes('')
  if (inner.kind === 'union') return inner.options.some(hasEmptyValue)
  return ['string', 'bytes', 'list', 'tuple', 'record', 'object', 'variants', 'unknown'].includes(inner.kind)
}

/** For places that cannot be left out, such as a list's items. */
export function requireValue(value: unknown, contract: Contract): unknown {
  if (value === undefined) throw mismatch(expectation(contract), undefined)
  return value
}
