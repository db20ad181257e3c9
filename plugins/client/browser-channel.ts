// `#channel` in a browser's bundle, where SOAP is plain text over HTTP, and a reply is read whole.
// In Node, `#channel` is bindings.ts.
import { charsetOf } from '../formats/media-type.js'
import { SOAP_11, SOAP_12, envelope } from '../soap/versions.js'
import { textHeaders } from './channel.js'
import type * as node from './bindings.js'
import { prologOf } from '../formats/xml/write/document.js'
import { exchange } from './transport.js'

export { basicJsonFormat as jsonFormat } from '../formats/json/basic-format.js'
export { collectingReader as streamReader } from '../formats/rows/collected.js'
export { basicXmlFormat as xmlFormat } from '../formats/xml/basic-format.js'

/** The channel to a SOAP endpoint. It throws for a dialect that needs Node. */
export const channelOf: typeof node.channelOf = (
  url,
  { soapVersion, addressing, encoding = 'text', usernameToken, xml },
) => {
  if (addressing || usernameToken || encoding !== 'text') throw new Error('in a browser, SOAP is only plain text')
  const version = soapVersion === '1.2' ? SOAP_12 : SOAP_11
  return {
    request: ({ action }, write) => ({
      method: 'POST',
      url,
      headers: textHeaders(version, action),
      body: prologOf({ declaration: xml?.declaration }) + envelope(version, ...write()),
    }),
    unpack: ({ body, headers }) => ({ bytes: body, charset: charsetOf(headers.get('content-type') ?? '') }),
  }
}

/** A browser keeps cookies itself, and shows each request in its own tools. */
export const senderOf: typeof node.senderOf = (options) => (outgoing, call) => exchange(outgoing, options, call)

function needsNode(what: string): never {
  throw new Error(`${what} needs Node`)
}

/** It refuses. */
export const followHref: typeof node.followHref = () => needsNode('href')
/** It refuses. */
export const rereading: typeof node.rereading = () => needsNode('onMismatch')
/** `wcf()` fills it. */
export const templates: typeof node.templates = {}
