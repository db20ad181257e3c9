// Fastify writes an error's body itself, as JSON. This puts the same members into the chosen format.
import { STATUS_CODES } from 'node:http'
import type { FastifyReply } from 'fastify'
import type { Contract } from '../../../schemas/contract/contract.js'
import { isRich } from '../../../schemas/contract/traits.js'
import { replaceForbiddenCharacters } from '../../../schemas/values/fault.js'
import { cached, isObject, type Members } from '../../../schemas/values/objects.js'
import { mapMembers } from '../../../schemas/values/walk/steps.js'
import { bindWriter } from '../../formats/bind.js'
import type { Writer } from '../../formats/format.js'
import { withUtf8 } from '../../formats/media-type.js'
import { jsonFormat } from '../../formats/json/format.js'
import { choose, replyPlanOf } from '../negotiation/choose.js'
import type { Exchange } from '../exchange.js'
import { asShown } from './as-shown.js'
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

/** Writes the members of an error's body, which are plain values. */
export function writeErrorBody(reply: FastifyReply, exchange: Exchange, renderer: Renderer, body: Members): Written {
  // A message may quote anything, and an error must not fail for that.
  const members = mapMembers(
    body,
    () => (value) => (typeof value === 'string' ? replaceForbiddenCharacters(value) : value),
  )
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

/** The error as Fastify shows it to a response schema. */
function errorValue(error: Error, statusCode: number): unknown {
  const members = {
    error: STATUS_CODES[statusCode],
    message: replaceForbiddenCharacters(String(error.message)),
    statusCode,
  }
  return Object.create(error, Object.getOwnPropertyDescriptors(members))
}

/** A 4xx that the route's schema for that status could not write. In a WCF service, such a schema is a fault's detail. */
const isUnfitRefusal = ({ statusCode = 500 }: Error & { statusCode?: number }, json: string): boolean =>
  statusCode < 500 && json.includes('"FST_ERR_FAILED_ERROR_SERIALIZATION"')

function writeRefusal(reply: FastifyReply, exchange: Exchange, error: Error): Written {
  const { statusCode = 400, code, message } = error as Error & { statusCode?: number; code?: string }
  const renderer = choose(
    reply.code(statusCode).removeHeader('content-length'),
    exchange,
    exchange.plan.undeclared(true).negotiator,
  ) as Renderer
  const body = { statusCode, code, error: STATUS_CODES[statusCode], message }
  return writeErrorBody(reply, exchange, { ...renderer, native: false }, body)
}

/** `json` is what Fastify wrote. It stays where the format fails, as a write-only image format would. */
export function rewriteError(reply: FastifyReply, exchange: Exchange, error: Error, json: string): Written {
  if (exchange.plan.isDotnet && reply.statusCode === 500 && isUnfitRefusal(error, json))
    return writeRefusal(reply, exchange, error)
  const renderer = choose(reply, exchange, replyPlanOf(reply, exchange).negotiator)
  if (!renderer) return json
  // Fastify's text went through the entry for JSON, and holds no plain values where the contract is rich.
  const startsAgain = renderer.entry !== undefined || isRich(renderer.contract)
  const isProblem = renderer.contract === ERROR && exchange.plan.settings.problemDetails
  if (renderer.format === jsonFormat && !isProblem && !startsAgain) {
    reply.type(renderer.textType)
    return json
  }
  const keepJson = (failure: unknown): string => {
    reply.log.warn({ err: failure }, `an error could not be written as ${renderer.name}`)
    return json
  }
  try {
    const payload = startsAgain
      ? write(reply, exchange, asShown(reply, renderer, true), errorValue(error, reply.statusCode))
      : writeErrorBody(reply, exchange, renderer, JSON.parse(json) as Members)
    reply.removeHeader('content-length')
    return payload instanceof Promise ? payload.catch(keepJson) : payload
  } catch (failure) {
    return keepJson(failure)
  }
}
