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
import { choose, outputOf } from './choose.js'
import type { Exchange } from '../exchange.js'
import { ERROR, type Outlet } from './reply-plan.js'
import { write, type Written } from './write.js'

const PROBLEM: Contract = { ...ERROR, name: 'problem', xml: { namespace: 'urn:ietf:rfc:7807' } }

const problemOutlets = new WeakMap<Outlet, Outlet>()
const plainOutlets = new WeakMap<Outlet, Outlet>()

function problemOutlet(outlet: Outlet): Outlet {
  const { format, options } = outlet
  const mediaType = (format.errors && format.errors.problemType) || outlet.mediaType
  const writer = bindWriter(format, PROBLEM, options) ?? outlet.write
  return { ...outlet, native: false, write: writer, mediaType, textType: withUtf8(mediaType) }
}

/** Fastify has applied the response schema already, so what is left is a plain value. */
function plainOutlet(outlet: Outlet): Outlet {
  return {
    ...outlet,
    contract: ERROR,
    write: bindWriter(outlet.format, outlet.contract, outlet.options, 'plain') as Writer,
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

export function writeErrorBody(reply: FastifyReply, exchange: Exchange, outlet: Outlet, body: Members): Written {
  // A message may quote anything, and an error must not fail for that.
  const members = mapMembers(body, () => (value) => (typeof value === 'string' ? carriable(value) : value))
  if (outlet.contract !== ERROR)
    return write(
      reply,
      exchange,
      cached(plainOutlets, outlet, () => plainOutlet(outlet)),
      members,
    )
  if (!exchange.plan.settings.problemDetails) return write(reply, exchange, outlet, members)
  const problem = cached(problemOutlets, outlet, () => problemOutlet(outlet))
  return write(reply, exchange, problem, problemOf(members, reply.statusCode))
}

/** `json` is what Fastify wrote. It stays where the format fails, as a write-only image format would. */
export function rewriteError(reply: FastifyReply, exchange: Exchange, json: string): Written {
  const outlet = choose(reply, exchange, outputOf(reply, exchange).menu)
  if (!outlet) return json
  if (outlet.format === jsonFormat && !(outlet.contract === ERROR && exchange.plan.settings.problemDetails)) {
    reply.type(outlet.textType)
    return json
  }
  const keepJson = (error: unknown): string => {
    reply.log.warn({ err: error }, `an error could not be written as ${outlet.name}`)
    return json
  }
  try {
    const payload = writeErrorBody(reply, exchange, outlet, JSON.parse(json) as Members)
    reply.removeHeader('content-length')
    return payload instanceof Promise ? payload.catch(keepJson) : payload
  } catch (error) {
    return keepJson(error)
  }
}
