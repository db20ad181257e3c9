// Writes a value through the chosen renderer, and sets the Content-Type.
import { platform } from '#platform'
import { Readable } from 'node:stream'
import type { FastifyReply } from 'fastify'
import { isAsyncIterable, isThenable } from '../../../schemas/values/objects.js'
import { nonNull } from '../../../schemas/contract/traits.js'
import { isStackOverflow, writeError } from '../../formats/errors.js'
import type { Payload } from '../../formats/format.js'
import { withUtf8 } from '../../formats/media-type.js'
import type { Exchange, ReplyExtension } from '../exchange.js'
import type { Renderer } from './reply-plan.js'
import { RowStream, collect, discard } from './rows.js'

/** A reply's body, now or later. */
export type Written = Payload | Promise<Payload>

/** The Content-Type that Fastify gives a value and an error. */
export const FASTIFY_JSON = 'application/json; charset=utf-8'

/** The reply's Content-Type, if it has one. */
export function typeOf(reply: FastifyReply): string | undefined {
  const type = reply.getHeader('content-type')
  return type === undefined || type === '' ? undefined : String(type)
}

/** What plain Fastify would send: by the route's schema, or the app's own serializer. */
export function fastifyJson(reply: FastifyReply, value: unknown, entry?: Renderer['entry']): string {
  try {
    if (!entry) return reply.serialize(value) as string
    return (reply.getSerializationFunction(...entry) ?? JSON.stringify)(value)
  } catch (error) {
    throw isStackOverflow(error) ? writeError(error, 'json') : error
  }
}

function payloadOf(reply: FastifyReply, renderer: Renderer, value: unknown): Written {
  if (renderer.native) return fastifyJson(reply, value, renderer.entry)
  return renderer.write(value, { mediaType: renderer.mediaType })
}

function rowsPayload(reply: FastifyReply, renderer: Renderer, rows: AsyncIterable<unknown>, streams: boolean): Written {
  const frame = streams ? renderer.frame() : undefined
  const writeList = (list: unknown[]): Written => payloadOf(reply, renderer, list)
  if (!frame) return collect(rows, () => reply.raw.destroyed).then(writeList)
  if (reply.request.method !== 'HEAD') return new RowStream(rows, frame, writeList as (list: unknown[]) => string)
  return discard(rows, reply.log)
}

/** Whether the renderer can take a list's rows one by one. */
export function isList({ contract }: Renderer): boolean {
  return nonNull(contract).kind === 'list' && !nonNull(contract).conversion
}

/** Writes the value, through a plugin's extension. `type` is a Content-Type that the handler has set for this format. */
export function write(
  reply: FastifyReply,
  exchange: Exchange,
  renderer: Renderer,
  given: unknown,
  type?: string,
): Written {
  const { extension } = exchange
  if (typeof extension !== 'object' || reply.statusCode >= 300) return writeValue(reply, renderer, given, type)
  const transformed = extension.transform ? extension.transform(given, renderer.name) : given
  const writeIt = (value: unknown): Written => writeValue(reply, renderer, value, type, extension.wrap)
  return isThenable(transformed) ? Promise.resolve(transformed).then(writeIt) : writeIt(transformed)
}

function writeValue(
  reply: FastifyReply,
  renderer: Renderer,
  value: unknown,
  type?: string,
  wrap?: ReplyExtension['wrap'],
): Written {
  const finish = (payload: Payload): Payload => {
    const isText = typeof payload !== 'object' || (isRows && payload instanceof Readable)
    if (type === undefined) reply.type(isText ? renderer.textType : renderer.mediaType)
    else if (isText) reply.type(renderer.native && /charset=/i.test(type) ? type : withUtf8(type))
    if (typeof payload !== 'string') return payload instanceof Uint8Array ? platform.toBuffer(payload) : payload
    return wrap ? wrap(payload) : payload
  }
  const isRows = isAsyncIterable(value) && isList(renderer)
  const payload = isRows ? rowsPayload(reply, renderer, value, !wrap) : payloadOf(reply, renderer, value)
  return isThenable(payload) ? payload.then(finish) : finish(payload)
}
