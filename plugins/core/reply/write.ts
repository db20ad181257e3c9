// Writes a value through the chosen renderer, and sets the Content-Type.
import { Readable } from 'node:stream'
import type { FastifyReply } from 'fastify'
import { isAsyncIterable, isThenable } from '../../../schemas/values/objects.js'
import { bare } from '../../../schemas/contract/traits.js'
import { toBuffer } from '../../formats/bind.js'
import { isStackOverflow, writeError } from '../../formats/errors.js'
import type { Payload } from '../../formats/format.js'
import { withUtf8 } from '../../formats/media-type.js'
import type { Exchange } from '../exchange.js'
import type { Renderer } from './reply-plan.js'
import { FOREIGN } from '../route-schemas.js'
import { RowStream, collect, discard } from './rows.js'

export type Serializer = (payload: unknown) => unknown
export type Written = Payload | Promise<Payload>

/** What plain Fastify would send: by the route's schema, or the app's own serializer. */
export function fastifyJson(
  reply: FastifyReply,
  exchange: Exchange,
  value: unknown,
  entry?: Renderer['entry'],
): string {
  const ofEntry = entry && reply.getSerializationFunction(...entry)
  const settable = reply as unknown as { serializer(serializer: Serializer | null): unknown }
  try {
    if (ofEntry) return ofEntry(value as Record<string, unknown>)
    settable.serializer(null)
    return reply.serialize(value) as string
  } catch (error) {
    throw isStackOverflow(error) ? writeError(error, 'json') : error
  } finally {
    settable.serializer(exchange.serializer)
  }
}

function payloadOf(reply: FastifyReply, exchange: Exchange, renderer: Renderer, value: unknown): Written {
  if (renderer.native) return fastifyJson(reply, exchange, value, renderer.entry)
  // Only the app's serializer knows which members such a schema declares.
  const filtered: unknown =
    renderer.contract === FOREIGN ? JSON.parse(fastifyJson(reply, exchange, value, renderer.entry)) : value
  return renderer.write(filtered, { mediaType: renderer.mediaType })
}

function rowsPayload(
  reply: FastifyReply,
  exchange: Exchange,
  renderer: Renderer,
  rows: AsyncIterable<unknown>,
): Written {
  const frame = exchange.wrap ? undefined : renderer.frame()
  const writeList = (list: unknown[]): Written => payloadOf(reply, exchange, renderer, list)
  if (!frame) return collect(rows, () => reply.raw.destroyed).then(writeList)
  if (reply.request.method !== 'HEAD') return new RowStream(rows, frame, writeList as (list: unknown[]) => string)
  discard(rows, (error) => reply.log.warn({ err: error }, 'a list failed to close'))
  return Readable.from([], { objectMode: false })
}

export function isList({ contract }: Renderer): boolean {
  return bare(contract).kind === 'list' && !bare(contract).conversion
}

/** `type` is a Content-Type that the handler has set for this format. */
export function write(
  reply: FastifyReply,
  exchange: Exchange,
  renderer: Renderer,
  given: unknown,
  type?: string,
): Written {
  if (!exchange.pickRows || reply.statusCode >= 300) return writeValue(reply, exchange, renderer, given, type)
  const rows = exchange.pickRows(given)
  const writeRows = (value: unknown): Written => writeValue(reply, exchange, renderer, value, type)
  return isThenable(rows) ? Promise.resolve(rows).then(writeRows) : writeRows(rows)
}

function writeValue(
  reply: FastifyReply,
  exchange: Exchange,
  renderer: Renderer,
  value: unknown,
  type?: string,
): Written {
  const finish = (payload: Payload): Payload => {
    const isText = typeof payload === 'string' || (isRows && payload instanceof Readable)
    if (type === undefined) reply.type(isText ? renderer.textType : renderer.mediaType)
    else if (isText) reply.type(renderer.native && /charset=/i.test(type) ? type : withUtf8(type))
    if (typeof payload !== 'string') return payload instanceof Uint8Array ? toBuffer(payload) : payload
    return exchange.wrap && reply.statusCode < 300 ? exchange.wrap(payload, renderer) : payload
  }
  const isRows = isAsyncIterable(value) && isList(renderer)
  const payload = isRows ? rowsPayload(reply, exchange, renderer, value) : payloadOf(reply, exchange, renderer, value)
  return isThenable(payload) ? payload.then(finish) : finish(payload)
}
