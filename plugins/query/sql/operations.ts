// OData's operators and functions in PostgreSQL. Dates, times and durations are milliseconds, as they are in memory.
// None of them raises an error, whatever its operands.
import { QUOTIENT_SCALE } from '../memory/decimals.js'
import { Untranslatable } from '../errors.js'
import { DAY, RANGES } from '../times.js'
import type { Arithmetic, FunctionName, ValueType } from '../tree.js'

const SIGNS = { add: '+', sub: '-', mul: '*', div: '/', mod: '%' }
const WHITE_SPACE = String.raw`U&'\0009\000A\000B\000C\000D \00A0\1680\2000\2001\2002\2003\2004\2005\2006\2007\2008\2009\200A\2028\2029\202F\205F\3000\FEFF'`
// Just within what a float8 holds. PostgreSQL raises an error where JavaScript goes to Infinity or to 0.
const [TINY, HUGE] = ['5e-324', '1.7976931348623e308']

/** Throws for a query that SQL cannot run. */
export function refuse(reason: string): never {
  throw new Untranslatable(`this query cannot run on the database: ${reason}`)
}

/** The milliseconds of a date, a timestamp of either kind, a time or an interval. The session's zone has no part in it. */
export const milliseconds = (sql: string): string => `floor(extract(epoch FROM ${sql})::numeric * 1000)`

/** A float's shortest digits. A plain cast would keep only 15. */
const digitsOf = (float: string): string => `${float}::text::numeric`
// GREATEST and LEAST would pass over a null.
const clamped = (sql: string, least: number | bigint, most: number | bigint): string =>
  `numeric_smaller(numeric_larger(${sql}, ${least}), ${most})`
const remainder = (time: string, unit: number): string => `((${time} % ${unit} + ${unit}) % ${unit})`
const utc = (time: string): string => `(to_timestamp(floor(${time} * 0.001)) AT TIME ZONE 'UTC')`
const part = (field: string) => (time: string) => `extract(${field} FROM ${utc(time)})::int`
const position = (number: string): string => `${clamped(number, 0, 1e9)}::int`

/** Lets `body` use values by name, however often. OFFSET keeps the planner from copying them in. */
const binding = (values: string, body: string): string => `(SELECT ${body} FROM (SELECT ${values} OFFSET 0) AS bound)`

/** `float`, unless `exact`, the same value as a numeric, is beyond a float's range. */
function withinFloats(exact: string, float: string): string {
  const infinite = `NULLIF(sign(${exact})::float8 * 'Infinity', 'NaN')`
  return `CASE WHEN abs(${exact}) > ${HUGE} THEN ${infinite} WHEN ${exact} <> 0 AND abs(${exact}) < ${TINY} THEN 0 ELSE ${float} END`
}

const FUNCTIONS: Record<FunctionName, (a: string, b: string, c?: string) => string> = {
  concat: (a, b) => `(${a} || ${b})`,
  contains: (text, piece) => `(strpos(${text}, ${piece}) > 0)`,
  startswith: (text, piece) => `starts_with(${text}, ${piece})`,
  endswith: (text, piece) => `starts_with(reverse(${text}), reverse(${piece}))`,
  indexof: (text, piece) => `(strpos(${text}, ${piece}) - 1)`,
  length: (text) => `length(${text})`,
  substring(text, start, length) {
    const from = position('(CASE WHEN b < 0 THEN length(a) + b ELSE b END)')
    return binding(
      `${text} AS a, ${start}::numeric AS b${length ? `, ${length} AS c` : ''}`,
      `substr(a, ${from} + 1${length ? `, ${position('c')}` : ''})`,
    )
  },
  tolower: (text) => `lower(${text})`,
  toupper: (text) => `upper(${text})`,
  trim: (text) => `btrim(${text}, ${WHITE_SPACE})`,
  ...{ year: part('year'), month: part('month'), day: part('day') },
  ...{ hour: part('hour'), minute: part('minute'), second: part('second') },
  fractionalseconds: (time) => `(${remainder(time, 1000)} * 0.001)`,
  totaloffsetminutes: (time) => `(${time} * 0)`,
  totalseconds: (time) => `(${time} * 0.001)`,
  date: (time) => `(floor(${time}::numeric(30, 12) / ${DAY}) * ${DAY})`,
  time: (time) => remainder(time, DAY),
  // PostgreSQL rounds a float's halves to even, and a numeric's away from zero, as OData does.
  round: (number) => `round(${digitsOf(number)})`,
  floor: (number) => `floor(${digitsOf(number)})`,
  ceiling: (number) => `ceil(${digitsOf(number)})`,
  count: (list) => `cardinality(${list})`,
}

/** The SQL of a function call. */
export function called(name: FunctionName, type: ValueType, operands: string[]): string {
  const sql = FUNCTIONS[name](...(operands as [string, string]))
  return type === 'number' ? `${sql}::float8` : sql
}

function floating(operator: Arithmetic, left: string, right: string): string {
  if (operator === 'mod') refuse('mod takes integers and decimals only')
  const sign = SIGNS[operator]
  return binding(
    `${left} AS a, ${right} AS b`,
    withinFloats(`(${digitsOf('a')} ${sign} ${digitsOf('b')})`, `a ${sign} b`),
  )
}

/** The SQL of an arithmetic operator. */
export function calculated(operator: Arithmetic, type: ValueType, left: string, given: string): string {
  const right = operator === 'div' || operator === 'mod' ? `NULLIF(${given}, 0)` : given
  if (type === 'number') return floating(operator, left, right)
  // As numeric, so that nothing overflows.
  const exact =
    operator !== 'div'
      ? `(${left}::numeric ${SIGNS[operator]} ${right})`
      : type === 'integer'
        ? `div(${left}::numeric, ${right})`
        : `(div(${left} * 1e${QUOTIENT_SCALE}, ${right}) * 1e-${QUOTIENT_SCALE})`
  if (type !== 'date' && type !== 'duration') return exact
  const [below, above] = [BigInt(RANGES[type][0]) - 1n, BigInt(RANGES[type][1]) + 1n]
  return `NULLIF(NULLIF(${clamped(`round(${exact})`, below, above)}, ${below}), ${above})`
}

/** A number as another kind of number, or any value as text. A column's own numbers are taken to fit a float. */
export function convertedSql(sql: string, from: ValueType, to: ValueType, isColumn: boolean): string {
  if (to === 'number')
    return isColumn ? `${sql}::float8` : binding(`${sql} AS a`, withinFloats('a::numeric', 'a::float8'))
  if (to === 'integer' && from === 'number') return digitsOf(`NULLIF(NULLIF(${sql}, 'Infinity'), '-Infinity')`)
  if (to !== 'string') return `${sql}::numeric`
  if (from !== 'date') return `${from === 'number' ? digitsOf(sql) : sql}::text`
  const fraction = `lpad(${remainder('a', 1000)}::int::text, 3, '0')`
  return binding(`${sql} AS a`, `to_char(${utc('a')}, 'YYYY-MM-DD"T"HH24:MI:SS.') || ${fraction} || 'Z'`)
}
