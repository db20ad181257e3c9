// What the operators and functions do with values that are not null.
import { isoText } from '../../../schemas/values/scalars/dates.js'
import { parseDecimal } from '../../../schemas/values/scalars/digits.js'
import { calculateDecimals, orderDecimals, roundDecimal } from './decimals.js'
import { DAY, RANGES, parseClock, parseDuration } from '../times.js'
import type { Arithmetic, Comparison, FunctionName, Value, ValueType } from '../tree.js'

type Operation = (a: never, b: never, c: never) => Value
/** Compares two values, as `Array.prototype.sort` expects. */
export type Order = (a: Value, b: Value) => number

/** Whether a comparison holds, given the sign of its operands' order. */
export const HOLDS: Record<Comparison, (order: number) => boolean> = {
  eq: (order) => order === 0,
  ne: (order) => order !== 0,
  gt: (order) => order > 0,
  ge: (order) => order >= 0,
  lt: (order) => order < 0,
  le: (order) => order <= 0,
}

/** The comparison with its sides changed over. */
export const MIRRORED: Record<Comparison, Comparison> = { eq: 'eq', ne: 'ne', gt: 'lt', ge: 'le', lt: 'gt', le: 'ge' }

const SURROGATE = /[\uD800-\uDFFF]/

/** By code point, as PostgreSQL's "C" collation does. JavaScript's own order differs only where there are surrogates. */
function orderStrings(a: string, b: string): number {
  if (a === b) return 0
  let at = 0
  while (at < a.length && a.charCodeAt(at) === b.charCodeAt(at)) at++
  return (a.codePointAt(at) ?? -1) - (b.codePointAt(at) ?? -1)
}

const orderValues = (a: number, b: number): number => (a < b ? -1 : a > b ? 1 : a == b ? 0 : NaN)

/** The comparison for values of a type. */
export function orderOf(type: ValueType): Order {
  return (type === 'decimal' ? orderDecimals : type === 'string' ? orderStrings : orderValues) as Order
}

const defined = (number: number): number | null => (Number.isNaN(number) ? null : number)

const FLOATING: Record<Arithmetic, (a: number, b: number) => number | null> = {
  add: (a, b) => defined(a + b),
  sub: (a, b) => defined(a - b),
  mul: (a, b) => defined(a * b),
  div: (a, b) => (b === 0 ? null : defined(a / b)),
  mod: (a, b) => defined(a % b),
}

type Whole = number | bigint

const isExact = (a: Whole, b: Whole, result: number): boolean =>
  typeof a === 'number' && typeof b === 'number' && Math.abs(result) <= Number.MAX_SAFE_INTEGER

/** Numbers while they are exact, bigints beyond that. Division truncates. */
const INTEGRAL: Record<Arithmetic, (a: Whole, b: Whole) => Whole | null> = {
  add: (a, b) => (isExact(a, b, Number(a) + Number(b)) ? Number(a) + Number(b) : BigInt(a) + BigInt(b)),
  sub: (a, b) => (isExact(a, b, Number(a) - Number(b)) ? Number(a) - Number(b) : BigInt(a) - BigInt(b)),
  mul: (a, b) => (isExact(a, b, Number(a) * Number(b)) ? Number(a) * Number(b) : BigInt(a) * BigInt(b)),
  div: (a, b) =>
    b == 0 ? null : typeof a === 'number' && typeof b === 'number' ? (a - (a % b)) / b : BigInt(a) / BigInt(b),
  mod: (a, b) => (b == 0 ? null : typeof a === 'number' && typeof b === 'number' ? a % b : BigInt(a) % BigInt(b)),
}

/** On dates and durations. A duration is multiplied or divided by a decimal, and rounded to milliseconds. */
function temporal(operator: Arithmetic, [least, most]: readonly [number, number]): Operation {
  return (a: number, b: number | string) => {
    const exact = typeof b === 'string' ? calculateDecimals(operator, String(a), b) : FLOATING[operator](a, b)
    const result = typeof exact === 'string' ? Number(roundDecimal(exact, 'round')) : exact
    return result !== null && result >= least && result <= most ? result : null
  }
}

