// Turns whatever a route answered into an envelope: its output, or a fault.
import type { FastifyReply, onSendHookHandler } from 'fastify'
import type { Side } from '../../../schemas/values/generate/sides.js'
import { isAsyncIterable } from '../../../schemas/values/objects.js'
import { collect } from '../../core/reply/rows.js'
import { writeError } from '../../formats/errors.js'
import { WSA_DECLARATION } from '../../soap/addressing.js'
import { pack, type Packed } from '../../soap/encodings/encodings.js'
import { EnvelopeError, faultElement, faultHeaders, type SoapFault } from '../../soap/faults.js'
import { timestampHeader } from '../../soap/security/write.js'
import { responseOf } from '../../soap/shapes.js'
import { envelope, type Version } from '../../soap/versions.js'
import { callOf, type Call } from '../call.js'
import { writeAsJsonShows } from './as-shown.js'
import { faultOf, HIDDEN_REASON, faultStatus } from './fault.js'
import { Denial } from '../../soap/security/names.js'
import { trustActionUri } from '../../soap/security/trust.js'

/** The message of a reply with an action, or of a fault, in the call's dialect. `body` writes what its Body holds. */
function packed(call: Call, version: Version, answer: string | SoapFault, body: () => string): Packed {
  const { addressing, replyHeaders } = call
  const headers =
    (addressing?.answerHeaders(version, answer) ?? '') +
    // WCF takes no reply without one, if it has sent one.
    (call.security?.timestamp && !(call.error instanceof Denial) ? timestampHeader(version) : '') +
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
    const { trust, trustAnswer } = call
    if (trust && trustAnswer && status < 300)
      return send(
        200,
        packed(call, call.version, trustActionUri(trust, 'RSTR'), () => trustAnswer),
      )
    if (soap && status < 300) {
      const value = call.sent ? call.sent.value : payload
      const { output } = soap.operation
      const write = (shown: unknown, side: Side): string => soap.response.write(responseOf(soap, shown), side)
      return send(
        200,
        packed(call, call.version, soap.replyAction, () => writeAsJsonShows(reply, output, value, write)),
      )
    }
    fault = faultOf(call, reply, payload)
  } catch (error) {
    const failure = writeError(error, 'SOAP')
    reply.log.error({ err: failure }, failure.message)
    fault = { code: 'Receiver', reason: call.hideErrors ? HIDDEN_REASON : failure.message }
  }
  return send(faultStatus(call, fault, status), faultMessage(call, fault))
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
