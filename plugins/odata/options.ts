import type { FastifyReply, FastifyRequest, RouteShorthandOptions } from 'fastify'
import { SchemaError } from '../../schemas/values/fault.js'
import { isObject } from '../../schemas/values/objects.js'
import type { ValueOf } from '../../schemas/vocabulary/static.js'
import { COUNT, FUNCTION, NAME, NAMES, OBJECT, checkOptions, either, type Rule } from '../formats/options.js'
import type { QueryLimits } from '../query/tree.js'
import { isIdentifier } from './edm.js'

/** The options of a set's route that can be given. */
export const ROUTE_OPTIONS = ['onRequest', 'preHandler', 'onSend', 'onResponse', 'onError', 'config'] as const

type Rows<Row> = Iterable<Row> | AsyncIterable<Row> | FastifyReply

/**
 * One list of an OData service. Its hooks and `config` are those of its route, which serves every address under it.
 * @example
 * const Towns = { type: Town, key: 'Id', maxTop: 100, rows: () => towns } satisfies EntitySet<typeof Town>
 */
export interface EntitySet<Schema = object> extends Pick<RouteShorthandOptions, (typeof ROUTE_OPTIONS)[number]> {
  /** The schema of a row. */
  type: Schema
  /** The member, or members, that tell one row from all others. */
  key: string | readonly string[]
  /** Gives all the rows. Or it calls `request.takeQuery()`, and gives those that the query asks for. */
  rows(
    this: void,
    request: FastifyRequest,
    reply: FastifyReply,
  ): Rows<ValueOf<Schema>> | PromiseLike<Rows<ValueOf<Schema>>>
  /** The most rows in one reply. More are reached by a next link. */
  maxTop?: number
  /** The members that `$search` looks in, with `/` between those of a path. Each is text, or a list of it. */
  search?: readonly string[]
  /** The only members that a query may name, beside the key. */
  members?: readonly string[]
}

/** The options of `fastify-formats/odata`. */
export interface ODataOptions {
  /** The sets by their names, which are their paths under the prefix. */
  sets: Record<string, EntitySet>
  /** The namespace of the types in `$metadata`. The default is `Default`. */
  namespace?: string
  /** The service's root as its clients see it, for use behind a proxy. The default is the address that was asked at. */
  address?: string | ((request: FastifyRequest) => string)
  limits?: Partial<QueryLimits>
}

const RESERVED = /^(Edm|odata|System|Transient)$/
const NAMESPACE: Rule = [
  'names with points between them, such as Shop.Sales',
  (name) => typeof name === 'string' && name.split('.').every(isIdentifier) && !RESERVED.test(name),
]
const ROOT: Rule = [
  'an absolute URL with no query',
  (url) => typeof url === 'string' && /^https?:\/\/[^?#]+$/.test(url),
]
const HOOKS = either(FUNCTION, ['a list of them', Array.isArray])
const SET_RULES = {
  ...Object.fromEntries(ROUTE_OPTIONS.map((name) => [name, name === 'config' ? OBJECT : HOOKS])),
  ...{ type: OBJECT, key: either(NAME, NAMES), rows: FUNCTION, maxTop: COUNT, search: NAMES, members: NAMES },
}

/** Throws for options that cannot work, as far as that shows without the schemas. */
export function checkODataOptions(options: ODataOptions): void {
  const rules = { sets: OBJECT, namespace: NAMESPACE, address: either(ROOT, FUNCTION), limits: OBJECT }
  checkOptions({ ...options, sets: options.sets ?? null }, rules)
  if (Object.keys(options.sets).length === 0) throw new SchemaError('the setting "sets" must have one set or more')
  for (const [name, set] of Object.entries(options.sets)) {
    if (!isIdentifier(name) || !isObject(set))
      throw new SchemaError(`the set "${name}" must be an object, with a name of letters, digits and _`)
    checkOptions(
      { ...set, type: set.type ?? null, key: set.key ?? null, rows: set.rows ?? null },
      SET_RULES,
      `sets.${name}`,
    )
  }
}
