// From a request's query string to a checked query.
import { excerpt, quote } from '../../../schemas/values/fault.js'
import type { Members } from '../../../schemas/values/objects.js'
import { BadQuery } from '../errors.js'
import { Parser, type Vocabulary } from './expressions.js'
import type { Query } from '../tree.js'

/** The query options, for the help page and OpenAPI. */
export const PARAMETERS = [
  {
    name: '$filter',
    type: 'string',
    description: "The rows to keep, as an OData expression such as Price lt 10 and contains(Name,'a')",
  },
  { name: '$orderby', type: 'string', description: 'Members to sort by, each with asc or desc' },
  { name: '$skip', type: 'integer', description: 'The number of rows to pass over' },
  { name: '$top', type: 'integer', description: 'The most rows to return' },
  { name: '$select', type: 'string', description: 'The members to return' },
  { name: '$count', type: 'boolean', description: 'Give the number of matching rows in X-Total-Count' },
] as const

const NAMES = [...PARAMETERS.map(({ name }) => name), '$inlinecount']

/** The options by their names in lower case. `isOwn` tells the `$` parameters that the route reads itself. */
function optionsIn(parameters: Members, isOwn: (name: string) => boolean): Map<string, string> {
  const options = new Map<string, string>()
  for (const [key, value] of Object.entries(parameters)) {
    const name = key.toLowerCase()
    if (!name.startsWith('$') || (isOwn(key) && !NAMES.includes(name))) continue
    if (!NAMES.includes(name))
      throw new BadQuery(`${excerpt(key)} is not supported; the options are ${NAMES.join(', ')}`)
    if (typeof value !== 'string' || options.has(name)) throw new BadQuery(`${name} must appear once`)
    options.set(name, value)
  }
  return options
}

/** The query that options make, given by their names in lower case. `top` is the client's own `$top`. */
export function queryIn(options: ReadonlyMap<string, string>, vocabulary: Vocabulary): Query {
  function parsed<T>(name: string, read: (parser: Parser) => T): T | undefined {
    const text = options.get(name)
    return text === undefined ? undefined : Parser.read(name, text, vocabulary, read)
  }

  function simple(name: string, pattern: RegExp, expected: string): string | undefined {
    const text = options.get(name)
    if (text !== undefined && !pattern.test(text))
      throw new BadQuery(`${name} must be ${expected}, found ${quote(text)}`)
    return text?.toLowerCase()
  }

  const [skip, top] = ['$skip', '$top'].map((name) => simple(name, /^\d{1,15}$/, 'a whole number of 0 or more'))
  const counts = [
    simple('$count', /^(true|false)$/i, 'true or false'),
    simple('$inlinecount', /^(allpages|none)$/i, 'allpages or none'),
  ]
  return {
    filter: parsed('$filter', (parser) => parser.filter()),
    orderBy: parsed('$orderby', (parser) => parser.orderings()) ?? [],
    select: parsed('$select', (parser) => parser.selections()),
    skip: Number(skip ?? 0),
    top: top === undefined ? undefined : Number(top),
    count: counts.includes('true') || counts.includes('allpages'),
  }
}

/** The query of a queryable route's request. */
export function queryOf(
  parameters: Members,
  vocabulary: Omit<Vocabulary, 'alias'>,
  isOwn: (name: string) => boolean,
): Query {
  return queryIn(optionsIn(parameters, isOwn), { ...vocabulary, alias: (key) => parameters[key] })
}
