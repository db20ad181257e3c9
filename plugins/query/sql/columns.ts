// The columns that members are kept in.
import type { Contract } from '../../../schemas/contract/contract.js'
import { nonNull } from '../../../schemas/contract/traits.js'
import { BadSetup } from '../../formats/errors.js'

const TYPES = [
  ...(['text', 'varchar', 'citext', 'uuid', 'smallint', 'integer', 'bigint', 'numeric', 'real'] as const),
  ...(['double precision', 'date', 'timestamp', 'timestamptz', 'time', 'interval', 'boolean'] as const),
]

/** The PostgreSQL types that a column map can name. */
export type ColumnType = (typeof TYPES)[number]

/** What helps a query to use a column's indexes. */
export interface ColumnOptions {
  /** Its type. An `Enumeration` or `Flags` in an integer column is taken to be kept as its number. */
  type?: ColumnType | `${ColumnType}[]`
  /** In place of `type`, the name of its enum type. */
  enum?: string
  /** Text is sorted as the column sorts it, by its collation or its enum type, and not by code point. */
  nativeOrder?: boolean
}

/**
 * A column's name, perhaps after its table's and a dot. As an object, that `name` or `sql` of your own, with options.
 * @example
 * const columns = { Id: 'id', Mail: { name: 'mail', type: 'citext' }, Town: { sql: "address->>'town'" } } as const
 */
export type Column = string | (({ name: string } | { sql: string }) & ColumnOptions)

/** By the handler's member names, with `/` between those of a path. */
export type Columns = Record<string, Column>

/** A column as SQL. */
export interface ColumnSql {
  sql: string
  type?: ColumnType
  /** Quoted. */
  enum?: string
  nativeOrder?: boolean
  /** The column itself, where that has an enum's numbers and `sql` gives their names. */
  numbers?: string
}

const quoted = (name: string): string =>
  name
    .split('.')
    .map((part) => `"${part.replaceAll('"', '""')}"`)
    .join('.')

/** A name from the schema, as a constant. */
export const label = (name: string): string => `E'${name.replace(/['\\]/g, '\\$&')}'`

/** An integer column as the name of an `Enumeration`, or the names of `Flags`. */
function namesIn(sql: string, contract: Contract | undefined): ColumnSql | undefined {
  const item = contract?.kind === 'list' && contract.flags ? nonNull(contract.item) : contract
  if (item?.kind !== 'enum' || !item.numbers) return undefined
  const entries = [...item.numbers]
  if (item === contract) {
    const cases = entries.map(([name, number]) => `WHEN ${number} THEN ${label(name)}`)
    return { sql: `(CASE ${sql} ${cases.join(' ')} END)`, numbers: sql }
  }
  const flags = entries
    .filter(([, bits]) => bits !== 0)
    .map(([name, bits]) => `CASE WHEN ${sql} & (${bits}) = ${bits} THEN ${label(name)} END`)
  return { sql: `(CASE WHEN ${sql} IS NOT NULL THEN array_remove(ARRAY[${flags.join(', ')}]::text[], NULL) END)` }
}

/** `contract` is that of the column's member. */
export function columnSqlOf(column: Column, contract?: Contract): ColumnSql {
  if (typeof column === 'string') return { sql: quoted(column) }
  const sql = 'sql' in column ? `(${column.sql})` : quoted(column.name)
  const type = TYPES.find((each) => each === column.type?.replace(/\[\]$/, ''))
  if (column.type !== undefined && !type)
    throw new BadSetup(`toSql: the type of ${sql} must be one of ${TYPES.join(', ')}; name an enum type with enum`)
  const named = /^(smallint|integer|bigint)$/.test(column.type ?? '') ? namesIn(sql, contract) : undefined
  return named ?? { sql, type, enum: column.enum && quoted(column.enum), nativeOrder: column.nativeOrder }
}

/** The column where the condition holds, and null in other rows. */
export function shownIf(condition: string, source: ColumnSql): ColumnSql {
  const shown = (sql: string): string => `(CASE WHEN ${condition} THEN ${sql} END)`
  return { ...source, sql: shown(source.sql), numbers: source.numbers && shown(source.numbers) }
}

/** A `const`, which a reply shows whatever the column holds. */
export function constantIn({ sql }: ColumnSql, constant: unknown): ColumnSql {
  const value = typeof constant === 'number' || typeof constant === 'boolean' ? `(${constant})` : undefined
  return shownIf(`${sql} IS NOT NULL`, { sql: value ?? label(typeof constant === 'string' ? constant : '') })
}
