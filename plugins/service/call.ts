import type { FastifyReply, FastifyRequest } from 'fastify'
import type { Members } from '../../schemas/values/objects.js'
import type { SoapOperation } from '../soap/messages.js'
import { essenceOf } from '../formats/media-type.js'
import { SOAP_11, SOAP_12, type Version } from '../soap/versions.js'
import type { SoapRequest } from './types.js'

/** A SOAP request, on its way through the endpoint and then its operation's route. */
export interface Call {
  version: Version
  /** The endpoint's own reply. */
  reply: FastifyReply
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

// On Node's request, which both passes share. A WeakMap would keep each call's values past the young generation.
const kCall = Symbol('fastify-formats.call')
type Carrier = FastifyRequest['raw'] & { [kCall]?: Call }

/** The request's call, if it came as SOAP. */
export function callOf(request: FastifyRequest): Call | undefined {
  return (request.raw as Carrier)[kCall]
}

/** Makes the request a SOAP call, if it is none yet. */
export function startCall(reply: FastifyReply): Call {
  const { request } = reply
  const isSoap12 = (): boolean => essenceOf(request.headers['content-type'] ?? '') === SOAP_12.mediaType
  return ((request.raw as Carrier)[kCall] ??= { version: isSoap12() ? SOAP_12 : SOAP_11, reply })
}
