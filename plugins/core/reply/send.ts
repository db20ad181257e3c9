// The reply's side. Fastify sends objects through a serializer, but strings, bytes and errors straight to onSend.
import { Readable } from 'node:stream'
import type { FastifyReply } from 'fastify'
import { bare } from '../../../schemas/contract/traits.js'
import { formatFor } from '../../formats/active.js'
import { essenceOf } from '../../formats/media-type.js'
import { mergeVary } from '../negotiation/vary.js'
import { choose, replyPlanOf } from './choose.js'
import { isNotFoundBody, rewriteError, writeErrorBody } from './error-bodies.js'
import { mayHaveBody, type Exchange } from '../exchange.js'
import { PLAIN_BYTES, PLAIN_TEXT, type Renderer, type ReplyPlan } from './reply-plan.js'
import { peek } from './rows.js'
import { fastifyJson, isList, write } from './write.js'

export const FASTIFY_JSON = 'application/json; charset=utf-8'
const FASTIFY_TEXT = `${PLAIN_TEXT}; charset=utf-8`
const STRING_KINDS = new Set<unknown>(['string', 'enum', 'decimal', 'date', 'int64'])

export function typeOf(reply: FastifyReply): string | undefined {
  const type = reply.getHeader('content-type')
  return type === undefined || type === '' ? undefined : String(type)
}

/** With a serializer set, Fastify leaves the Content-Type alone. This does what it would have done. */
function defaultToJson(reply: FastifyReply, type: string | undefined): boolean {
  if (type !== undefined && !essenceOf(type).includes('json')) return false
  if (!/charset=/i.test(type ?? '')) reply.type(type === undefined ? FASTIFY_JSON : `${type}; charset=utf-8`)
  return true
}

/** Where the route's serializer is, if Fastify keeps one for each media type. */
function anyEntry({ negotiator }: ReplyPlan): Renderer['entry'] {
  return negotiator.offers.find((renderer) => renderer.native)?.entry
}

function asPlainFastify(reply: FastifyReply, exchange: Exchange, output: ReplyPlan, payload: unknown): unknown {
  if (!defaultToJson(reply, typeOf(reply))) return payload
  const entry = anyEntry(output)
  const isMap = output.declared.some(({ mediaType }) => mediaType !== undefined)
  return isMap && !entry ? JSON.stringify(payload) : fastifyJson(reply, exchange, payload, entry)
}

/** The reply's serializer. It is set before the handler runs, since only then can it tell a handler's type from Fastify's. */
export function serialize(reply: FastifyReply, exchange: Exchange, payload: unknown): unknown {
  const type = typeOf(reply)
  if (!exchange.sending) {
    if (typeof payload !== 'string' || type === undefined) return fastifyJson(reply, exchange, payload)
    // A string with a type is the handler's own work.
    exchange.written = true
    defaultToJson(reply, type)
    return payload
  }
  exchange.sending = false

  const output = replyPlanOf(reply, exchange)
  const status = reply.statusCode
  const ofType =
    type === undefined
      ? undefined
      : (output.negotiator.typed(type) ?? formatFor(exchange.plan.setup.active, essenceOf(type))?.format)
  const isOurs =
    status !== 204 && status !== 304 && (type === undefined || ofType !== undefined || exchange.named !== undefined)
  const renderer = isOurs ? choose(reply, exchange, output.negotiator, type) : undefined
  let written: unknown
  if (!renderer) written = asPlainFastify(reply, exchange, output, payload)
  else if (isNotFoundBody(reply, payload)) written = writeErrorBody(reply, exchange, renderer, payload)
  else written = write(reply, exchange, renderer, payload, ofType?.name === renderer.name ? type : undefined)
  exchange.written = true
  return written
}

/** A string or bytes that the response contract describes is a value like any other. */
function writeScalar(reply: FastifyReply, exchange: Exchange, value: string | Buffer): unknown {
  const { negotiator, plain, declared } = replyPlanOf(reply, exchange)
  const contract = declared[0] && bare(declared[0].contract)
  const kinds = contract?.kind === 'union' ? contract.options.map((option) => bare(option).kind) : [contract?.kind]
  const fits = typeof value === 'string' ? kinds.some((kind) => STRING_KINDS.has(kind)) : kinds.includes('bytes')
  if (!fits && !contract?.conversion) return value
  const offer = choose(reply, exchange, plain?.negotiator ?? negotiator)
  return offer && 'write' in offer ? write(reply, exchange, offer, value) : value
}

/** A stream of objects, such as a database cursor, is a list's rows. One of text is the handler's own work. */
async function writeObjectStream(reply: FastifyReply, exchange: Exchange, stream: Readable): Promise<unknown> {
  const { negotiator } = replyPlanOf(reply, exchange)
  if (!negotiator.offers.some(isList)) return stream
  const { first, rows } = await peek(stream)
  const renderer =
    typeof first === 'string' || first instanceof Uint8Array ? undefined : choose(reply, exchange, negotiator)
  return renderer ? write(reply, exchange, renderer, rows) : Readable.from(rows)
}

/** What Fastify did not pass to the serializer. The result may be a promise. */
export function finishPayload(reply: FastifyReply, exchange: Exchange, payload: unknown): unknown {
  const { written } = exchange
  exchange.written = false
  if (written || exchange.handedOver || reply.statusCode === 204) return payload
  const type = typeOf(reply)
  if (reply.statusCode === 304) exchange.varies ||= exchange.plan.successes.varies
  else if (typeof payload === 'string' && exchange.failed && type === FASTIFY_JSON)
    return rewriteError(reply, exchange, payload)
  else if (typeof payload === 'string' && type === FASTIFY_TEXT) return writeScalar(reply, exchange, payload)
  else if (Buffer.isBuffer(payload) && type === PLAIN_BYTES) return writeScalar(reply, exchange, payload)
  else if (payload instanceof Readable && payload.readableObjectMode && type === undefined) {
    return writeObjectStream(reply, exchange, payload)
  }
  return payload
}

export function addVary(reply: FastifyReply): void {
  reply.header(
    'vary',
    mergeVary(reply.getHeader('vary'), mayHaveBody(reply.request.method) ? 'Accept, Content-Type' : 'Accept'),
  )
}
