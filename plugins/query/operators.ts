// What the operators and functions do with values that are not null.
import { calculateDecimals, orderDecimals, roundDecimal } from './decimals.js'
import type { Arithmetic, FunctionName, Value, ValueType } from './tree.js'

type Operation = (a: never, b: never, c: never) => Value
export type Order = (a: Value, b: Value) => number

const DAY = 86_400_000
const SURROGATE = /[\uD800-\uDFFF]/

/** By code point, as PostgreSQL's "C" collation does. JavaScript's own order differs only where there are surrogates. */
function orderStrings(a: string, b: string): number {
  if (a === b) return 0
  let at = 0
  while (at < a.length && a.charCodeAt(at) === b.charCodeAt(at)) at++
  return (a.codePointAt(at) ?? -1) - (b.codePointAt(at) ?? -1)
}

const orderValues = (a: number, b: number): number => (a < b ? -1 : a > b ? 1 : a == b ? 0 : NaN)

export function orderOf(type: ValueType): Order {
  return (type === 'decimal' ? orderDecimals : type === 'string' ? orderStrings : orderValues) as Order
}

const FLOATING: Record<Arithmetic, (a: number, b: number) => number | null> = {
  add: (a, b) => a + b,
  sub: (a, b) => a - b,
  mul: (a, b) => a * b,
  div: (a, b) => (b === 0 ? null : a / b),
  mod: (a, b) => (b === 0 ? null : a % b),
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

export function arithmeticOf(operator: Arithmetic, type: ValueType): Operation {
  if (type === 'decimal') return (a: string, b: string) => calculateDecimals(operator, a, b)
  return (type === 'integer' ? INTEGRAL : FLOATING)[operator]
}

const lengthOf = (text: string): number => (SURROGATE.test(text) ? [...text].length : text.length)

function substring(text: string, start: number | bigint, length: number | bigint = Infinity): string {
  const from = Math.max(0, Number(start))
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
  date: (date: number) => date - timeOfDay(date),
  time: timeOfDay,
  count: (list: unknown[]) => list.length,
}

export function functionOf(name: FunctionName, type: ValueType): Operation {
  if (name !== 'round' && name !== 'floor' && name !== 'ceiling') return FUNCTIONS[name]
  return type === 'decimal'
    ? (text: string) => roundDecimal(text, name)
    : type === 'integer'
      ? (value: Value) => value
      : ROUNDINGS[name]
}
