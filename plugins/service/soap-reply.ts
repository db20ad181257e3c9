// Turns whatever a route answered into an envelope: its output, or a fault.
import { STATUS_CODES } from 'node:http'
import type { FastifyReply, onErrorHookHandler, onSendHookHandler } from 'fastify'
import { isAsyncIterable, isObject } from '../../schemas/values/objects.js'
import { writeError } from '../formats/errors.js'
import { withUtf8 } from '../formats/media-type.js'
import { collect } from '../core/reply/rows.js'
import { EnvelopeError, faultEnvelope, faultStatus, type SoapFault } from '../soap/faults.js'
import type { SoapOperation } from '../soap/messages.js'
import { envelope } from '../soap/versions.js'
import { callOf, type Call } from './call.js'

// These tell the client's HTTP stack to do something, such as to authenticate or to wait.
const TRANSPORT_STATUSES = new Set([401, 403, 407, 413, 415, 429, 503])

/** What the error handler let through, which may be less than the error's own message. */
function reasonOf(call: Call, payload: unknown, type: string): string | undefined {
  let body = call.sent ? call.sent.value : payload
  if (!call.sent && typeof payload === 'string' && !type.startsWith('text/plain')) {
    try {
      body = JSON.parse(payload)
    } catch {
      return undefined
    }
  }
  const reason = isObject(body) ? (body.message ?? body.detail ?? body.error) : body
  return typeof reason === 'string' && reason !== '' ? reason : undefined
}

function faultOf(call: Call, reply: FastifyReply, payload: unknown): SoapFault {
  if (call.error instanceof EnvelopeError) return call.error.fault
  const status = reply.statusCode
  const code = status >= 400 && status < 500 ? 'Sender' : 'Receiver'
  const declared =
    call.error === undefined ? call.dispatched?.soap.faults.find((fault) => fault.status === status) : undefined
  if (declared && call.reached) {
    return {
      code,
      reason: call.reason ?? declared.name,
      detail: declared.message.write(call.sent ? call.sent.value : payload, 'handler'),
    }
  }
  return {
    code,
    reason: reasonOf(call, payload, String(reply.getHeader('content-type'))) ?? STATUS_CODES[status] ?? 'Error',
  }
}

function answer(call: Call, reply: FastifyReply, payload: unknown): string {
  const version = (call.error instanceof EnvelopeError && call.error.version) || call.version
  const status = reply.statusCode
  const success: SoapOperation | undefined = status < 300 ? call.dispatched?.soap : undefined
  let fault: SoapFault
  try {
    if (success) {
      const body = success.response.write({ [success.result]: call.sent ? call.sent.value : payload }, 'handler')
      reply.code(200).type(withUtf8(version.mediaType))
      return envelope(version, body)
    }
    fault = faultOf(call, reply, payload)
  } catch (error) {
    const failure = writeError(error, 'SOAP')
    reply.log.error({ err: failure }, failure.message)
    fault = { code: 'Receiver', reason: failure.message }
  }
  reply.code(!call.reached && TRANSPORT_STATUSES.has(status) ? status : faultStatus(version, fault))
  reply.type(withUtf8(version.mediaType))
  return faultEnvelope(version, fault)
}

export const noteError: onErrorHookHandler = (request, _reply, error, done) => {
  const call = callOf(request)
  if (call) Object.assign(call, { error, sent: undefined })
  done()
}

export const sendEnvelope: onSendHookHandler = (request, reply, payload, done) => {
  const call = callOf(request)
  if (!call) return done(null, payload)
  reply.removeHeader('content-length')
  const rows = call.sent ? call.sent.value : payload
  if (!isAsyncIterable(rows)) return done(null, answer(call, reply, payload))
  collect(rows, () => reply.raw.destroyed).then(
    (value) => done(null, answer({ ...call, sent: { value } }, reply, payload)),
    done,
  )
}
