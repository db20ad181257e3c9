// A message that has arrived, as a value. A server receives calls, and a client receives callbacks.
import type { Members } from '../../schemas/values/objects.js'
import type { Addressing } from './addressing.js'
import type { SoapEncoding } from './dialects.js'
import type { Security } from './security/read.js'
import type { SoapOperation } from './shapes.js'
import type { SoapVersion, Version } from './versions.js'
import type { TrustRequest } from './security/trust.js'

/** What a message says beside its input. */
export interface CallInfo {
  version: SoapVersion
  operation: string
  /** By local name. Those that the contract declares are decoded and checked; the others are XML with no contract. */
  headers: Record<string, unknown>
}

/** What a message asks for, once it has been read. */
export interface Invocation<Info = CallInfo> {
  soap: SoapOperation
  /** The plain value. */
  input: Members
  nonFinite: boolean
  info: Info
}

/** What reading a message finds. */
export interface ReceivedCall {
  version: Version
  encoding: SoapEncoding
  /** Its headers, if it is answered with WS-Addressing. */
  addressing?: Addressing
  /** Its Security header, if the endpoint asks for a token. */
  security?: Security
  /** It is for a one-way operation, whether or not it could be read. */
  isOneWay?: boolean
  /** Absent if the message was refused, or has not been read yet. */
  invocation?: Invocation
  /** In place of `invocation`, if the message is about a security context. */
  trust?: TrustRequest
  /** Why it was refused, or what was thrown later. */
  error?: unknown
}
