// A value on its way from `reply.send` to its serializer. The format is chosen first, so that `preSerialization`
// hooks see the Content-Type, and again afterwards if they have changed what it rests on.
import type { FastifyReply } from 'fastify'
import { NO_CONTRACT } from '../../../schemas/contract/contract.js'
import { isAsyncIterable } from '../../../schemas/values/objects.js'
import { formatFor } from '../../formats/active.js'
import { Unwritable } from '../../formats/errors.js'
import { jsonFormat } from '../../formats/json/format.js'
import { essenceOf } from '../../formats/media-type.js'
import type { Negotiated, Exchange } from '../exchange.js'
import { choose, replyPlanOf } from '../negotiation/choose.js'
import { asShown } from './as-shown.js'
import { isNotFoundBody, writeErrorBody } from './error-bodies.js'
import type { Renderer } from './reply-plan.js'
import { hasReplySerializer } from '../undocumented/reply-serializer.js'
import { FASTIFY_JSON, fastifyJson, typeOf, write } from './write.js'

/** Fastify sends streams and bytes as they are. */
function isRaw(payload: object): boolean {
  const { pipe, getReader, buffer } = payload as Record<string, unknown>
  if (typeof pipe === 'function' || typeof getReader === 'function' || buffer instanceof ArrayBuffer) return true
  return (payload as { [Symbol.toStringTag]?: string })[Symbol.toStringTag] === 'Response'
}

/** Stands where a route offers no format for a value. Fastify would send it as JSON, with no schema to filter it. */
const NO_OFFER: Renderer = {
  ...{ name: 'json', format: jsonFormat, options: {}, contract: NO_CONTRACT, whole: NO_CONTRACT, native: false },
  ...{ mediaType: 'application/json', textType: FASTIFY_JSON, frame: () => undefined },
  write(value) {
    if (value === null) return 'null'
    throw new Unwritable('none of the formats that the route offers can write this reply')
  },
}

/** Undefined where no format is to write: there is no body, or the handler's own Content-Type is of none. */
function negotiate(reply: FastifyReply, exchange: Exchange, type: string | undefined): Negotiated | undefined {
  const status = reply.statusCode
  if (status === 204 || status === 304) return undefined
  const { negotiator } = replyPlanOf(reply, exchange, type)
  const { named } = exchange
  const ofType =
    type === undefined
      ? undefined
      : (negotiator.typed(type) ?? formatFor(exchange.plan.setup.active, essenceOf(type))?.format)
  if (type !== undefined && ofType === undefined && named === undefined) return undefined
  const isLeft = type !== undefined || hasReplySerializer(reply)
  const renderer = choose(reply, exchange, negotiator, type) ?? (isLeft ? undefined : NO_OFFER)
  if (!renderer) return undefined
  const isKept = type !== undefined && ofType?.name === renderer.name
  const choice: Negotiated = {
    renderer,
    given: type,
    status,
    named,
    type: isKept ? type : renderer.textType,
    serialize: (value) => serialize(reply, exchange, choice, value),
  }
  return choice
}

/** The Content-Type that the app has set, as opposed to the one that stands there for its hooks to see. */
export function ownType(reply: FastifyReply, { serializer }: Exchange): string | undefined {
  const type = typeOf(reply)
  return typeof serializer === 'object' && type === serializer.type ? serializer.given : type
}

/** Takes our serializer and Content-Type off the reply again. */
export function removeOurSerializer(reply: FastifyReply, exchange: Exchange): void {
  if (typeof exchange.serializer !== 'object') return
  const type = ownType(reply, exchange)
  if (type === undefined) reply.removeHeader('content-type')
  else reply.type(type)
  exchange.serializer = undefined
  reply.serializer(null as never)
}

function serialize(reply: FastifyReply, exchange: Exchange, first: Negotiated, value: unknown): unknown {
  const holds = reply.statusCode === first.status && exchange.named === first.named && typeOf(reply) === first.type
  const given = holds ? first.given : ownType(reply, exchange)
  exchange.serializer = undefined
  reply.serializer(null as never)
  const choice = holds ? first : negotiate(reply, exchange, given)
  if (!choice) {
    const type = given ?? FASTIFY_JSON
    return fastifyJson(reply.type(type), value, replyPlanOf(reply, exchange, type).entryFor(type))
  }
  if (isNotFoundBody(reply, value)) return writeErrorBody(reply, exchange, choice.renderer, value)
  return write(reply, exchange, asShown(reply, choice.renderer), value, choice.type === given ? given : undefined)
}

/** Only Fastify knows how it would spell the handler's type, and whether the app's own serializer goes before a map. */
function isLeftToFastify({ native, entry, mediaType }: Renderer, choice: Negotiated): boolean {
  return native && (entry ? !mediaType.includes(';') : choice.type === choice.given) && choice.type.includes('json')
}

/** What we do ahead of Fastify's own `send`. `setSerializer` is Fastify's own method. */
export function beforeSend(
  reply: FastifyReply,
  exchange: Exchange,
  payload: unknown,
  setSerializer: FastifyReply['serializer'],
): void {
  removeOurSerializer(reply, exchange)
  exchange.unwritten = payload instanceof Error ? payload : undefined
  if (payload === undefined || payload instanceof Error) return
  const type = typeOf(reply)
  if (typeof payload === 'string' || (typeof payload === 'object' && payload !== null && isRaw(payload))) {
    if (type === undefined) exchange.unwritten = 'untyped'
    return
  }
  const choice = exchange.serializer === 'app' ? undefined : negotiate(reply, exchange, type)
  if (!choice) return
  reply.type(choice.type)
  if (isLeftToFastify(choice.renderer, choice) && !exchange.extension && !isAsyncIterable(payload)) return
  exchange.serializer = choice
  setSerializer.call(reply, choice.serialize as () => string)
}
