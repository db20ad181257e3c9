// A SOAP call as a value, which any transport can hand to its operation.
import type { FastifyRequest } from 'fastify'
import type { Invocation, ReceivedCall } from '../soap/call.js'
import type { Packed } from '../soap/encodings/encodings.js'
import type { DeclaredFault } from '../soap/shapes.js'
import type { SoapRequest } from './types.js'

/** One message, from its arrival to its answer. */
export interface Call extends ReceivedCall {
  invocation?: Invocation<SoapRequest>
  /** Makes the answer's message, where the transport has a way of its own. */
  pack?: (write: () => string) => Packed
  /** Its net.tcp session, unless that is streamed. */
  session?: { readonly isFinished: boolean }
  /** The id of the security context whose key has signed it. */
  contextId?: string
  /** The element that answers its `trust`. */
  trustAnswer?: string
  hideErrors?: boolean
  /** The service is under `wcf()`, whose clients read a fault only at the status 500. */
  isDotnet?: boolean
  /** The error's message with the input that it quotes, which is kept from the log. */
  message?: { logged: string; whole: string }
  /** The handler was reached, so an error is not a hook's refusal. */
  reached?: boolean
  /** The work of a one-way handler, or of a handler in a session. It may go on after the answer. It never rejects. */
  running?: Promise<unknown>
  /** What was sent, before any format wrote it. */
  sent?: { value: unknown }
  /** The fault that the handler raised. */
  raised?: { fault: DeclaredFault; reason: string }
  /** The header blocks of the answer, by name. */
  replyHeaders?: Map<string, string>
}

/** The key of the call on Node's request. A WeakMap would keep each call's values past the young generation. */
export const kCall = Symbol('fastify-formats.call')

/** The request's call, if it came as SOAP. */
export function callOf({ raw }: Pick<FastifyRequest, 'raw'>): Call | undefined {
  return (raw as { [kCall]?: Call })[kCall]
}
