// `#channel` in Node: any of WCF's bindings that we speak, and replies that are read as they come.
import { randomUUID } from 'node:crypto'
import { parseMediaType } from '../formats/media-type.js'
import { Addressing, WSA_DECLARATION, requestHeaders } from '../soap/addressing.js'
import { dialectOf } from '../soap/dialects.js'
import { pack, unpack } from '../soap/encodings/encodings.js'
import { isSecurity } from '../soap/security/read.js'
import { securityHeader } from '../soap/security/write.js'
import { quotable, SOAP_11, envelope } from '../soap/versions.js'
import { textHeaders, type Channel } from './channel.js'
import { DEFAULT_REPLY_SIZE, isTcp, type ClientOptions } from './options.js'
import { Pool } from './tcp/pool.js'
import { prologOf } from '../formats/xml/write/document.js'
import { DEFAULT_LIMITS } from '../../schemas/values/limits.js'
import { decodeText } from '../formats/charset.js'
import type { Incoming } from './transport.js'
import { TEMPLATES } from './templates.js'

export { jsonFormat } from '../formats/json/format.js'
export { streamReader } from '../formats/rows/bind.js'
export { xmlFormat } from '../formats/xml/format.js'
export { followHref } from '../formats/xml/read/hrefs.js'
export { rereading } from './rereading.js'
export { senderOf } from './sender.js'

/** The code for operations with a `uriTemplate`. */
export const templates: Partial<typeof TEMPLATES> = TEMPLATES

/** The channel to a SOAP endpoint. */
export function channelOf(url: string, options: ClientOptions): Channel {
  const { usernameToken, maxReplySize = DEFAULT_REPLY_SIZE, encoding = isTcp(url) ? 'binary' : 'text' } = options
  const dialect = dialectOf({ ...options, encoding, ...(isTcp(url) && { addressing: options.addressing ?? true }) })
  const { version, addressing } = dialect
  const prolog = encoding === 'binary' ? '' : prologOf({ declaration: options.xml?.declaration })
  const pool = isTcp(url) ? new Pool(url, dialect, options) : undefined

  const unpacked: Channel['unpack'] = ({ body, headers }, limits) =>
    unpack(body, parseMediaType(headers.get('content-type') ?? ''), limits, maxReplySize)
  function textOf(incoming: Incoming): string {
    const { bytes, charset } = unpacked(incoming, DEFAULT_LIMITS)
    return decodeText(bytes, charset)
  }

  return {
    request({ action, operation }, write) {
      const id = addressing && !operation.definition.soap?.oneWay ? `urn:uuid:${randomUUID()}` : undefined
      let isConfidential = usernameToken !== undefined
      let text = ''
      const shown = { request: () => text, reply: (incoming: Incoming) => textOf(incoming) }
      function writeEnvelope(): string {
        const [body, declared] = write()
        // Many services take a password or a session's key in a header of their own.
        isConfidential ||= declared !== ''
        const own = [
          addressing ? requestHeaders(action, url, id) : '',
          usernameToken ? securityHeader(usernameToken, version) : '',
        ]
        return (text = prolog + envelope(version, body, own.join('') + declared, addressing ? WSA_DECLARATION : ''))
      }
      if (pool) return { method: 'POST', url, headers: {}, shown, send: pool.prepare(writeEnvelope, id) }
      const is11 = version === SOAP_11
      const { type, body } = pack(encoding, version, writeEnvelope, is11 ? undefined : quotable(action))
      return {
        method: 'POST',
        url,
        headers: { ...textHeaders(version, action), 'content-type': type },
        body,
        isConfidential,
        shown,
      }
    },
    unpack: unpacked,
    understands: (name) => (addressing && Addressing.isHeader(name)) || (!!usernameToken && isSecurity(name)),
    close: async () => pool?.close(),
  }
}
