// From an envelope to what it asks for.
import { Fault, excerpt } from '../../schemas/values/fault.js'
import type { Limits } from '../../schemas/values/limits.js'
import { cached, put, type Members } from '../../schemas/values/objects.js'
import type { Step } from '../../schemas/values/walk/steps.js'
import { checkingDecoder } from '../formats/codec.js'
import { readError } from '../formats/errors.js'
import type { ReadContext } from '../formats/format.js'
import type { Cursor } from '../formats/xml/syntax/cursor.js'
import type { Name } from '../formats/xml/syntax/names.js'
import { Addressing, actionNotSupported, headerRequired } from './addressing.js'
import type { Dialect, SoapEncoding } from './dialects.js'
import type { Directory } from './directory.js'
import type { BinaryMessage } from './encodings/binary/read.js'
import type { Unpacked } from './encodings/encodings.js'
import { EnvelopeError } from './faults.js'
import type { Message } from './messages.js'
import { readBinaryEnvelope, readEnvelope, soapAttribute, type BodyReader, type EnvelopeReader } from './read.js'
import { isSecurity, readSecurity } from './security/read.js'
import type { SoapOperation } from './shapes.js'
import { SOAP_12, type Version } from './versions.js'
import type { Invocation, ReceivedCall } from './call.js'
import { followHref } from '../formats/xml/read/hrefs.js'
import { unreadRootOf } from './encodings/mtom.js'
import { readElement } from './security/element.js'
import { TRUST_ACTIONS, type TrustAction, type TrustRequest } from './security/trust.js'

const finishers = new WeakMap<Message, Step>()
const EITHER = [false, true]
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
    const finish =
      message && cached(finishers, message, () => checkingDecoder(message.element.contract, `Header/${name}`))
    put(decoded, name, finish ? finish(value) : value)
  }
  return decoded
}

/** What the transport says of a message. */
export interface Arrival {
  /** Gives the envelope as text. */
  unpack: () => Unpacked
  /** The action that came beside the message, or `''`. */
  action: string
  /** Whether the path in a To header is this endpoint's. */
  isOurs: (path: string) => boolean
  /** The dialects that are taken. The default is all. */
  dialects?: Dialect[]
  /** Answers may come in any order, so a request needs a MessageID. */
  isSession?: boolean
}

/** What reading needs to know of the endpoint. */
export interface Endpoint {
  directory: Directory
  limits: Limits
  hasToken: boolean
}

/** For each dialect that is taken in the call's version and encoding, whether it has addressing. */
function addressingIn(call: ReceivedCall, version: Version, dialects: Dialect[] | undefined): boolean[] {
  const takenAs = (encoding: SoapEncoding): Dialect[] | undefined =>
    dialects?.filter((each) => each.version === version && each.encoding === encoding)
  // As WCF's does, an MTOM binding takes text and answers with MTOM: many clients can read it, but not write it.
  if (call.encoding === 'text' && takenAs('text')?.length === 0 && takenAs('mtom')?.length) call.encoding = 'mtom'
  const taken = takenAs(call.encoding)
  if (taken?.length !== 0) return taken?.map(({ addressing }) => addressing) ?? EITHER
  throw new EnvelopeError({ code: 'VersionMismatch', reason: `the endpoint does not take SOAP ${version.name} so` })
}

/**
 * The operation that a message calls, or the error that says why there is none. With `isHint`, the action came in a
 * header that SOAP 1.2 does not have, and it counts only where it names the message's operation.
 */
function operationOf(
  call: ReceivedCall,
  first: Name | undefined,
  arrival: Arrival,
  directory: Directory,
  isHint: boolean,
): SoapOperation | EnvelopeError {
  const { addressing } = call
  const named = directory.find(first, addressing?.action ?? arrival.action)
  const soap = named instanceof EnvelopeError && isHint && !addressing ? directory.find(first, '') : named
  call.isOneWay = !(soap instanceof EnvelopeError) && soap.operation.definition.soap?.oneWay
  if (!addressing) return soap
  const problem = addressing.problem(isHint ? '' : arrival.action, arrival.isOurs)
  if (problem) return problem
  const { action, messageId } = addressing
  if (!directory.actions.has(action) && (action === '' || soap instanceof EnvelopeError))
    return actionNotSupported(action)
  if (soap instanceof EnvelopeError || call.isOneWay) return soap
  return arrival.isSession && messageId === '' ? headerRequired('MessageID') : (addressing.replyProblem() ?? soap)
}

/** What a message asks for. */
type Asked = Pick<ReceivedCall, 'invocation' | 'trust'>

