// Turns whatever a route answered into an envelope: its output, or a fault.
import { STATUS_CODES } from 'node:http'
import type { FastifyReply, onErrorHookHandler, onSendHookHandler } from 'fastify'
import type { Contract } from '../../../schemas/contract/contract.js'
import type { Side } from '../../../schemas/values/generate/sides.js'
import { encoder } from '../../../schemas/values/walk/encode.js'
import { Fault } from '../../../schemas/values/fault.js'
import { isAsyncIterable, isComposite, isObject } from '../../../schemas/values/objects.js'
import { writingFor } from '../../../schemas/values/unions/purpose.js'
import { shownWithin } from '../../../schemas/values/walk/shown.js'
import { jsonRulesOf } from '../../core/extension.js'
import { collect } from '../../core/reply/rows.js'
import { isInputError } from '../../core/request/validator.js'
import { Unwritable, writeError } from '../../formats/errors.js'
import { WSA_DECLARATION } from '../../soap/addressing.js'
import { pack, type Packed } from '../../soap/encodings/encodings.js'
import { EnvelopeError, faultElement, faultHeaders, type SoapFault } from '../../soap/faults.js'
import { timestampHeader } from '../../soap/security/write.js'
import type { DeclaredFault, SoapOperation } from '../../soap/shapes.js'
import { SOAP_11, envelope, type Version } from '../../soap/versions.js'
import { callOf, type Call } from '../call.js'

// These tell the client's HTTP stack to do something, such as to authenticate or to wait.
const TRANSPORT_STATUSES = new Set([401, 403, 407, 413, 415, 429, 503])
const HIDDEN = 'The server could not process the request, because of an internal error'
const PART = /(?<=^|, )(querystring|params|body)(?=[/ ])/g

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
  if (typeof reason !== 'string' || reason === '') return undefined
  const whole = reason === call.message?.logged ? call.message.whole : reason
  const operation = call.reached ? undefined : call.invocation?.soap.operation
  // The sender knows of elements, and not of the parts of a web request.
  const place = (part: string): string =>
    `${operation?.name}${part === 'body' && operation?.body ? `/${operation.body.wireName}` : ''}`
  return operation && call.error ? whole.replace(PART, place) : whole
}

/** Writes a handler's value so that it shows what its JSON would. */
function writeAsJsonShows(
  reply: FastifyReply,
  contract: Contract | undefined,
  value: unknown,
  write: (value: unknown, side: Side) => string,
): string {
  if (!contract || value === undefined) return write(value, 'handler')
  const { purpose, show } = jsonRulesOf(reply, reply.statusCode, contract)
  // Fastify passes no string and no bytes to a serializer.
  if (!show || !isComposite(value)) return writingFor(purpose, () => write(value, 'handler'))
  const shown = shownWithin(contract, show(value))
  if (!shown) throw new Unwritable("cannot write SOAP: the app's serializer gives a value of another shape")
  return write(shown.plain, 'plain')
}

/** Whether what the app's error handler has sent is a fault's detail, as it would be to a client on the web. */
function isDetail({ sent }: Call, { message }: DeclaredFault): boolean {
  if (!sent) return false
  try {
    const plain = encoder(message.element.contract)(sent.value)
    return !isObject(plain) || Object.keys(plain).length > 0
  } catch (error) {
    if (error instanceof Fault) return false
    throw error
  }
}

function declaredFault(
  reply: FastifyReply,
  { faults }: SoapOperation,
  fault: DeclaredFault,
  reason: string,
  detail: unknown,
): SoapFault {
  const { code, subcodes, action, message } = fault
  const isAmbiguous = faults.some((other) => other !== fault && other.message.element.local === message.element.local)
  return {
    code,
    subcodes,
    action,
    reason,
    detail: writeAsJsonShows(reply, message.element.contract, detail, (shown, side) => message.write(shown, side)),
    name: isAmbiguous ? fault.name : undefined,
  }
}

function faultOf(call: Call, reply: FastifyReply, payload: unknown): SoapFault {
  if (call.error instanceof EnvelopeError) return call.error.fault
  const status = reply.statusCode
  const soap = call.invocation?.soap
  const declared = soap && (call.raised?.fault ?? soap.faults.find((fault) => fault.status === status))
  if (soap && declared && (call.error === undefined ? call.reached : isDetail(call, declared)))
    return declaredFault(
      reply,
      soap,
      declared,
      call.raised?.reason ?? declared.name,
      call.sent ? call.sent.value : payload,
    )
  const code = status >= 400 && status < 500 ? 'Sender' : 'Receiver'
  if (code === 'Receiver' && call.hideErrors) return { code, reason: HIDDEN }
  return {
    code,
    reason: reasonOf(call, payload, String(reply.getHeader('content-type'))) ?? STATUS_CODES[status] ?? 'Error',
  }
}

