// Conditions that an index can serve. A row is judged by the value that it shows, which is often an expression that no
// index has. So each such test gets one of these beside it: on the bare column, and true wherever the test is.
import { DAY, RANGES } from '../times.js'
import { GUID } from '../parse/tokens.js'
import type { LiteralNode, ValueType } from '../tree.js'
import type { ColumnType, ColumnSql } from './columns.js'

/** Adds a parameter, and gives its SQL. */
export type Parameter = (value: unknown, cast: string) => string

/** From the least to the most; an end that is open is infinite. */
export type Span = [number, number]

const BITS: Partial<Record<ColumnType, number>> = { smallint: 16, integer: 32, bigint: 64 }
const fits = (text: string, bits: number): boolean =>
  /^-?\d{1,19}$/.test(text) && BigInt.asIntN(bits, BigInt(text)) === BigInt(text)

/** Those of the values that the column's type can hold, in that type. Undefined where the map does not say it. */
function inOwnType(column: ColumnSql, texts: string[], parameter: Parameter): string[] | undefined {
  const { type } = column
  const asText = (text: string): string => parameter(text, 'text')
  if (column.enum) {
    // A cast would raise an error for a name that the type lacks.
    const labels = `enum_range(NULL::${column.enum})`
    return texts.map((text) => `(${labels})[array_position(${labels}::text[], ${asText(text)})]`)
  }
  const bits = type && BITS[type]
  if (!bits && type !== 'uuid' && type !== 'citext' && type !== 'varchar') return undefined
  const held = texts.filter((text) => (bits ? fits(text, bits) : type !== 'uuid' || GUID.test(text)))
  return held.map((text) => `${asText(text)}::${type}`)
}

/** That the column is one of these strings. `values` is their SQL as text. */
export function textAmong(
  column: ColumnSql,
  texts: string[],
  values: string[],
  parameter: Parameter,
): string | undefined {
  const own = column.type === 'varchar' ? undefined : inOwnType(column, texts, parameter)
  if (own) return own.length === 0 ? 'FALSE' : `${column.sql} IN (${own.join(', ')})`
  // An index serves only its own collation, and the one for sorting has "C".
  return column.nativeOrder ? undefined : `${column.sql}::text COLLATE "C" IN (${values.join(', ')})`
}

/**
 * Whether an enum's names can stand in a statement. They are the schema's own text. With no type of their own they take
 * the column's, which no parameter does with every driver.
 */
export const areLabels = (column: ColumnSql, texts: string[]): boolean =>
  !column.type && !column.enum && texts.every((text) => /^[\p{L}\p{N}_ .-]+$/u.test(text))

/** That an array has one of these values, for a GIN index. */
export function overlaps(
  column: ColumnSql,
  values: LiteralNode[],
  isEnum: boolean,
  parameter: Parameter,
): string | undefined {
  const [type, texts] = [values[0]?.type, values.map(({ value }) => String(value))]
  if (type !== 'string' && type !== 'guid' && type !== 'integer') return undefined
  // Small numbers fit an array of any kind of integer.
  const isUntyped = type === 'integer' ? !column.type && texts.every((text) => fits(text, 16)) : isEnum
  if (isUntyped && areLabels(column, texts)) return `${column.sql} && '{${texts.map((text) => `"${text}"`).join()}}'`
  const usual = { string: 'text', guid: 'uuid', integer: 'numeric' }[type]
  // A guid that is kept as text may be in either case.
  const assumed =
    type === 'guid' ? { sql: '' } : type === 'integer' ? { ...column, type: column.type ?? 'bigint' } : column
  const own = inOwnType(assumed, texts, parameter)
  const items = own ?? texts.map((text) => parameter(text, usual))
  const array = own && (column.type ?? column.enum) ? column.sql : `${column.sql}::${own ? 'bigint' : usual}[]`
  return items.length === 0 ? 'FALSE' : `${array} && ARRAY[${items.join(', ')}]`
}

/** A bound of a date, in a form that is right for the column's type. `sign` is -1 for the lower one. */
function instant(column: ColumnSql, time: number, sign: number, parameter: Parameter): string | undefined {
  if (!(time >= RANGES.date[0] && time <= RANGES.date[1])) return undefined
  const value = parameter(new Date(time).toISOString(), 'timestamptz')
  if (column.type) return column.type === 'timestamptz' ? value : `(${value} AT TIME ZONE 'UTC')`
  // Any other type would be read in the session's zone, and so gets a day to spare. The planner works this out once.
  const type = `pg_typeof(CASE WHEN FALSE THEN ${column.sql} END)`
  return `${value} + CASE ${type} WHEN 'timestamptz'::regtype THEN interval '0' ELSE interval '${sign * 24} hours' END`
}

function bound(
  column: ColumnSql,
  type: ValueType,
  value: number,
  sign: number,
  parameter: Parameter,
): string | undefined {
  // A column may have microseconds, which are not shown.
  if (type === 'date') return instant(column, value + Math.max(0, sign), sign, parameter)
  if (type === 'time') {
    const time = value + Math.max(0, sign)
    return time >= 0 && time < DAY ? parameter(new Date(time).toISOString().slice(11, -1), 'time') : undefined
  }
  // A real is not quite the digits that it shows.
  const wider = value + sign * (Math.abs(value) * 2 ** -22 + 1e-37)
  if (type !== 'integer' && !(column.type && BITS[column.type]))
    return Math.abs(wider) < 1e300 ? parameter(String(wider), 'numeric') : undefined
  return Math.abs(wider) < 9e18 ? parameter(String(BigInt(Math.trunc(wider) + sign)), 'bigint') : undefined
}

/** That a column of numbers, dates or times is within a span, or nearly. */
export function within(
  column: ColumnSql,
  type: ValueType,
  [least, most]: Span,
  parameter: Parameter,
): string | undefined {
  const sql = type === 'time' ? `${column.sql}::time` : column.sql
  const [lower, upper] = [bound(column, type, least, -1, parameter), bound(column, type, most, 1, parameter)]
  return [lower && `${sql} >= ${lower}`, upper && `${sql} <= ${upper}`].filter(Boolean).join(' AND ') || undefined
}
