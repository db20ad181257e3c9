// Hands a call to its operation's route. So whatever guards the operation, by hook, URL, method, parameter or `config`,
// guards the call too, by whichever transport it came.
import type { IncomingMessage, ServerResponse } from 'node:http'
import { parse } from 'node:querystring'
import type { FastifyInstance } from 'fastify'
import { METHOD_OVERRIDE, type Operation } from '../../../schemas/contract/service/operation.js'
import { hideNonFinite } from '../../../schemas/validation/non-finite.js'
import { Fault, withPathStep } from '../../../schemas/values/fault.js'
import { cached, take, type Members } from '../../../schemas/values/objects.js'
import { readError } from '../../formats/errors.js'
import { addressWriter } from '../../formats/form/address.js'
import { routerOf } from '../web/templates/router.js'
import { CALL_TYPE, CallRequest, type Destination, type Origin } from './call-request.js'
import type { Call } from '../call.js'
import { constraintsOf } from '../web/override.js'
import { templateWriter } from '../../formats/form/template-address.js'

/** Where the routes that only calls can reach are. */
export interface Paths {
  /** Of an operation that has no web form. */
  of: (operation: Operation) => string
  /** Of the route that answers a message which was refused. */
  refused: string
  /** Of the route that answers a request about a security context. */
  trust: string
}

const NOT_PASSED = new Set(['transfer-encoding', 'content-encoding', METHOD_OVERRIDE])
const addresses = new WeakMap<Operation, (input: Members) => string>()

/** The endpoint's own query string, without what would pass for one of the operation's parameters. */
function ownSearch(url: string, operation: Operation | undefined): string {
  const start = url.indexOf('?')
  if (start < 0) return ''
  const isOperations = (key: string): boolean =>
    (!!operation?.definition.queryable && /^[$@]/.test(key)) ||
    !!operation?.query.members.some(({ name, wireName }) =>
      [name, wireName].some((each) => key.startsWith(each) && /^($|[.[])/.test(key.slice(each.length))),
    )
  // Fastify's router may take a semicolon for the start of a query too, but no parser parts fields by it.
  const fields = url.slice(start + 1).split('&')
  return fields.filter((field) => ![...new URLSearchParams(`&${field}`).keys()].some(isOperations)).join('&')
}

/** The method that a call is routed with. With `isOwn`, it is the operation's even if Node has no such method. */
const methodOf = ({ web }: Operation, isOwn = false): string =>
  (isOwn ? web?.override : undefined) ?? (!web || web.method === '*' ? 'POST' : web.method)

/** The path and the query of the operation's web form. `search` is the endpoint's own query string. */
function webAddress(
  instance: FastifyInstance,
  operation: Operation,
  input: Members,
  { prefix, search }: { prefix: string; search: string },
): Pick<Destination, 'query' | 'match'> & { path: string } {
  const [path = '', parameters] = (
    prefix +
    cached(addresses, operation, () =>
      operation.template ? templateWriter(operation.template) : addressWriter(operation),
    )(input)
  ).split('?')
  if (operation.template) {
    const match = routerOf(instance).match(methodOf(operation, true), `${path}?${parameters ?? ''}`)
    // A value may spell the path of another operation, which a hook may let through.
    if (match?.operation !== operation)
      throw new Fault('value', "has a value that the operation's uriTemplate does not take")
    const [own] = match.search === '' && search === '' ? [] : [parse([match.search, search].filter(Boolean).join('&'))]
    return { path: match.path, query: own, match: { ...match, search } }
  }
  if (operation.path.length === 0 && !parameters) return { path }
  const url = `${path}?${[parameters, search].filter(Boolean).join('&')}`
  const route = { method: operation.web?.method as string, url, constraints: constraintsOf(operation) }
  const found = instance.findRoute(route) as { params: Members; searchParams: unknown } | null
  for (const { wireName } of operation.path) {
    const value = take(input, wireName) as string | undefined
    // It may be too long for the router, or spell the path of another route.
    if (value !== undefined && found?.params[wireName] !== String(value))
      throw withPathStep(new Fault('value', "is no value that the operation's path takes"), wireName)
  }
  // The router has used the app's own parser. It finds no route that has constraints of the app's.
  return { path, query: found?.searchParams ?? parse(url.slice(path.length + 1)) }
}

function destinationOf(instance: FastifyInstance, call: Call, origin: Origin, paths: Paths): Destination {
  const { soap, input: given = {}, nonFinite } = call.invocation ?? {}
  // A URL has no INF or NaN. The call is routed by stand-ins, and its request is then given the numbers themselves.
  const input = nonFinite ? (hideNonFinite(structuredClone(given)).value as Members) : given
  const operation = soap?.operation
  const web = operation?.web
  const search = ownSearch(origin.url, operation)
  const { path, query, match }: ReturnType<typeof webAddress> = web
    ? webAddress(instance, operation, input, { prefix: origin.prefix, search })
    : {
        path: origin.prefix + (operation ? paths.of(operation) : call.trust ? paths.trust : paths.refused),
        query: undefined,
      }

  const headers: Origin['headers'] = {}
  for (const name in origin.headers) if (!NOT_PASSED.has(name)) headers[name] = origin.headers[name]
  headers['content-type'] = CALL_TYPE
  headers['content-length'] = `${origin.bytes.length}`
  if (web?.override) headers[METHOD_OVERRIDE] = web.override
  return {
    method: operation ? methodOf(operation) : 'POST',
    match,
    url: search === '' ? path : `${path}?${search}`,
    query,
    headers,
  }
}

/** Routes the call. Its answer is written to `response`. */
export function dispatch(
  instance: FastifyInstance,
  call: Call,
  origin: Origin,
  paths: Paths,
  response: ServerResponse,
): void {
  let destination: Destination
  try {
    destination = destinationOf(instance, call, origin, paths)
  } catch (error) {
    Object.assign(call, { invocation: undefined, error: readError(error, 'Envelope') })
    destination = destinationOf(instance, call, origin, paths)
  }
  instance.routing(new CallRequest(call, origin, destination) as unknown as IncomingMessage, response)
}
