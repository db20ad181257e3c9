// A query as the clauses of a PostgreSQL statement. No text of the client's enters it.
import type { Query } from '../tree.js'
import { columnSqlOf, type Column, type Columns } from './columns.js'
import { Translation } from './translation.js'

/** The options of `toSql`. */
export interface SqlOptions {
  /** Columns that make the order total, such as the primary key. Without them, pages may overlap. */
  key?: Column | readonly Column[]
  /** The number of the first parameter, where the statement has others before these. */
  firstParameter?: number
}

/** A query as PostgreSQL clauses, with the values of their parameters. */
export interface Sql {
  /** `WHERE … ORDER BY … LIMIT … OFFSET …`, to follow a `FROM`. */
  text: string
  values: unknown[]
  /** The condition alone, `TRUE` if there is none, and its parameters: for a count, or a larger `WHERE`. */
  where: string
  whereValues: unknown[]
  /** The other clauses, with their keywords; empty where there is none. */
  orderBy: string
  paging: string
}

/**
 * Translates a query into PostgreSQL. What has no column, or no equal in SQL, is refused with a 400.
 * @example
 * const { text, values } = toSql(request.takeQuery(), { Title: 'title' }, { key: ['id'] })
 * const { rows } = await pool.query(`SELECT title AS "Title" FROM books ${text}`, values)
 */
export function toSql(query: Query, columns: Columns, { key = [], firstParameter = 1 }: SqlOptions = {}): Sql {
  const translation = new Translation(columns, firstParameter)
  const where = query.filter ? translation.sql(query.filter) : 'TRUE'
  const whereValues = [...translation.values]
  const terms = [
    ...query.orderBy.map((each) => translation.ordering(each)),
    ...[key].flat().map((each) => columnSqlOf(each).sql),
  ]
  const orderBy = terms.length > 0 ? `ORDER BY ${terms.join(', ')}` : ''
  const limit = query.top === undefined ? [] : [`LIMIT ${translation.parameter(query.top, 'bigint')}`]
  const paging = [...limit, ...(query.skip > 0 ? [`OFFSET ${translation.parameter(query.skip, 'bigint')}`] : [])].join(
    ' ',
  )
  return {
    text: [`WHERE ${where}`, orderBy, paging].filter(Boolean).join(' '),
    values: translation.values,
    where,
    whereValues,
    orderBy,
    paging,
  }
}
