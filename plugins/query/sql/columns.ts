// The columns that members are kept in.
import { BadSetup } from '../../formats/errors.js'

const TYPES = [
  ...(['text', 'varchar', 'citext', 'uuid', 'smallint', 'integer', 'bigint', 'numeric', 'real'] as const),
  ...(['double precision', 'date', 'timestamp', 'timestamptz'] as const),
]

/** The PostgreSQL types that a column map can name. */
export type ColumnType = (typeof TYPES)[number]

/** What helps a query to use a column's indexes. */
export interface ColumnOptions {
  /** Its type, or that of an array's items. */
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
export interface Source {
  sql: string
  type?: ColumnType
  /** Quoted. */
  enum?: string
  nativeOrder?: boolean
}

const quoted = (name: string): string =>
  name
    .split('.')
    .map((part) => `"${part.replaceAll('"', '""')}"`)
    .join('.')

export function sourceOf(column: Column): Source {
  if (typeof column === 'string') return { sql: quoted(column) }
  const sql = 'sql' in column ? `(${column.sql})` : quoted(column.name)
  const type = TYPES.find((each) => each === column.type?.replace(/\[\]$/, ''))
  if (column.type !== undefined && !type)
    throw new BadSetup(`toSql: the type of ${sql} must be one of ${TYPES.join(', ')}; name an enum type with enum`)
  return { sql, type, enum: column.enum && quoted(column.enum), nativeOrder: column.nativeOrder }
}
