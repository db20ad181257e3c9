// Answers the callbacks that a server sends in a net.tcp session.
import { DEFAULT_LIMITS } from '../../schemas/values/limits.js'
import { cached, take } from '../../schemas/values/objects.js'
import type { ServiceDefinition } from '../../schemas/vocabulary/service.js'
import { checkingDecoder } from '../formats/codec.js'
import { messageOf, writeError } from '../formats/errors.js'
import { WSA_DECLARATION } from '../soap/addressing.js'
import type { Invocation, ReceivedCall } from '../soap/call.js'
import { callbackServiceOf } from '../soap/callbacks.js'
import { Directory } from '../soap/directory.js'
import { EnvelopeError, faultElement, faultHeaders, type SoapFault } from '../soap/faults.js'
import { readCall } from '../soap/read-call.js'
import { declaredFaultOf, responseOf, soapServiceOf, type SoapOperation } from '../soap/shapes.js'
import { envelope, type Version } from '../soap/versions.js'
import type { CallbackContext, ClientOptions } from './options.js'

type AnyCallbackHandler = (input: unknown, context: CallbackContext<unknown>) => unknown

/** Runs a callback's handler, and gives the writer of its answer if it has one. It never rejects. */
export type AnswerCallback = (message: Uint8Array) => Promise<(() => string) | undefined>

/** An answer's action, or its fault; and the writer of its Body's content. */
type Outcome = [answer: string | SoapFault, body: () => string]

const HIDDEN: SoapFault = { code: 'Receiver', reason: 'The client could not process the callback' }

class Raised extends Error {
  readonly fault: () => SoapFault

  constructor(soap: SoapOperation, name: string, detail: unknown, reason: string) {
    super(reason)
    const declared = soap.faults.find((each) => each.name === name)
    if (!declared) throw new Error(`${soap.operation.name} declares no fault "${name}"`)
    this.fault = () => declaredFaultOf(soap.faults, declared, reason, declared.message.write(detail, 'handler'))
  }
}

/** Makes the function that answers callbacks. `ownHeaders` gives the headers that each message of the client has. */
export function callbackAnswerer(
  contract: ServiceDefinition,
  options: ClientOptions & { callbacks?: object },
  version: Version,
  ownHeaders: () => string,
): AnswerCallback {
  const { callbacks: handlers = {}, onCallbackError = (error) => process.emitWarning(error as Error) } = options
  const service = callbackServiceOf(contract)
  const stray = Object.keys(handlers).find((name) => !service?.operations.some((each) => each.name === name))
  if (stray !== undefined) throw new Error(`${contract.name} has no callback ${stray}`)
  const wrong = Object.keys(handlers).find((name) => typeof take(handlers as never, name) !== 'function')
  if (wrong !== undefined) throw new Error(`the setting "callbacks.${wrong}" must be a function`)
  const directory = new Directory(service ? [soapServiceOf(service, options.xml ?? {})] : [])
  const endpoint = { directory, limits: { ...DEFAULT_LIMITS, ...options.limits }, hasToken: !!options.usernameToken }
  const decoders = new Map<SoapOperation, (plain: unknown) => unknown>()
  const faulted = (fault: SoapFault): Outcome => [fault, () => faultElement(version, fault)]

  function report(error: unknown): void {
    // What the app's own function throws is an uncaught exception, as it is for any listener.
    queueMicrotask(() => onCallbackError(error))
  }

  async function run({ soap, info }: Invocation, input: unknown, handler: AnyCallbackHandler): Promise<Outcome> {
    const fail = (name: string, detail: unknown, reason = name): never => {
      throw new Raised(soap, name, detail, reason)
    }
    try {
      const value = await handler(input, { headers: info.headers, fail })
      return [soap.replyAction, () => soap.response.write(responseOf(soap, value), 'handler')]
    } catch (error) {
      if (!(error instanceof Raised)) throw error
      return faulted(error.fault())
    }
  }

  async function outcomeOf({ invocation, error }: ReceivedCall): Promise<Outcome> {
    const { name = '' } = invocation?.soap.operation ?? {}
    const handler = take(handlers as never, name) as AnyCallbackHandler | undefined
    if (invocation && !handler) return faulted({ code: 'Receiver', reason: `the client has no handler for ${name}` })
    let input: unknown
    try {
      if (!invocation) throw error
      const { soap } = invocation
      input = cached(decoders, soap, () => checkingDecoder(soap.operation.input, name))(invocation.input)
    } catch (refusal) {
      if (service) report(refusal)
      return faulted(refusal instanceof EnvelopeError ? refusal.fault : { code: 'Sender', reason: messageOf(refusal) })
    }
    return run(invocation, input, handler as AnyCallbackHandler).catch(
      (failure: unknown) => (report(failure), faulted(HIDDEN)),
    )
  }

  return async (bytes) => {
    const call: ReceivedCall = { version, encoding: 'text' }
    // Mono makes up the address in To.
    readCall(call, { unpack: () => ({ bytes }), action: '', isOurs: () => true }, endpoint)
    const outcome = await outcomeOf(call)
    const { addressing, isOneWay } = call
    if (isOneWay || !addressing?.messageId) return undefined
    const write = ([answer, body]: Outcome): string => {
      const headers = addressing.answerHeaders(version, answer) + ownHeaders()
      return envelope(
        version,
        body(),
        headers + (typeof answer === 'string' ? '' : faultHeaders(version, answer)),
        WSA_DECLARATION,
      )
    }
    return () => {
      try {
        return write(outcome)
      } catch (error) {
        report(writeError(error, `the answer to ${call.invocation?.info.operation}`))
        return write(faulted(HIDDEN))
      }
    }
  }
}
