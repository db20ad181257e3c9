// The reply of an operation with a template, as WCF gives it: its format, its wrapper, and JSONP.
import { Readable } from 'node:stream'
import type { FastifyReply, FastifyRequest, onRequestHookHandler, onSendHookHandler } from 'fastify'
import type { Operation } from '../../../../schemas/contract/service/operation.js'
import { isByteStream } from '../../../../schemas/contract/traits.js'
import { mismatch, withPathStep } from '../../../../schemas/values/fault.js'
import { cached, isAsyncIterable } from '../../../../schemas/values/objects.js'
import { planFor } from '../../../core/extension.js'
import { parseAccept } from '../../../core/negotiation/accept.js'
import { mergeVary } from '../../../core/negotiation/vary.js'
import { collect } from '../../../core/reply/rows.js'
import { readError } from '../../../formats/errors.js'
import { essenceOf } from '../../../formats/media-type.js'
import { callOf } from '../../call.js'
import { matchOf } from './router.js'

const KNOWN_TYPE = /^(?:application|text)\/(json|xml)$/
const ANY_TYPE = /^(\*|application|text)\/\*$/
const DEFAULT = ''
const accepted = new Map<string, string | null>()

/** The first of the client's types that WCF knows. A wildcard asks for the default, and null is no answer. */
function typeInAccept(accept: string): string | null {
  const first = parseAccept(accept)
    .sort((a, b) => b.quality - a.quality || b.precision - a.precision)
    .find(({ essence }) => KNOWN_TYPE.test(essence) || ANY_TYPE.test(essence))
  return first ? (first.precision === 2 ? first.essence : DEFAULT) : null
}

/** WCF's order: Accept, the request's own type, the default. */
function selectedType({ headers: { accept, 'content-type': own = '' } }: FastifyRequest): string {
  if (accepted.size > 64) accepted.clear()
  const asked =
    accept && accept.length <= 256
      ? cached(accepted, accept, () => typeInAccept(accept))
      : accept
        ? typeInAccept(accept)
        : null
  return asked ?? (KNOWN_TYPE.test(essenceOf(own)) ? essenceOf(own) : DEFAULT)
}

/** Chooses the format before the handler runs, so that the handler can read it and change it. */
export const selectFormat: onRequestHookHandler = (request, reply, done) => {
  const settings = planFor(request)?.settings
  if (!settings?.automatic || callOf(request)) return done()
  const type = selectedType(request)
  const name = type.slice(type.indexOf('/') + 1)
  matchOf(request).mediaType = type
  void reply
    .format(settings.response?.includes(name) ? name : settings.default)
    .header('vary', mergeVary(reply.getHeader('vary'), 'Accept, Content-Type'))
  done()
}

/** What the route sends for a handler's result, or for a fault's detail. Null has no body. */
export function webValue(request: FastifyRequest, reply: FastifyReply, value: unknown): unknown {
  const match = matchOf(request)
  const { mediaType } = match
  match.isAnswered = true
  if (value === null || value === undefined) return undefined
  // The client may have asked for `text/xml`, and not for the format's first type.
  if (mediaType?.startsWith('text/') && !reply.hasHeader('content-type') && mediaType === `text/${reply.format()}`)
    void reply.type(mediaType)
  return value
}

/** Makes the step from a handler's result to what its route sends. */
export function resultWriter({
  template,
  output,
}: Operation): (request: FastifyRequest, reply: FastifyReply, result: unknown) => unknown {
  if (output && isByteStream(output))
    return (_request, reply, result) => {
      if (!reply.hasHeader('content-type')) void reply.type('application/octet-stream')
      const isSendable = !isAsyncIterable(result) || (result instanceof Readable && !result.readableObjectMode)
      return isSendable ? (result ?? undefined) : Readable.from(result, { objectMode: false })
    }
  const { reply: wrapper, resultKey, script } = template ?? {}
  if (!wrapper || resultKey === undefined) return webValue
  return (request, reply, result) => {
    const send = (value: unknown): unknown =>
      webValue(request, reply, { [resultKey]: script ? (value ?? null) : value })
    return isAsyncIterable(result) ? collect(result, () => reply.raw.destroyed).then(send) : send(result)
  }
}

const CALLBACK = /^[A-Za-z_$][\w$]*(?:\.[A-Za-z_$][\w$]*)*$/

const callbackOf = (request: FastifyRequest): string | undefined =>
  callOf(request) ? undefined : matchOf(request).query().get('CALLBACK') || undefined

/** Refuses a callback that is more than a name, before the handler does anything. */
export const checkCallback: onRequestHookHandler = (request, _reply, done) => {
  const name = callbackOf(request)
  if (name === undefined || (name.length <= 128 && CALLBACK.test(name))) return done()
  done(readError(withPathStep(mismatch('the name of a function', name), 'callback'), 'querystring'))
}

/** Puts a JSON reply into a call. A script cannot see a status, so any other than 200 is the second argument. */
export const addPadding: onSendHookHandler = (request, reply, payload, done) => {
  const name = matchOf(request).isAnswered ? callbackOf(request) : undefined
  const isEmpty = payload === undefined || payload === null || payload === ''
  if (!name || (isEmpty ? reply.format() !== 'json' : !String(reply.getHeader('content-type')).includes('json')))
    return done(null, payload)
  const end = reply.statusCode === 200 ? ');' : `,${reply.statusCode});`
  void reply
    .code(200)
    .type('application/x-javascript')
    .header('x-content-type-options', 'nosniff')
    .removeHeader('content-length')
  // Older engines end a line at these, even within a string.
  const safe = (text: string): string =>
    text.replace(/[\u2028\u2029]/g, (character) => `\\u${character.charCodeAt(0).toString(16)}`)
  if (!(payload instanceof Readable))
    return done(null, `${name}(${isEmpty ? 'null' : safe((payload as Buffer | string).toString())}${end}`)
  async function* padded(rows: Readable): AsyncIterable<string> {
    let start = `${name}(`
    for await (const chunk of rows.setEncoding('utf8')) {
      yield start + safe(chunk as string)
      start = ''
    }
    yield end
  }
  done(null, Readable.from(padded(payload), { objectMode: false }))
}
