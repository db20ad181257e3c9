// What Fastify sends past the serializer, straight to `onSend`: errors, strings, bytes and streams.
import { Readable } from 'node:stream'
import type { FastifyReply } from 'fastify'
import type { Contract } from '../../../schemas/contract/contract.js'
import { nonNull } from '../../../schemas/contract/traits.js'
import type { Exchange } from '../exchange.js'
import { choose, replyPlanOf } from '../negotiation/choose.js'
import { mergeVary } from '../negotiation/vary.js'
import { mayHaveBody } from '../request/request-plan.js'
import { asShown } from './as-shown.js'
import { rewriteError } from './error-bodies.js'
import { PLAIN_BYTES, PLAIN_TEXT } from './reply-plan.js'
import { peek } from './rows.js'
import { removeOurSerializer } from './send.js'
import { FASTIFY_JSON, isList, typeOf, write } from './write.js'

const FASTIFY_TEXT = `${PLAIN_TEXT}; charset=utf-8`
const STRING_KINDS = new Set<unknown>(['string', 'enum', 'decimal', 'date', 'int64'])

function describes(given: Contract, value: string | Buffer): boolean {
  const contract = nonNull(given)
  if (contract.conversion) return true
  if (contract.kind === 'union') return contract.options.some((option) => describes(option, value))
  return typeof value === 'string' ? STRING_KINDS.has(contract.kind) : contract.kind === 'bytes'
}

/** A string or bytes that the chosen contract describes is a value like any other. */
function writeScalar(reply: FastifyReply, exchange: Exchange, value: string | Buffer): unknown {
  const { negotiator, plain, declared } = replyPlanOf(reply, exchange)
  if (!declared.some(({ contract }) => describes(contract, value))) return value
  const offer = choose(reply, exchange, plain?.negotiator ?? negotiator)
  return offer && 'write' in offer && describes(offer.contract, value) ? write(reply, exchange, offer, value) : value
}

/** A stream of objects, such as a database cursor, is a list's rows. One of text is the handler's own work. */
async function writeObjectStream(reply: FastifyReply, exchange: Exchange, stream: Readable): Promise<unknown> {
  const { negotiator } = replyPlanOf(reply, exchange)
  if (!negotiator.offers.some(isList)) return stream
  const { first, rows } = await peek(stream)
  const isText = typeof first === 'string' || first instanceof Uint8Array
  const renderer = isText ? undefined : choose(reply, exchange, negotiator)
  return renderer ? write(reply, exchange, asShown(reply, renderer), rows) : Readable.from(rows)
}

/** Gives the payload its format, if the serializer has not. The result may be a promise. */
export function finishPayload(reply: FastifyReply, exchange: Exchange, payload: unknown): unknown {
  const { unwritten } = exchange
  const status = reply.statusCode
  exchange.unwritten = undefined
  if (status === 304 && exchange.extension !== 'plugin') exchange.varies ||= exchange.plan.successes.varies
  if (unwritten === undefined || status === 204 || status === 304) return payload
  const type = typeOf(reply)
  if (unwritten !== 'untyped') {
    const { writeError } = exchange.plan
    if (writeError && exchange.extension !== 'plugin')
      return writeError(reply.removeHeader('content-length'), unwritten)
    return typeof payload === 'string' && type === FASTIFY_JSON
      ? rewriteError(reply, exchange, unwritten, payload)
      : payload
  }
  if (typeof payload === 'string' ? type === FASTIFY_TEXT : Buffer.isBuffer(payload) && type === PLAIN_BYTES)
    return writeScalar(reply, exchange, payload as string | Buffer)
  const isRows = payload instanceof Readable && payload.readableObjectMode && type === undefined
  return isRows ? writeObjectStream(reply, exchange, payload) : payload
}

/** Notes that something was thrown. A 415 says what the route would have read. */
export function noteFailure(reply: FastifyReply, exchange: Exchange, error: unknown): void {
  exchange.failed = true
  removeOurSerializer(reply, exchange)
  if ((error as { code?: unknown } | undefined)?.code === 'FST_ERR_CTP_INVALID_MEDIA_TYPE')
    reply.header('accept', exchange.plan.request.mediaTypes.join(', '))
}

/** Adds the headers that negotiation went by to Vary. */
export function addVary(reply: FastifyReply, exchange: Exchange): void {
  const added = exchange.body || mayHaveBody(reply.request.method) ? 'Accept, Content-Type' : 'Accept'
  reply.header('vary', mergeVary(reply.getHeader('vary'), added))
}
