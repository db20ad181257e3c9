// Scalars from text. The results are plain values: dates, long numbers and bytes are strings in one canonical form.
import type { Contract, EnumContract, Facets, ScalarContract } from '../contract/contract.js'
import { parseDate } from './dates.js'
import { compareDecimals, parseDecimal, shortNumber } from './digits.js'
import { mismatch, quote } from './fault.js'
import { bare } from '../contract/traits.js'

/** Gives `undefined` for text that is no value of the type. */
export type TextParser = (text: string) => unknown

export interface Spelling {
  /** Read `INF`, `-INF` and `NaN`. */
  nonFinite?: boolean
  /** Read what HTML forms and .NET's `ToString` send for booleans: `on`, `True`. */
  checkboxes?: boolean
}

const INTEGER = /^[+-]?\d+$/
const NUMBER = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?$/
const BASE64 = /^[A-Za-z0-9+/_-]*={0,2}$/
const NON_FINITE = new Map(Object.entries({ INF: Infinity, '+INF': Infinity, '-INF': -Infinity, NaN }))
const BOOLEANS = new Map(Object.entries({ true: true, false: false, 1: true, 0: false }))
const CHECKBOXES = new Map([...BOOLEANS, ...Object.entries({ on: true, off: false, True: true, False: false })])
const INT64: Facets = { minimum: '-9223372036854775808', maximum: '9223372036854775807' }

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
  return `${EXPECTED[contract.kind]}${from}${maximum === undefined ? '' : `, at most ${maximum}`}`
}

export function isSpace(code: number): boolean {
  return code <= 0x20 && (code === 0x20 || code === 0x0a || code === 0x09 || code === 0x0d)
}

/** Trims XML's four white space characters, and not the no-break space. */
export function trim(text: string): string {
  let start = 0
  let end = text.length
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

function parseBytes(text: string): string | undefined {
  const packed = text.replace(/[ \t\r\n]+/g, '')
  const whole = packed.endsWith('=') ? packed.length % 4 === 0 : packed.length % 4 !== 1
  return whole && BASE64.test(packed) ? Buffer.from(packed, 'base64').toString('base64') : undefined
}

// The validator sees these as strings, so their bounds are checked here.
function bounded(digits: string | undefined, { minimum, maximum }: Facets): string | undefined {
  const beyond = (bound: number | string | undefined, side: number): boolean =>
    bound !== undefined && compareDecimals(digits as string, parseDecimal(String(bound)) as string) === side
  return digits === undefined || beyond(minimum, -1) || beyond(maximum, 1) ? undefined : digits
}

function parseInt64(text: string): string | undefined {
  const digits = INTEGER.test(text) ? parseDecimal(text) : undefined
  return digits === '-0' ? '0' : digits && digits.length < 19 ? digits : bounded(digits, INT64)
}

function enumParser({ values }: EnumContract, booleans: Map<string, boolean>): TextParser {
  const allowed = new Set<unknown>(values)
  return (text) => {
    if (allowed.has(text)) return text
    const trimmed = trim(text)
    return [trimmed, parseNumber(trimmed), booleans.get(trimmed)].find((value) => allowed.has(value))
  }
}

export function scalarParser(contract: ScalarContract, spelling: Spelling = {}): TextParser {
  const { facets } = contract
  const booleans = spelling.checkboxes ? CHECKBOXES : BOOLEANS
  switch (contract.kind) {
    case 'string':
      return (text) => text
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
      return (text) => parseDate(trim(text))?.toISOString()
    case 'int64':
      return (text) => bounded(parseInt64(trim(text)), facets)
    case 'decimal':
      return (text) => bounded(parseDecimal(trim(text)), facets)
    case 'bytes':
      return parseBytes
  }
}

/** Whether no content at all is a value of this type: an empty string, bytes, list or object. */
export function hasEmptyValue(contract: Contract): boolean {
  const inner = bare(contract)
  if (inner.kind === 'enum') return inner.values.includes('')
  if (inner.kind === 'union') return inner.options.some(hasEmptyValue)
  return ['string', 'bytes', 'list', 'tuple', 'record', 'object', 'variants', 'unknown'].includes(inner.kind)
}

/** For places that cannot be left out, such as a list's items. */
export function present(value: unknown, contract: Contract): unknown {
  if (value === undefined) throw mismatch(expectation(contract), undefined)
  return value
}
