// Turns an error, or a reply with an error's status, into a SOAP fault.
import { STATUS_CODES } from 'node:http'
import type { FastifyReply, onErrorHookHandler } from 'fastify'
import { Fault } from '../../../schemas/values/fault.js'
import { isObject } from '../../../schemas/values/objects.js'
import { encoder } from '../../../schemas/values/walk/encode.js'
import { isInputError } from '../../core/request/validator.js'
import { EnvelopeError, type SoapFault } from '../../soap/faults.js'
import { declaredFaultOf, type DeclaredFault, type SoapOperation } from '../../soap/shapes.js'
import { SOAP_11 } from '../../soap/versions.js'
import { callOf, type Call } from '../call.js'
import { writeAsJsonShows } from './as-shown.js'

// These tell the client's HTTP stack to do something, such as to authenticate or to wait.
const TRANSPORT_STATUSES = new Set([401, 403, 407, 413, 415, 429, 503])
/** The reason of a fault whose own message is hidden. */
export const HIDDEN_REASON = 'The server could not process the request, because of an internal error'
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
  const { message } = fault
  const element = writeAsJsonShows(reply, message.element.contract, detail, (shown, side) => message.write(shown, side))
  return declaredFaultOf(faults, fault, reason, element)
}

/** The fault for what the route has answered. */
export function faultOf(call: Call, reply: FastifyReply, payload: unknown): SoapFault {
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
  if (code === 'Receiver' && call.hideErrors) return { code, reason: HIDDEN_REASON }
  return {
    code,
    reason: reasonOf(call, payload, String(reply.getHeader('content-type'))) ?? STATUS_CODES[status] ?? 'Error',
  }
}

/** The HTTP status that a fault is sent with. */
export function faultStatus(call: Call, fault: SoapFault, status: number): number {
  if (!call.reached && TRANSPORT_STATUSES.has(status)) return status
  // WCF reads a fault only at 500, and few others speak more than plain text.
  const isForWcf = call.isDotnet === true || call.addressing !== undefined || call.encoding === 'binary'
  return call.version !== SOAP_11 && fault.code === 'Sender' && !isForWcf ? 400 : 500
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
