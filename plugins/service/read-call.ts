// From an envelope to what it asks for.
import { excerpt } from '../../schemas/values/fault.js'
import { cached, put, type Members } from '../../schemas/values/objects.js'
import type { Step } from '../../schemas/values/walk.js'
import { finisher } from '../formats/codec.js'
import { readError } from '../formats/errors.js'
import type { ReadContext } from '../formats/format.js'
import type { Cursor } from '../formats/xml/syntax/cursor.js'
import type { Directory } from '../soap/directory.js'
import { EnvelopeError } from '../soap/faults.js'
import type { Message } from '../soap/messages.js'
import { readEnvelope, soapAttribute } from '../soap/read.js'
import type { SoapOperation } from '../soap/shapes.js'
import { SOAP_12, type Version } from '../soap/versions.js'
import type { Call } from './call.js'

const finishers = new WeakMap<Message, Step>()
/** Toolkits name SOAP's own encodings on bodies that are literal all the same. */
const KNOWN_ENCODING = /^$|\/encoding\/none$|\/soap-encoding$|\/soap\/encoding\/$/

function checkEncoding(cursor: Cursor, version: Version): void {
  const style = version === SOAP_12 ? soapAttribute(cursor, 'encodingStyle', version) : ''
  if (KNOWN_ENCODING.test(style)) return
  throw new EnvelopeError({ code: 'DataEncodingUnknown', reason: `the encoding "${excerpt(style, 100)}" is not known` })
}

function decodedHeaders(headers: Map<string, unknown>, soap: SoapOperation): Members {
  const decoded: Members = {}
  for (const [name, value] of headers) {
    const message = soap.headers.get(name)
    const finish = message && cached(finishers, message, () => finisher(message.element.contract, `Header/${name}`))
    put(decoded, name, finish ? finish(value) : value)
  }
  return decoded
}

/** What the transport says of a message. */
export interface Arrival {
  bytes: Uint8Array
  context: ReadContext
  action: string
  /** The version that its media type names. */
  expected?: Version
}

/** Gives the call its invocation, or else the error that it is refused with. */
export function readCall(call: Call, { bytes, context, action, expected }: Arrival, directory: Directory): void {
  try {
    const { version, headers, body } = readEnvelope(bytes, context, {
      expected,
      choose(first, found) {
        call.version = found
        const soap = directory.find(first, action)
        call.isOneWay = !(soap instanceof EnvelopeError) && soap.operation.definition.soap?.oneWay
        return {
          // A header that is not understood is told before anything about the Body.
          headers: soap instanceof EnvelopeError ? directory.headers : soap.headers,
          readBody(cursor, hasElement) {
            if (soap instanceof EnvelopeError) throw soap
            if (hasElement) checkEncoding(cursor, found)
            return { soap, input: soap.request.read(cursor, hasElement) }
          },
        }
      },
    })
    const info = {
      version: version.name,
      operation: body.soap.operation.name,
      headers: decodedHeaders(headers, body.soap),
    }
    call.invocation = { ...body, nonFinite: context.nonFinite === true, info }
  } catch (error) {
    call.error = readError(error, 'Envelope')
  }
}
