// The steps of negotiation, for one reply.
import type { FastifyReply } from 'fastify'
import { formatFor } from '../../formats/active.js'
import { essenceOf } from '../../formats/media-type.js'
import type { Negotiator, Offer } from '../negotiation/negotiator.js'
import { bodyType, type Exchange } from '../exchange.js'
import type { ReplyPlan } from './reply-plan.js'
import { planOf } from '../plan.js'

/** The format that the query parameter names, in any letter case. */
export function askedFormat({ asked, plan }: Exchange): string | undefined {
  if (typeof asked !== 'string') return undefined
  return plan.setup.active.find(({ format }) => format.name.toLowerCase() === asked.toLowerCase())?.format.name
}

export function replyPlanOf(reply: FastifyReply, exchange: Exchange): ReplyPlan {
  const status = reply.statusCode
  // reply.callNotFound() leaves the route, and its schemas.
  const plan = (status >= 400 && reply.request.is404 && planOf(reply.request)) || exchange.plan
  const output = (status >= 400 && !exchange.failed && plan.faults.get(status)) || plan.replyFor(status)
  return exchange.reshape && status < 300 ? plan.reshaped(output, exchange.reshape) : output
}

/** An error cannot be an Atom feed or a vendor's type, but it can be the XML or JSON that those are made of. */
function suffixFormat(reply: FastifyReply, { plan }: Exchange): string | undefined {
  const { request } = reply
  const { accept } = request.raw.headers
  const wanted = plan.successes.prefers(accept) ? plan.successes.negotiate(accept, bodyType(request)) : undefined
  const essence = wanted && essenceOf(wanted.mediaType)
  return plan.setup.active.find(({ format }) => format.suffix && essence?.endsWith(format.suffix))?.format.name
}

/** `type` is a Content-Type that the handler has set. */
export function choose<T extends Offer>(
  reply: FastifyReply,
  exchange: Exchange,
  negotiator: Negotiator<T>,
  type?: string,
): T | undefined {
  const { request } = reply
  const { accept } = request.raw.headers
  if (exchange.named !== undefined || exchange.asked !== undefined || type !== undefined) {
    const typed = type === undefined ? undefined : negotiator.typed(type)
    const ofType = type === undefined ? undefined : formatFor(exchange.plan.setup.active, essenceOf(type))?.format.name
    const explicit =
      exchange.named !== undefined && typed?.name !== exchange.named
        ? negotiator.named([exchange.named], accept)
        : undefined
    const chosen = explicit ?? typed ?? negotiator.named([ofType, askedFormat(exchange)], accept)
    if (chosen) return chosen
  }
  exchange.varies ||= negotiator.varies
  const bySuffix = reply.statusCode >= 400 && !negotiator.prefers(accept) ? suffixFormat(reply, exchange) : undefined
  return (
    (bySuffix === undefined ? undefined : negotiator.named([bySuffix], accept)) ??
    negotiator.negotiate(accept, bodyType(request))
  )
}