/** The message of a reply with an action, or of a fault, in the call's dialect. `body` writes what its Body holds. */
function packed(call: Call, version: Version, answer: string | SoapFault, body: () => string): Packed {
  const { addressing, replyHeaders } = call
  const headers =
    (addressing?.answerHeaders(version, answer) ?? '') +
    // WCF takes no reply without one, if it has sent one.
    (call.security?.timestamp && call.invocation?.info.user !== undefined ? timestampHeader(version) : '') +
    (typeof answer === 'string' ? '' : faultHeaders(version, answer)) +
    (replyHeaders ? [...replyHeaders.values()].join('') : '')
  const write = (): string => envelope(version, body(), headers, addressing && WSA_DECLARATION)
  return call.pack?.(write) ?? pack(call.encoding, version, write)
}

/** A fault's message. */
export function faultMessage(call: Call, fault: SoapFault): Packed {
  const version = (call.error instanceof EnvelopeError && call.error.version) || call.version
  return packed(call, version, fault, () => faultElement(version, fault))
}

function faultStatus(call: Call, fault: SoapFault, status: number): number {
  if (!call.reached && TRANSPORT_STATUSES.has(status)) return status
  // WCF reads a fault only at 500, and few others speak more than plain text.
  const isForWcf = call.isDotnet === true || call.addressing !== undefined || call.encoding === 'binary'
  return call.version !== SOAP_11 && fault.code === 'Sender' && !isForWcf ? 400 : 500
}

function answer(call: Call, reply: FastifyReply, payload: unknown): Packed['body'] {
  const status = reply.statusCode
  const soap = call.invocation?.soap
  // WS-I allows a one-way call no envelope, not even a fault.
  if (call.isOneWay || call.addressing?.discards(status >= 300)) {
    reply.code(status < 300 ? 202 : status).removeHeader('content-type')
    return ''
  }
  const send = (code: number, { type, body }: Packed): Packed['body'] => (reply.code(code).type(type), body)
  let fault: SoapFault
  try {
    if (soap && status < 300) {
      const value = call.sent ? call.sent.value : payload
      const { output } = soap.operation
      const write = (shown: unknown, side: Side): string =>
        soap.response.write(soap.result ? { [soap.result]: shown } : output ? shown : {}, side)
      return send(
        200,
        packed(call, call.version, soap.replyAction, () => writeAsJsonShows(reply, output, value, write)),
      )
    }
    fault = faultOf(call, reply, payload)
  } catch (error) {
    const failure = writeError(error, 'SOAP')
    reply.log.error({ err: failure }, failure.message)
    fault = { code: 'Receiver', reason: call.hideErrors ? HIDDEN : failure.message }
  }
  return send(faultStatus(call, fault, status), faultMessage(call, fault))
}

/** Notes what was thrown. A message of ours loses the input that it quotes, before the error handler logs it. */
export const noteError: onErrorHookHandler = (request, _reply, error, done) => {
  const call = callOf(request)
  if (!call) return done()
  Object.assign(call, { error, sent: undefined })
  if (isInputError(error) && !call.message) {
    const whole = error.message
    const logged = whole
      .replace(/(, found |: ).*?( \(line \d+, column \d+\))?$/s, '$2')
      .replace(/(\(line \d+), after .*/s, '$1)')
    call.message = { logged, whole }
    Object.assign(error, { message: logged, stack: error.stack?.replace(whole, () => logged) })
  }
  done()
}

/** Writes a call's answer. */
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

/** `reply.soapHeader`. */
export function soapHeader(this: FastifyReply, name: string, value: unknown): FastifyReply {
  const call = callOf(this.request)
  const soap = call?.invocation?.soap
  if (!call || !soap) return this
  const message = soap.replyHeaders.get(name)
  if (!message) throw new Error(`${soap.operation.name} declares no reply header "${name}"`)
  try {
    ;(call.replyHeaders ??= new Map()).set(name, message.write(value, 'handler'))
  } catch (error) {
    throw writeError(error, 'SOAP')
  }
  return this
}
