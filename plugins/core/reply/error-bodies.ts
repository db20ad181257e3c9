// Fastify writes an error's body itself, as JSON. This puts the same members into the chosen format.
import { STATUS_CODES } from 'node:http'
import type { FastifyReply } from 'fastify'
import type { Contract } from '../../../schemas/contract/contract.js'
import { carriable } from '../../../schemas/values/fault.js'
import { cached, isObject, type Members } from '../../../schemas/values/objects.js'
import { mapMembers } from '../../../schemas/values/walk.js'
import { bindWriter } from '../../formats/bind.js'
import type { Writer } from '../../formats/format.js'
import { withUtf8 } from '../../formats/media-type.js'
import { jsonFormat } from '../../formats/json/format.js'
import { choose, replyPlanOf } from './choose.js'
import type { Exchange } from '../exchange.js'
import { ERROR, type Renderer } from './reply-plan.js'
import { write, type Written } from './write.js'

const PROBLEM: Contract = { ...ERROR, name: 'problem', xml: { namespace: 'urn:ietf:rfc:7807' } }

const problemRenderers = new WeakMap<Renderer, Renderer>()
const plainRenderers = new WeakMap<Renderer, Renderer>()

function problemRenderer(renderer: Renderer): Renderer {
  const { format, options } = renderer
  const mediaType = (format.errors && format.errors.problemType) || renderer.mediaType
  const writer = bindWriter(format, PROBLEM, options) ?? renderer.write
  return { ...renderer, native: false, write: writer, mediaType, textType: withUtf8(mediaType) }
}

/** Fastify has applied the response schema already, so what is left is a plain value. */
function plainRenderer(renderer: Renderer): Renderer {
  return {
    ...renderer,
    contract: ERROR,
    write: bindWriter(renderer.format, renderer.contract, renderer.options, 'plain') as Writer,
  }
}

function problemOf({ message, code }: Members, status: number): Members {
  return { type: 'about:blank', title: STATUS_CODES[status], status, detail: message, code }
}

/** The body of Fastify's own not-found handler, which is an object and not an error. */
export function isNotFoundBody(reply: FastifyReply, body: unknown): body is Members {
  return (
    reply.statusCode === 404 &&
    reply.request.is404 &&
    isObject(body) &&
    Object.keys(body).join() === 'message,error,statusCode'
  )
}

export function writeErrorBody(reply: FastifyReply, exchange: Exchange, renderer: Renderer, body: Members): Written {
  // A message may quote anything, and an error must not fail for that.
  const members = mapMembers(body, () => (value) => (typeof value === 'string' ? carriable(value) : value))
  if (renderer.contract !== ERROR)
    return write(
      reply,
      exchange,
      cached(plainRenderers, renderer, () => plainRenderer(renderer)),
      members,
    )
  if (!exchange.plan.settings.problemDetails) return write(reply, exchange, renderer, members)
  const problem = cached(problemRenderers, renderer, () => problemRenderer(renderer))
  return write(reply, exchange, problem, problemOf(members, reply.statusCode))
}

/** `json` is what Fastify wrote. It stays where the format fails, as a write-only image format would. */
export function rewriteError(reply: FastifyReply, exchange: Exchange, json: string): Written {
  const renderer = choose(reply, exchange, replyPlanOf(reply, exchange).negotiator)
  if (!renderer) return json
  if (renderer.format === jsonFormat && !(renderer.contract === ERROR && exchange.plan.settings.problemDetails)) {
    reply.type(renderer.textType)
    return json
  }
  const keepJson = (error: unknown): string => {
    reply.log.warn({ err: error }, `an error could not be written as ${renderer.name}`)
    return json
  }
  try {
    const payload = writeErrorBody(reply, exchange, renderer, JSON.parse(json) as Members)
    reply.removeHeader('content-length')
    return payload instanceof Promise ? payload.catch(keepJson) : payload
  } catch (error) {
    return keepJson(error)
  }
}
