// All that a plugin, such as queries or a service, may do to a request that the core serves.
import type { FastifyReply, FastifyRequest } from 'fastify'
import type { Contract } from '../../schemas/contract/contract.js'
import { put, type Members } from '../../schemas/values/objects.js'
import type { Purpose } from '../../schemas/values/unions/purpose.js'
import { exchangeOf, type ReplyExtension } from './exchange.js'
import type { Plan } from './plan.js'
import { appSerializer, type SerializerKey } from './reply/serializers.js'

export type { ReplyExtension }

/** The plan of the request's route, unless that is left to plain Fastify. */
export function planFor(request: FastifyRequest): Plan | undefined {
  return exchangeOf(request)?.plan
}

/** Says that a plugin writes the reply itself. Nothing is then negotiated. */
export function takeOverReply(request: FastifyRequest): void {
  const exchange = exchangeOf(request)
  if (exchange) exchange.extension = 'plugin'
}

/** Has a successful reply pass through the extension. False if a plugin has taken the reply over. */
export function extendReply(request: FastifyRequest, extension: ReplyExtension): boolean {
  const exchange = exchangeOf(request)
  if (!exchange || exchange.extension === 'plugin') return false
  exchange.extension = extension
  return true
}

/** Gives the request a body that a plugin has read, as a plain value. It is validated and decoded like any other. */
export function supplyBody(request: FastifyRequest, plain: unknown, nonFinite: boolean): void {
  const exchange = exchangeOf(request)
  const part = exchange?.plan.request.foreign('')
  request.body = plain
  if (exchange && part) exchange.body = { part, nonFinite }
}

/** The same for the members of the query. One that is `undefined` is removed. */
export function supplyQuery(
  request: FastifyRequest,
  members: [name: string, plain: unknown][],
  nonFinite = false,
): void {
  const [exchange, query] = [exchangeOf(request), request.query as Members]
  if (exchange) [exchange.isQuerySupplied, exchange.hasNonFiniteQuery] = [true, nonFinite]
  for (const [name, plain] of members) {
    if (plain === undefined) delete query[name]
    else put(query, name, plain)
  }
}

/** How the JSON of a reply is made, for a plugin that must show the same. */
export interface JsonRules {
  purpose: Purpose
  /** Gives the parsed JSON of a handler's value, where the app's own serializer makes it. */
  show?: (value: unknown) => unknown
}

/** The rules of the route's JSON under a status. `contract` is that of the value. */
export function jsonRulesOf(reply: FastifyReply, status: number, contract: Contract): JsonRules {
  const output = planFor(reply.request)?.replyFor(status)
  const json = output?.negotiator.offers.find(({ name }) => name === 'json') ?? output?.negotiator.offers[0]
  const key: SerializerKey | undefined = json?.key
  return { purpose: output?.purpose ?? 'reply', show: appSerializer(reply, contract, key) }
}
