// An operation as a SOAP call.
import type { Contract } from '../../schemas/contract/contract.js'
import { isSpace } from '../../schemas/values/scalars/parse.js'
import { allowsNull } from '../../schemas/contract/traits.js'
import { Fault, excerpt } from '../../schemas/values/fault.js'
import { DEFAULT_LIMITS } from '../../schemas/values/limits.js'
import { cached, put, type Members } from '../../schemas/values/objects.js'
import { writingFor } from '../../schemas/values/unions/purpose.js'
import type { Step } from '../../schemas/values/walk/steps.js'
import { checkingDecoder } from '../formats/codec.js'
import { essenceOf, parseMediaType } from '../formats/media-type.js'
import type { Cursor } from '../formats/xml/syntax/cursor.js'
import type { Message } from '../soap/messages.js'
import { firstText, readEnvelope, type Envelope, type EnvelopeReader } from '../soap/read.js'
import type { SoapOperation } from '../soap/shapes.js'
import type { Channel } from './channel.js'
import { ServiceError } from './errors.js'
import { followHref } from '#channel'
import { readReply } from './reply.js'
import type { Rereading } from './rereading.js'
import type { ClientOptions } from './options.js'
import { readFault, type ReadFault } from './soap-fault.js'
import type { Incoming } from './transport.js'
import type { Wire } from './web.js'

/** What a reply says. */
interface Outcome {
  soapHeaders: Members
  value?: unknown
  error?: ServiceError
}

/** Some servers send blank lines before the declaration. */
function fromFirstTag(bytes: Uint8Array): Uint8Array {
  const start = bytes.findIndex((byte) => !isSpace(byte))
  return bytes[start] === 0x3c && bytes[start + 1] === 0x3f ? bytes.subarray(start) : bytes
}

/** Writes an operation's SOAP requests, and reads their replies. */
export function soapWire(
  soap: SoapOperation,
  channel: Channel,
  options: ClientOptions,
  readFailure: (incoming: Incoming) => Promise<ServiceError>,
): Wire {
  const { request, response, result, operation, headers } = soap
  const { output } = operation
  const limits = { ...DEFAULT_LIMITS, ...options.limits }
  const replyHeaders = new Map([...headers, ...soap.replyHeaders])
  const finishers = new Map<Contract, Map<string, Step>>()
  const finish = (contract: Contract, plain: unknown, subject: string, again?: Rereading): unknown =>
    again
      ? again.salvage(contract, plain, subject)
      : cached(
          cached(finishers, contract, () => new Map<string, Step>()),
          subject,
          () => checkingDecoder(contract, subject),
        )(plain)

  function header([name, value]: [string, unknown]): string {
    const message = headers.get(name)
    if (!message)
      throw new Fault('value', `has the SOAP header "${excerpt(name)}", which the contract does not declare`)
    return writingFor('request', () => message.write(value, 'handler'))
  }

  /** The output's plain value. */
  function readOutput(cursor: Cursor, hasElement: boolean): unknown {
    if (!output && !hasElement) return undefined
    const { losses } = cursor
    const read = response.read(cursor, hasElement)
    if (!output) return undefined
    const plain = result ? read[result] : read
    // Some toolkits leave out a result that is null. But one of another name is not nothing.
    if (cursor.losses > losses && Object.values(read).every((value) => value === null))
      throw new Fault('value', `must hold ${result ? `<${result}>` : "the output's members"}, found other elements`)
    return plain ?? (allowsNull(output) && !(plain === undefined && operation.mayGiveNothing) ? null : plain)
  }

  /** With `isBare`, only a fault's code and reason are read, since something else in it does not fit. */
  function outcomeOf(incoming: Incoming, again?: Rereading, isBare = false): Outcome {
    const type = incoming.headers.get('content-type') ?? ''
    const { bytes, charset } = channel.unpack(incoming, limits)
    const declaredHeaders = isBare ? new Map<string, Message>() : replyHeaders
    let fault: ReadFault | undefined
    const reader: EnvelopeReader<unknown> = {
      followHref,
      spelling: options.xml?.spelling,
      choose: (first, { namespace }) => ({
        headers: declaredHeaders,
        understands: (name) => !!(isBare || options.understands?.includes(name.local) || channel.understands?.(name)),
        readBody(cursor, hasElement) {
          if (first?.local !== 'Fault' || (first.namespace !== namespace && first.namespace !== '')) {
            if (isBare) throw new Fault('value', 'is no fault')
            return readOutput(cursor, hasElement)
          }
          fault = readFault(cursor, isBare ? undefined : soap.faults)
          while (cursor.nextChild()) cursor.skip()
        },
      }),
    }
    const readAll = (): Envelope<unknown> =>
      readEnvelope(fromFirstTag(bytes), { mediaType: essenceOf(type), charset, limits }, reader)
    const read = again ? again.read(readAll) : readAll()
    const soapHeaders: Members = {}
    for (const [name, plain] of read.headers) {
      const message = declaredHeaders.get(name)
      put(soapHeaders, name, message ? finish(message.element.contract, plain, name, again) : plain)
    }
    if (!fault) {
      const isEmpty = !output || (read.body === undefined && operation.mayGiveNothing)
      return { soapHeaders, value: isEmpty ? undefined : finish(output, read.body, result ?? 'body', again) }
    }
    const { declared, reason = '', ...facts } = fault
    try {
      const { contract, local } = declared?.fault.message.element ?? {}
      if (contract)
        Object.assign(facts, {
          detail: finish(contract, declared?.plain, local as string, again),
          fault: declared?.fault.name,
        })
    } catch {
      // The caller gets it as a fault that is not declared, with its code and reason.
    }
    const action = firstText(soapHeaders.Action) || parseMediaType(type).parameters.get('action')
    return { soapHeaders, error: new ServiceError(reason, { ...facts, status: incoming.status, reason, action }) }
  }

  function bareFaultOf(incoming: Incoming): Outcome | undefined {
    try {
      return outcomeOf(incoming, undefined, true)
    } catch {
      return undefined
    }
  }

  return {
    request: (plain, soapHeaders, call) =>
      channel.request(
        soap,
        () => [request.write(plain, 'plain'), Object.entries(soapHeaders).map(header).join('')],
        call,
      ),
    async reply(incoming, call = {}) {
      const { status, body } = incoming
      // A one-way operation is answered with an empty 202.
      if (status < 300 && body.length === 0 && !output) return undefined
      const onMismatch = status < 300 ? (call.onMismatch ?? options.onMismatch) : undefined
      const { soapHeaders, value, error } = await readReply(
        incoming,
        (again) => outcomeOf(incoming, again),
        onMismatch,
        'Envelope',
      ).catch(async (failure: unknown) => {
        const fault = bareFaultOf(incoming)
        if (fault) return fault
        throw status < 300 ? failure : await readFailure(incoming)
      })
      ;(call.onSoapHeaders ?? options.onSoapHeaders)?.(soapHeaders)
      if (error ?? status >= 300) throw error ?? (await readFailure(incoming))
      return value
    },
  }
}