/** The function of an arithmetic operator for a type. */
export function arithmeticOf(operator: Arithmetic, type: ValueType): Operation {
  if (type === 'decimal') return (a: string, b: string) => calculateDecimals(operator, a, b)
  if (type === 'date' || type === 'duration') return temporal(operator, RANGES[type])
  return (type === 'integer' ? INTEGRAL : FLOATING)[operator]
}

/** What a `convert` node does. `numbers` are those of an operand that is an `Enumeration`. */
export function conversionOf(from: ValueType, to: ValueType, numbers?: Map<string, number>): Operation {
  if (to === 'number') return Number
  if (to === 'time' || to === 'duration')
    return (text: string) => defined((to === 'time' ? parseClock : parseDuration)(text))
  if (to === 'integer' && from === 'string') return (name: string) => numbers?.get(name) ?? null
  if (to === 'integer' && from === 'number')
    return (whole: number) =>
      Number.isSafeInteger(whole)
        ? whole + 0
        : Number.isFinite(whole)
          ? BigInt(parseDecimal(String(whole)) as string)
          : null
  if (to === 'integer') return (digits: string) => (Number.isSafeInteger(+digits) ? +digits : BigInt(digits))
  if (from === 'date') return isoText
  return from === 'number' ? (number: number) => parseDecimal(String(number)) ?? String(number) : String
}

const lengthOf = (text: string): number => (SURROGATE.test(text) ? [...text].length : text.length)

/** A negative start counts from the end. */
function substring(text: string, start: number | bigint, length: number | bigint = Infinity): string {
  const from = Math.max(0, start < 0 ? lengthOf(text) + Number(start) : Number(start))
  const to = from + Math.max(0, Number(length))
  return SURROGATE.test(text) ? [...text].slice(from, to).join('') : text.slice(from, to)
}

const timeOfDay = (date: number): number => ((date % DAY) + DAY) % DAY
const ROUNDINGS = {
  round: (value: number) => Math.sign(value) * Math.round(Math.abs(value)),
  floor: Math.floor,
  ceiling: Math.ceil,
}

const FUNCTIONS: Record<Exclude<FunctionName, keyof typeof ROUNDINGS>, Operation> = {
  concat: (a: string, b: string) => a + b,
  contains: (text: string, part: string) => text.includes(part),
  startswith: (text: string, part: string) => text.startsWith(part),
  endswith: (text: string, part: string) => text.endsWith(part),
  indexof: (text: string, part: string) => (text.includes(part) ? lengthOf(text.slice(0, text.indexOf(part))) : -1),
  length: lengthOf,
  substring,
  tolower: (text: string) => text.toLowerCase(),
  toupper: (text: string) => text.toUpperCase(),
  trim: (text: string) => text.trim(),
  year: (date: number) => new Date(date).getUTCFullYear(),
  month: (date: number) => new Date(date).getUTCMonth() + 1,
  day: (date: number) => new Date(date).getUTCDate(),
  hour: (date: number) => new Date(date).getUTCHours(),
  minute: (date: number) => new Date(date).getUTCMinutes(),
  second: (date: number) => new Date(date).getUTCSeconds(),
  fractionalseconds: (date: number) => (timeOfDay(date) % 1000) / 1000,
  totaloffsetminutes: () => 0,
  totalseconds: (duration: number) => calculateDecimals('mul', String(duration), '0.001'),
  date: (date: number) => date - timeOfDay(date),
  time: timeOfDay,
  count: (list: unknown[]) => list.length,
}

/** The implementation of one of OData's functions. */
export function functionOf(name: FunctionName, type: ValueType): Operation {
  if (name !== 'round' && name !== 'floor' && name !== 'ceiling') return FUNCTIONS[name]
  return type === 'decimal'
    ? (text: string) => roundDecimal(text, name)
    : type === 'integer'
      ? (value: Value) => value
      : ROUNDINGS[name]
}
