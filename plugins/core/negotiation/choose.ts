// The steps of negotiation, for one reply.
import type { Http2Stream } from 'node:http2'
import type { FastifyReply, FastifyRequest } from 'fastify'
import { formatFor } from '../../formats/active.js'
import { essenceOf } from '../../formats/media-type.js'
import type { Exchange } from '../exchange.js'
import type { ReplyPlan } from '../reply/reply-plan.js'
import { mayHaveBody } from '../request/request-plan.js'
import { planOf } from '../routes.js'
import type { Negotiator, Offer } from './negotiator.js'

/** The format that the query parameter names, in any letter case. */
export function askedFormat({ asked, plan }: Exchange): string | undefined {
  if (typeof asked !== 'string') return undefined
  return plan.setup.active.find(({ format }) => format.name.toLowerCase() === asked.toLowerCase())?.format.name
}

/** What the route offers under the reply's status. `type` is a Content-Type that the handler has set. */
export function replyPlanOf(reply: FastifyReply, exchange: Exchange, type?: string): ReplyPlan {
  const status = reply.statusCode
  // reply.callNotFound() leaves the route, and its schemas.
  const plan = (status >= 400 && reply.request.is404 && planOf(reply.request)) || exchange.plan
  const declared = (status >= 400 && !exchange.failed && plan.faults.get(status)) || plan.replyFor(status)
  const offered = type === undefined || exchange.named !== undefined ? declared : declared.under(type)
  const reshape = typeof exchange.extension === 'object' ? exchange.extension.reshape : undefined
  return reshape && status < 300 ? plan.reshaped(offered, reshape) : offered
}

/** The Content-Type of a request that has a body. */
function bodyType(request: FastifyRequest, exchange: Exchange): string | undefined {
  const { headers } = request
  const length = headers['content-length']
  // HTTP/2 has no header that announces a body of unknown length.
  const isAnnounced =
    'transfer-encoding' in headers || (request.raw as { stream?: Http2Stream }).stream?.endAfterHeaders === false
  const hasBody = length === undefined ? isAnnounced || request.body !== undefined : length !== '0'
  return hasBody && (exchange.body || mayHaveBody(request.method)) ? headers['content-type'] : undefined
}

/** An error cannot be an Atom feed or a vendor's type, but it can be the XML or JSON that their suffix names. */
function suffixFormat(request: FastifyRequest, exchange: Exchange): string | undefined {
  const { successes, setup } = exchange.plan
  const { accept } = request.headers
  const wanted = successes.prefers(accept) ? successes.negotiate(accept, bodyType(request, exchange)) : undefined
  const essence = wanted && essenceOf(wanted.mediaType)
  return setup.active.find(({ format }) => format.suffix && essence?.endsWith(format.suffix))?.format.name
}

/** The offer that the reply is written in. `type` is a Content-Type that the handler has set. */
export function choose<T extends Offer>(
  reply: FastifyReply,
  exchange: Exchange,
  negotiator: Negotiator<T>,
  type?: string,
): T | undefined {
  const { request } = reply
  const { accept } = request.headers
  const { named } = exchange
  if (named !== undefined || exchange.asked !== undefined || type !== undefined) {
    const typed = type === undefined ? undefined : negotiator.typed(type)
    const ofType = type === undefined ? undefined : formatFor(exchange.plan.setup.active, essenceOf(type))?.format.name
    const explicit = named !== undefined && typed?.name !== named ? negotiator.named([named], accept) : undefined
    const chosen = explicit ?? typed ?? negotiator.named([ofType, askedFormat(exchange)], accept)
    if (chosen) return chosen
  }
  exchange.varies ||= negotiator.varies
  const bySuffix = reply.statusCode >= 400 && !negotiator.prefers(accept) ? suffixFormat(request, exchange) : undefined
  return (
    (bySuffix === undefined ? undefined : negotiator.named([bySuffix], accept)) ??
    negotiator.negotiate(accept, bodyType(request, exchange))
  )
}
