// A SOAP call as a value, which any transport can hand to its operation.
import type { FastifyRequest } from 'fastify'
import type { Members } from '../../schemas/values/objects.js'
import type { Addressing } from '../soap/addressing.js'
import type { SoapEncoding } from '../soap/dialects.js'
import type { Packed } from '../soap/encodings/encodings.js'
import type { Security } from '../soap/security/read.js'
import type { DeclaredFault, SoapOperation } from '../soap/shapes.js'
import type { Version } from '../soap/versions.js'
import type { SoapRequest } from './types.js'

/** What a message asks for, once it has been read. */
export interface Invocation {
  soap: SoapOperation
  /** The plain value. */
  input: Members
  nonFinite: boolean
  info: SoapRequest
}

/** One message, from its arrival to its answer. */
export interface Call {
  version: Version
  encoding: SoapEncoding
  /** Makes the answer's message, where the transport has a way of its own. */
  pack?: (write: () => string) => Packed
  /** Its headers, if it is answered with WS-Addressing. */
  addressing?: Addressing
  /** Its Security header, if the endpoint asks for a token. */
  security?: Security
  hideErrors?: boolean
  /** The service is under `wcf()`, whose clients read a fault only at the status 500. */
  isDotnet?: boolean
  /** It is for a one-way operation, whether or not it could be read. */
  isOneWay?: boolean
  /** Absent if the message was refused, or has not been read yet. */
  invocation?: Invocation
  /** Why it was refused, or what was thrown later. */
  error?: unknown
  /** That error's message with the input that it quotes, which is kept from the log. */
  message?: { logged: string; whole: string }
  /** The handler was reached, so an error is not a hook's refusal. */
  reached?: boolean
  /** A one-way handler's work, which goes on after the answer. It never rejects. */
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
