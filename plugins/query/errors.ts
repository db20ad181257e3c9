import { coded } from '../formats/errors.js'

export const BadQuery = coded('BAD_QUERY', 400)
export const QueryTooLarge = coded('QUERY_TOO_LARGE', 400)
export const Untranslatable = coded('UNTRANSLATABLE_QUERY', 400)

/** What is wrong in an option's text. The parser adds the option's name and the position. */
export class QueryFault extends Error {
  offset?: number
  isLimit = false
}

export function beyondLimit(reason: string): QueryFault {
  return Object.assign(new QueryFault(reason), { isLimit: true })
}
