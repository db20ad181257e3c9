// What stands between a SOAP call's envelope and the network.
import type { Limits } from '../../schemas/values/limits.js'
import { withUtf8 } from '../formats/media-type.js'
import type { Name } from '../formats/xml/syntax/names.js'
import type { SoapOperation } from '../soap/shapes.js'
import { quotable, SOAP_11, type Version } from '../soap/versions.js'
import type { Incoming, Outgoing } from './transport.js'
import type { CallOptions } from './options.js'

/** A dialect on a transport. All of a client's operations share one. */
export interface Channel {
  /** The request of a call. `write` gives its Body's content, and its declared headers. */
  request(
    soap: SoapOperation,
    write: () => [body: string, headers: string],
    call?: CallOptions,
  ): Outgoing | Promise<Outgoing>
  /** A reply's envelope as text. */
  unpack(incoming: Incoming, limits: Limits): { bytes: Uint8Array; charset?: string }
  /** Whether a reply's header is the dialect's own. */
  understands?: (name: Name) => boolean
  close?: () => Promise<void>
}

/** The HTTP headers of an envelope that is text. */
export function textHeaders(version: Version, action: string): Record<string, string> {
  const [type, quoted] = [withUtf8(version.mediaType), `"${quotable(action)}"`]
  return version === SOAP_11
    ? { 'content-type': type, soapaction: quoted }
    : { 'content-type': `${type}; action=${quoted}` }
}
