// An operation as a SOAP call.
import { allowsNull } from '../../schemas/contract/traits.js'
import { Fault, excerpt } from '../../schemas/values/fault.js'
import { DEFAULT_LIMITS } from '../../schemas/values/limits.js'
import { cached, put, type Members } from '../../schemas/values/objects.js'
import { writingFor } from '../../schemas/values/unions/purpose.js'
import type { Step } from '../../schemas/values/walk/steps.js'
import { checkingDecoder } from '../formats/codec.js'
import { readError } from '../formats/errors.js'
import { essenceOf, parseMediaType } from '../formats/media-type.js'
import type { Cursor } from '../formats/xml/syntax/cursor.js'
import type { Message } from '../soap/messages.js'
import { firstText, readEnvelope } from '../soap/read.js'
import type { SoapOperation } from '../soap/shapes.js'
import type { Channel } from './channel.js'
import { ServiceError, badReply } from './errors.js'
import type { CallOptions, ClientOptions } from './options.js'
import { readFault, type ReadFault } from './soap-fault.js'
import type { Incoming } from './transport.js'
import type { Wire } from './web.js'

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
  const finishers = new Map<Message | undefined, Step>()
  const finish = (message: Message, plain: unknown): unknown =>
    cached(finishers, message, () => checkingDecoder(message.element.contract, message.element.local))(plain)

  function header([name, value]: [string, unknown]): string {
    const message = headers.get(name)
    if (!message)
      throw new Fault('value', `has the SOAP header "${excerpt(name)}", which the contract does not declare`)
    return writingFor('request', () => message.write(value, 'handler'))
  }

  function readOutput(cursor: Cursor, hasElement: boolean): unknown {
    if (!output && !hasElement) return undefined
    const { losses } = cursor
    const read = response.read(cursor, hasElement)
    if (!output) return undefined
    // Some toolkits leave out a result that is null. But one of another name is not nothing.
    if (cursor.losses > losses && Object.values(read).every((value) => value === null))
      throw new Fault('value', `must hold ${result ? `<${result}>` : "the output's members"}, found other elements`)
    const plain = result ? read[result] : read
    if (plain === undefined && operation.mayGiveNothing) return undefined
    return cached(finishers, undefined, () => checkingDecoder(output, result))(
      plain ?? (allowsNull(output) ? null : undefined),
    )
  }

  function outcomeOf(incoming: Incoming, call: CallOptions): () => unknown {
    const { status } = incoming
    const type = incoming.headers.get('content-type') ?? ''
    const { bytes, charset } = channel.unpack(incoming, limits)
    let fault: ReadFault | undefined
    const read = readEnvelope(
      bytes,
      { mediaType: essenceOf(type), charset, limits },
      {
        choose: (first, { namespace }) => ({
          headers: replyHeaders,
          understands: (name) => !!(options.understands?.includes(name.local) || channel.understands?.(name)),
          readBody(cursor, hasElement) {
            if (first?.local !== 'Fault' || (first.namespace !== namespace && first.namespace !== ''))
              return readOutput(cursor, hasElement)
            fault = readFault(cursor, soap)
            while (cursor.nextChild()) cursor.skip()
          },
        }),
      },
    )
    const soapHeaders: Members = {}
    for (const [name, plain] of read.headers) {
      const message = replyHeaders.get(name)
      put(soapHeaders, name, message ? finish(message, plain) : plain)
    }
    const { declared, reason = '', ...facts } = fault ?? {}
    try {
      if (declared)
        Object.assign(facts, { detail: finish(declared.fault.message, declared.plain), fault: declared.fault.name })
    } catch {
      // The caller gets it as a fault that is not declared, with its code and reason.
    }
    const action = firstText(soapHeaders.Action) || parseMediaType(type).parameters.get('action')
    return () => {
      ;(call.onSoapHeaders ?? options.onSoapHeaders)?.(soapHeaders)
      if (fault) throw new ServiceError(reason, { ...facts, status, reason, action })
      return read.body
    }
  }

  return {
    request: (plain, soapHeaders) =>
      channel.request(soap, () => [request.write(plain, 'plain'), Object.entries(soapHeaders).map(header).join('')]),
    async reply(incoming, call = {}) {
      const { status, body } = incoming
      // A one-way operation is answered with an empty 202.
      if (status < 300 && body.length === 0 && !output) return undefined
      let outcome: () => unknown
      try {
        outcome = outcomeOf(incoming, call)
      } catch (error) {
        throw status < 300 ? badReply(status, readError(error, 'Envelope')) : await readFailure(incoming)
      }
      const value = outcome()
      if (status >= 300) throw await readFailure(incoming)
      return value
    },
  }
}
