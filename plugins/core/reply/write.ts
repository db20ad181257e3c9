// Writes a value through the chosen outlet, and sets the Content-Type.
import { Readable } from 'node:stream'
import type { FastifyReply } from 'fastify'
import { isAsyncIterable, isThenable } from '../../../schemas/values/objects.js'
import { bare } from '../../../schemas/contract/traits.js'
import { toBuffer } from '../../formats/bind.js'
import { isStackOverflow, writeError } from '../../formats/errors.js'
import type { Payload } from '../../formats/format.js'
import { withUtf8 } from '../../formats/media-type.js'
import type { Exchange } from '../exchange.js'
import type { Outlet } from './reply-plan.js'
import { FOREIGN } from '../route-schemas.js'
import { RowStream, collect, discard } from './rows.js'

export type Serializer = (payload: unknown) => unknown
export type Written = Payload | Promise<Payload>

/** What plain Fastify would send: by the route's schema, or the app's own serializer. */
export function fastifyJson(reply: FastifyReply, exchange: Exchange, value: unknown, entry?: Outlet['entry']): string {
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

function payloadOf(reply: FastifyReply, exchange: Exchange, outlet: Outlet, value: unknown): Written {
  if (outlet.native) return fastifyJson(reply, exchange, value, outlet.entry)
  // Only the app's serializer knows which members such a schema declares.
  const filtered: unknown =
    outlet.contract === FOREIGN ? JSON.parse(fastifyJson(reply, exchange, value, outlet.entry)) : value
  return outlet.write(filtered, { mediaType: outlet.mediaType })
}

function rowsPayload(reply: FastifyReply, exchange: Exchange, outlet: Outlet, rows: AsyncIterable<unknown>): Written {
  const frame = exchange.wrap ? undefined : outlet.frame()
  const writeList = (list: unknown[]): Written => payloadOf(reply, exchange, outlet, list)
  if (!frame) return collect(rows, () => reply.raw.destroyed).then(writeList)
  if (reply.request.method !== 'HEAD') return new RowStream(rows, frame, writeList as (list: unknown[]) => string)
  discard(rows, (error) => reply.log.warn({ err: error }, 'a list failed to close'))
  return Readable.from([], { objectMode: false })
}

export function isList({ contract }: Outlet): boolean {
  return bare(contract).kind === 'list' && !bare(contract).conversion
}

/** `type` is a Content-Type that the handler has set for this format. */
export function write(reply: FastifyReply, exchange: Exchange, outlet: Outlet, given: unknown, type?: string): Written {
  if (!exchange.pickRows || reply.statusCode >= 300) return writeValue(reply, exchange, outlet, given, type)
  const rows = exchange.pickRows(given)
  const writeRows = (value: unknown): Written => writeValue(reply, exchange, outlet, value, type)
  return isThenable(rows) ? Promise.resolve(rows).then(writeRows) : writeRows(rows)
}

function writeValue(reply: FastifyReply, exchange: Exchange, outlet: Outlet, value: unknown, type?: string): Written {
  const finish = (payload: Payload): Payload => {
    const isText = typeof payload === 'string' || (isRows && payload instanceof Readable)
    if (type === undefined) reply.type(isText ? outlet.textType : outlet.mediaType)
    else if (isText) reply.type(outlet.native && /charset=/i.test(type) ? type : withUtf8(type))
    if (typeof payload !== 'string') return payload instanceof Uint8Array ? toBuffer(payload) : payload
    return exchange.wrap && reply.statusCode < 300 ? exchange.wrap(payload, outlet) : payload
  }
  const isRows = isAsyncIterable(value) && isList(outlet)
  const payload = isRows ? rowsPayload(reply, exchange, outlet, value) : payloadOf(reply, exchange, outlet, value)
  return isThenable(payload) ? payload.then(finish) : finish(payload)
}