/** Reads a request about a security context. */
function trustReader(action: TrustAction, addressing: Addressing, arrival: Arrival): BodyReader<TrustRequest> {
  return {
    headers: new Map(),
    understands: Addressing.isHeader,
    readBody(cursor, hasElement) {
      const problem = addressing.problem(arrival.action, arrival.isOurs) ?? addressing.replyProblem()
      if (problem) throw problem
      const body = hasElement ? readElement(cursor) : undefined
      if (hasElement && cursor.nextChild()) throw new Fault('value', 'must have one element in its Body')
      return { ...action, body }
    },
  }
}

function askedIn(
  call: ReceivedCall,
  given: Arrival,
  { directory, limits, hasToken }: Endpoint,
  message: Unpacked,
  binary?: BinaryMessage,
): Asked {
  const { charset, expected, action } = message
  const arrival = action === undefined ? given : { ...given, action: action.replace(/^"(.*)"$/, '$1') }
  const context: ReadContext = { mediaType: (expected ?? call.version).mediaType, charset, limits }
  call.version = expected ?? call.version
  let addressing: Addressing | undefined

  const reader: EnvelopeReader<Pick<Invocation, 'soap' | 'input'> | TrustRequest> = {
    expected,
    followHref,
    spelling: directory.spelling,
    preview(cursor, found) {
      call.version = found
      if (hasToken && isSecurity(cursor)) {
        call.security = readSecurity(cursor, call.security)
        return true
      }
      if (!Addressing.isHeader(cursor) || !addressingIn(call, found, arrival.dialects).includes(true)) return false
      const [isDeclared, bookmark] = [directory.headers.has(cursor.local), cursor.bookmark()]
      ;(addressing ??= new Addressing()).read(cursor, found)
      if (addressing.isUsed) call.addressing = addressing
      if (isDeclared) cursor.rewind(bookmark)
      return !isDeclared
    },
    choose(first, found) {
      call.version = found
      if (!addressingIn(call, found, arrival.dialects).includes(false))
        call.addressing = addressing ??= new Addressing()
      const trust = hasToken && addressing && TRUST_ACTIONS.get(addressing.action)
      if (trust && addressing) return trustReader(trust, addressing, arrival)
      const soap = operationOf(call, first, arrival, directory, found === SOAP_12 && action === undefined)
      return {
        // A header that is not understood is told before anything about the Body.
        headers: soap instanceof EnvelopeError ? directory.headers : soap.headers,
        understands: addressing && Addressing.isHeader,
        readBody(cursor, hasElement) {
          if (soap instanceof EnvelopeError) throw soap
          if (hasElement) checkEncoding(cursor, found)
          return { soap, input: soap.request.read(cursor, hasElement) }
        },
      }
    },
  }
  const { version, headers, body } = binary
    ? readBinaryEnvelope(binary, context, reader)
    : readEnvelope(message.bytes, context, reader)
  if (!('soap' in body)) return { trust: body }
  const { soap, input } = body
  const info = { version: version.name, operation: soap.operation.name, headers: decodedHeaders(headers, soap) }
  for (const [name, value] of addressing?.values ?? []) if (!soap.headers.has(name)) info.headers[name] ??= value
  return { invocation: { soap, input, nonFinite: context.nonFinite === true, info } }
}

/** Reads a binary message without its text. If that fails, the call is as it was before. */
function fastAskedIn(call: ReceivedCall, arrival: Arrival, endpoint: Endpoint, message: Unpacked): Asked | undefined {
  const { version, security, addressing, isOneWay } = call
  try {
    return message.binary && askedIn(call, arrival, endpoint, message, message.binary)
  } catch {
    return void Object.assign(call, { version, security, addressing, isOneWay })
  }
}

/** Reads a message that is refused already, for the headers that its fault depends on. */
function readHeadersOf(call: ReceivedCall, arrival: Arrival, endpoint: Endpoint, message: Unpacked | undefined): void {
  try {
    if (message) askedIn(call, arrival, endpoint, message)
  } catch {
    // The first error is the one that is told.
  }
}

/** Gives the call its invocation, or else the error that it is refused with. */
export function readCall(call: ReceivedCall, arrival: Arrival, endpoint: Endpoint): void {
  try {
    const message = arrival.unpack()
    const asked = fastAskedIn(call, arrival, endpoint, message) ?? askedIn(call, arrival, endpoint, message)
    call.invocation = asked.invocation
    call.trust = asked.trust
  } catch (error) {
    readHeadersOf(call, arrival, endpoint, unreadRootOf(error))
    call.error = readError(error, 'Envelope')
  }
}
