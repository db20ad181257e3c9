// OData's query options for routes whose contract is a list.
import type { FastifyPluginCallback } from 'fastify'
import { featurePlugin } from '../routes/core.js'
import { addQueries, type QueryOptions } from './setup.js'

export type { QueryableOptions } from '../../schemas/vocabulary/service.js'
export { toSql, type Column, type Columns, type Sql, type SqlOptions } from './sql.js'
export type * from './tree.js'
export type { QueryOptions }

const query: FastifyPluginCallback<QueryOptions> = featurePlugin('query', addQueries)

export default query
