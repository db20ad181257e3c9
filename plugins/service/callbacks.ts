// `request.soap.callback`. The server calls its client with the client's own writer and reader.
import type { FastifyBaseLogger } from 'fastify'
import { Fault } from '../../schemas/values/fault.js'
import { cached, type Members } from '../../schemas/values/objects.js'
import { writingFor } from '../../schemas/values/unions/purpose.js'
import { encoder } from '../../schemas/values/walk/encode.js'
import type { Channel } from '../client/channel.js'
import { ServiceError } from '../client/errors.js'
import { soapWire } from '../client/soap.js'
import { exchange, type Incoming, type Outgoing } from '../client/transport.js'
import { writeError } from '../formats/errors.js'
import type { Limits } from '../../schemas/values/limits.js'
import { ANONYMOUS, Addressing, WSA_DECLARATION, requestHeaders } from '../soap/addressing.js'
import { isSecurity } from '../soap/security/read.js'
import { timestampHeader } from '../soap/security/write.js'
import type { SoapOperation, SoapService } from '../soap/shapes.js'
import { envelope, type Version } from '../soap/versions.js'
import type { CallbackOptions } from './types.js'

/** Writes a callback's envelope. One that has an `id` expects an answer. */
export type WriteCallback = (version: Version, id: string | undefined) => string

/** The way back to one client. */
export interface CallbackLine {
  send(write: WriteCallback, isOneWay: boolean, signal: AbortSignal): Promise<Incoming>
}

/** What the callbacks of a service are made with. */
export interface CallbackSettings {
  limits: Limits
  timeout: number
  /** WCF takes no message without a Timestamp from a service that asks for a token. */
  hasToken: boolean
  log: FastifyBaseLogger
}

type Callback = (line: CallbackLine | undefined, input: unknown, options: CallbackOptions) => Promise<unknown>
type Written = Outgoing & { write: WriteCallback }

const failure = (message: string, code: string): ServiceError => new ServiceError(message, { status: 500, code })

function callbackOf(
  soap: SoapOperation,
  xml: SoapService['options'],
  { limits, timeout, hasToken }: CallbackSettings,
): Callback {
  const { name, input, definition } = soap.operation
  const channel: Channel = {
    request: ({ action }, content): Written => ({
      ...{ method: 'POST', url: ANONYMOUS, headers: {} },
      write(version, id) {
        const [body, declared] = content()
        const own = requestHeaders(action, ANONYMOUS, id) + (hasToken ? timestampHeader(version) : '')
        return envelope(version, body, own + declared, WSA_DECLARATION)
      },
    }),
    unpack: ({ body }) => ({ bytes: body }),
    // An answer comes on the connection whose call has passed the token's check.
    understands: (header) => Addressing.isHeader(header) || (hasToken && isSecurity(header)),
  }
  const options = { baseUrl: ANONYMOUS, xml, limits, timeout }
  const unreadable = failure.bind(undefined, `the client's answer to ${name} cannot be read`, 'FST_FMT_BAD_REPLY')
  const wire = soapWire(soap, channel, options, () => Promise.resolve(unreadable()))

  return async (line, given, call) => {
    if (!line) throw failure(`the callback ${name} needs a net.tcp session that is not streamed`, 'FST_FMT_NO_SESSION')
    let incoming: Incoming
    try {
      const plain = writingFor('request', () => encoder(input)(given ?? {}) as Members)
      const { write, ...outgoing } = wire.request(plain, call.soapHeaders ?? {}) as Written
      const send: Outgoing['send'] = (signal) => line.send(write, definition.soap?.oneWay === true, signal)
      incoming = await exchange({ ...outgoing, send }, options, call)
    } catch (error) {
      throw error instanceof Fault ? writeError(error, `the callback ${name}`) : error
    }
    return wire.reply(incoming, call)
  }
}

/** Makes the function that gives the callbacks of a line. Each line has one object, so that a `Set` can hold it. */
export function callbackBinder(
  { callbacks = [], options }: SoapService,
  settings: CallbackSettings,
): (line: CallbackLine | undefined) => object {
  const all = callbacks.map((soap) => [soap.operation.name, callbackOf(soap, options, settings)] as const)
  const bound = new WeakMap<object, object>()
  const bind = (line: CallbackLine | undefined): object =>
    Object.fromEntries(
      all.map(([name, callback]) => [
        name,
        (input: unknown, call: CallbackOptions = {}) => {
          const result = callback(line, input, call)
          // A client that leaves must not end the process, where nobody awaits the callback.
          result.catch(({ code }: ServiceError) => settings.log.warn({ code }, `the callback ${name} failed`))
          return result
        },
      ]),
    )
  return (line) => cached(bound, line ?? all, () => bind(line))
}
