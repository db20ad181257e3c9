// OData's query options for routes whose contract is a list.
import type { FastifyPluginCallback } from 'fastify'
import { featurePlugin } from './core/plugin.js'
import { addQueries, type QueryOptions } from './query/setup.js'

export type { QueryableOptions } from '../schemas/vocabulary/service.js'
export { toSql, type Sql, type SqlOptions } from './query/sql/clauses.js'
export type { Column, ColumnOptions, ColumnType, Columns } from './query/sql/columns.js'
export type * from './query/tree.js'
export type { QueryOptions }

/**
 * Gives OData's `$filter`, `$orderby`, `$top` and the rest to the routes that have `config.queryable`.
 * @example
 * await app.register(query)
 * app.get('/books', { schema: { response: { 200: Type.Array(Book) } }, config: { queryable: true } }, () => books)
 */
const query: FastifyPluginCallback<QueryOptions> = featurePlugin('query', addQueries)

export default query
