// `#channel` in a browser's bundle, where SOAP is plain text over HTTP, and a reply is read whole.
// In Node, `#channel` is bindings.ts.
import { charsetOf } from '../formats/media-type.js'
import { SOAP_11, SOAP_12, envelope } from '../soap/versions.js'
import { textHeaders } from './channel.js'
import type * as node from './bindings.js'

export { basicJsonFormat as jsonFormat } from '../formats/json/basic-format.js'
export { collectingReader as streamReader } from '../formats/rows/collected.js'
export { basicXmlFormat as xmlFormat } from '../formats/xml/basic-format.js'

/** The channel to a SOAP endpoint. It throws for a dialect that needs Node. */
export const channelOf: typeof node.channelOf = (
  url,
  { soapVersion, addressing, encoding = 'text', usernameToken },
) => {
  if (addressing || usernameToken || encoding !== 'text') throw new Error('in a browser, SOAP is only plain text')
  const version = soapVersion === '1.2' ? SOAP_12 : SOAP_11
  return {
    request: ({ action }, write) => ({
      method: 'POST',
      url,
      headers: textHeaders(version, action),
      body: envelope(version, ...write()),
    }),
    unpack: ({ body, headers }) => ({ bytes: body, charset: charsetOf(headers.get('content-type') ?? '') }),
  }
}
