// What the core knows about one request and its reply. Only `request/` and `reply/` change it; plugins use `extension.ts`.
import type { FastifyRequest } from 'fastify'
import { Fault } from '../../schemas/values/fault.js'
import { isObject, take, cached, type Members } from '../../schemas/values/objects.js'
import type { ReadContext } from '../formats/format.js'
import type { IncomingRows } from '../formats/rows/stream.js'
import type { Plan, Reshape } from './plan.js'
import type { Renderer } from './reply/reply-plan.js'
import type { RequestChunks } from './request/chunks.js'
import type { RequestPart, PartName } from './request/part.js'
import { planOf } from './routes.js'

/** The key of the exchange on the request. */
export const kExchange = Symbol('fastify-formats.exchange')

/** A body that has been parsed. */
export interface ParsedBody {
  part: RequestPart
  /** It is in none of our formats, so it may hold anything, such as a multipart upload's streams. */
  isForeign?: boolean
  /** It may hold INF or NaN, and so may the parameters that came with it. */
  nonFinite?: boolean
  /** Members that are there for hooks alone. */
  undeclared?: Members
  locate?: ReadContext['locate']
  /** The body is a `Streamed` list that is still to be read, from these chunks. */
  rows?: IncomingRows
  chunks?: RequestChunks
}

/** What a plugin does to a successful reply. */
export interface ReplyExtension {
  /** Changes the contract, as when a query selects some members. */
  reshape?: Reshape
  /** Changes the value before it is written. It may give a promise. */
  transform?: (value: unknown, format: string) => unknown
  /** Has the last word on the text. A list is then not streamed. */
  wrap?: (text: string) => string
}

/** The outcome of negotiation for a value that is on its way through the `preSerialization` hooks. */
export interface Negotiated {
  renderer: Renderer
  /** The Content-Type that the app had set. */
  given: string | undefined
  /** What it rests on. If a hook changes one of them, it is made again. */
  status: number
  named: string | undefined
  type: string
  /** The reply's serializer while the choice stands. */
  serialize: (value: unknown) => unknown
}

/** One request and its reply. */
export class Exchange {
  readonly plan: Plan
  /** The value of the query parameter for the format; it may name none. */
  readonly asked: unknown

  stage: 'parsing' | 'validating' | 'handling' = 'parsing'
  body: ParsedBody | undefined = undefined
  /** The wrong values that a tolerant reading has left in each part, for its validator to report. */
  mistakes: Map<PartName, Fault[]> | undefined = undefined
  /** A plugin has put the plain value into `request.query`. */
  isQuerySupplied = false
  /** That query has INF or NaN. */
  hasNonFiniteQuery = false

  /** From `reply.format()`. */
  named: string | undefined = undefined
  /** With `'plugin'`, a plugin writes the reply itself, so nothing is negotiated. */
  extension: ReplyExtension | 'plugin' | undefined = undefined
  /** Whose function is the reply's serializer, if it has one. */
  serializer: Negotiated | 'app' | undefined = undefined
  /** What was sent past the serializer, and may yet need a format: an error, or a payload with no Content-Type. */
  unwritten: Error | 'untyped' | undefined = undefined
  /** Something was thrown, so an error status is not one of the route's declared faults. */
  failed = false
  /** The request's headers could have changed the reply. */
  varies = false

  constructor(plan: Plan, asked: unknown) {
    this.plan = plan
    this.asked = asked
  }

  /** The list for a part's wrong values. It is `undefined` if the first wrong value ends the request. */
  faultsOf({ name, isForeign }: RequestPart): Fault[] | undefined {
    if (!isForeign && !this.plan.isTolerant) return undefined
    return cached((this.mistakes ??= new Map<PartName, Fault[]>()), name, () => [])
  }
}

/** Null until it is first asked for; false on a route that is left to plain Fastify. */
type Carrier = FastifyRequest & { [kExchange]?: Exchange | false | null }

function begin(request: Carrier): Exchange | false {
  // If planning fails, that error is sent as plain Fastify would send it.
  request[kExchange] = false
  const plan = planOf(request)
  if (!plan) return false
  const { formatParam } = plan.settings
  const asked = formatParam && isObject(request.query) ? take(request.query, formatParam) : undefined
  return (request[kExchange] = new Exchange(plan, asked || undefined))
}

/** The request's exchange, unless its route is left to plain Fastify. */
export function exchangeOf(request: FastifyRequest): Exchange | undefined {
  return ((request as Carrier)[kExchange] ?? begin(request)) || undefined
}
