import type { FastifyRequest } from 'fastify'
import type { Members } from '../../schemas/values/objects.js'
import type { SoapOperation } from '../soap/messages.js'
import type { Version } from '../soap/versions.js'
import type { SoapRequest } from './types.js'

/** A SOAP request, on its way through the endpoint and then its operation's route. */
export interface Call {
  version: Version
  /** Known once the envelope has been read. */
  dispatched?: { soap: SoapOperation; input: Members; nonFinite: boolean; info: SoapRequest }
  /** The handler was reached, so an error is not a hook's refusal. */
  reached?: boolean
  /** What was sent, before any format wrote it. */
  sent?: { value: unknown }
  error?: unknown
  /** The reason that the handler gave for a declared fault. */
  reason?: string
}

// By Node's request, which both passes share.
export const calls = new WeakMap<object, Call>()

export function callOf(request: FastifyRequest): Call | undefined {
  return calls.get(request.raw)
}
