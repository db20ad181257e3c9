// All that a plugin, such as queries or a service, may do to a request that the core serves.
import type { FastifyRequest } from 'fastify'
import { exchangeOf, type ReplyExtension } from './exchange.js'
import type { Plan } from './plan.js'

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
