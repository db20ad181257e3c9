// What the hooks know about one request and its reply.
import type { FastifyRequest } from 'fastify'
import type { Restore } from '../../schemas/validation/preserve.js'
import type { RequestPart } from './request/request-plan.js'
import type { Renderer } from './reply/reply-plan.js'
import type { Plan, Reshape } from './plan.js'

export const kExchange = Symbol('fastify-formats.exchange')

export class Exchange {
  readonly plan: Plan
  readonly serializer: (payload: unknown) => unknown
  /** From `reply.format()`. */
  named: string | undefined = undefined
  /** From the query parameter; it may name no format. */
  asked: unknown = undefined
  /** The body's part, once a reader or another parser has given the body. */
  body: RequestPart | undefined = undefined
  /** The body is in none of our formats, so it may hold anything, such as a multipart upload's streams. */
  isForeign = false
  nonFinite = false
  restores: Restore[] | undefined = undefined
  /** Fastify is about to serialize the reply, as opposed to a handler calling `reply.serialize`. */
  sending = false
  /** The payload has been through our serializer. */
  written = false
  failed = false
  /** The request's headers could have changed the reply. */
  varies = false
  /** A plugin writes the reply itself, so nothing is negotiated. */
  handedOver = false
  /** For plugins: a choice among a successful reply's rows, a change to its contract, and a last word on its text. */
  pickRows: ((rows: unknown) => unknown) | undefined = undefined
  reshape: Reshape | undefined = undefined
  wrap: ((text: string, renderer: Renderer) => string) | undefined = undefined

  constructor(plan: Plan, serializer: (payload: unknown) => unknown) {
    this.plan = plan
    this.serializer = serializer
  }
}

/** Null until the first hook has run; false on a route that is left to plain Fastify. */
export type Carrier = FastifyRequest & { [kExchange]?: Exchange | false | null }

export function exchangeOf(request: FastifyRequest): Exchange | undefined {
  return (request as Carrier)[kExchange] || undefined
}

const WITHOUT_BODY = new Set(['GET', 'HEAD', 'TRACE'])

export function mayHaveBody(method: string): boolean {
  return !WITHOUT_BODY.has(method)
}

/** The Content-Type of a request that has a body. */
export function bodyType(request: FastifyRequest): string | undefined {
  const { headers } = request.raw
  const length = headers['content-length']
  const hasBody = length === undefined ? 'transfer-encoding' in headers || request.body !== undefined : length !== '0'
  return hasBody && mayHaveBody(request.method) ? headers['content-type'] : undefined
}
