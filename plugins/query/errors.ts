import { coded } from '../formats/errors.js'

/** A query is not valid. */
export const BadQuery = coded('BAD_QUERY', 400)
/** A query is beyond a limit. */
export const QueryTooLarge = coded('QUERY_TOO_LARGE', 400)
/** A valid query cannot run on the database. */
export const Untranslatable = coded('UNTRANSLATABLE_QUERY', 400)

/** What is wrong in an option's text. The parser adds the option's name and the position. */
export class QueryFault extends Error {
  offset?: number
  isLimit = false
}

/** The fault of a query that is beyond a limit. */
export function beyondLimit(reason: string): QueryFault {
  return Object.assign(new QueryFault(reason), { isLimit: true })
}
