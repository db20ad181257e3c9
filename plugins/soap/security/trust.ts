// What the client and the server share of WS-Trust and WS-SecureConversation, in both versions.
import { createHmac } from 'node:crypto'
import { among, type Rule } from '../../formats/options.js'
import { escapeAttribute } from '../../formats/xml/syntax/escape.js'
import type { XmlElement } from './element.js'
import { WSSE } from './names.js'

/** `true` is the version of WCF's `wsHttpBinding` and `netTcpBinding`, and `'1.3'` is that of `ws2007HttpBinding`. */
export type SecureConversation = boolean | '1.3'

/** The rule for such a setting. */
export const SECURE_CONVERSATION: Rule = among(true, false, '1.3')

/** The namespaces of one version. */
export interface TrustVersion {
  trust: string
  conversation: string
}

/** The version of February 2005. */
export const TRUST_2005: TrustVersion = {
  trust: 'http://schemas.xmlsoap.org/ws/2005/02/trust',
  conversation: 'http://schemas.xmlsoap.org/ws/2005/02/sc',
}

/** Version 1.3. */
export const TRUST_13: TrustVersion = {
  trust: 'http://docs.oasis-open.org/ws-sx/ws-trust/200512',
  conversation: 'http://docs.oasis-open.org/ws-sx/ws-secureconversation/200512',
}

/** Both versions. */
export const TRUST_VERSIONS = [TRUST_2005, TRUST_13]

/** What a client asks about a security context, and in which version. */
export interface TrustAction {
  type: 'Issue' | 'Renew' | 'Cancel'
  version: TrustVersion
}

/** Such a request, with the element of its Body. */
export interface TrustRequest extends TrustAction {
  body?: XmlElement
}

/** The action of a request (`RST`) or of its reply (`RSTR`). */
export const trustActionUri = ({ type, version }: TrustAction, message: 'RST' | 'RSTR'): string =>
  `${version.trust}/${message}/SCT${type === 'Issue' ? '' : `/${type}`}`

/** By the action of the request. */
export const TRUST_ACTIONS = new Map(
  TRUST_VERSIONS.flatMap((version) =>
    (['Issue', 'Renew', 'Cancel'] as const).map((type) => [
      trustActionUri({ type, version }, 'RST'),
      { type, version },
    ]),
  ),
)

/** The bytes of entropy that each side gives. */
export const ENTROPY_BYTES = 32

/** The key that both sides compute: P_SHA1 of TLS 1.0, with the client's entropy as secret and the server's as seed. */
export function computedKey(secret: Uint8Array, seed: Uint8Array, bits: number): Buffer {
  const mac = (...parts: Uint8Array[]): Buffer => createHmac('sha1', secret).update(Buffer.concat(parts)).digest()
  let key = Buffer.alloc(0)
  for (let link = mac(seed); key.length < bits / 8; link = mac(link)) key = Buffer.concat([key, mac(link, seed)])
  return key.subarray(0, bits / 8)
}

/** The Entropy element, where the prefix of WS-Trust is `t`. */
export const entropyElement = ({ trust }: TrustVersion, bytes: Buffer): string =>
  `<t:Entropy><t:BinarySecret Type="${trust}/Nonce">${bytes.toString('base64')}</t:BinarySecret></t:Entropy>`

/** A reference to a context: by its Identifier and its key's Instance, or by `#` and its token's Id. */
export function tokenReference({ conversation }: TrustVersion, uri: string, instance?: string): string {
  const ofKey = instance === undefined ? '' : ` xmlns:c="${conversation}" c:Instance="${escapeAttribute(instance)}"`
  return `<o:SecurityTokenReference xmlns:o="${WSSE}"><o:Reference URI="${escapeAttribute(uri)}" ValueType="${conversation}/sct"${ofKey}/></o:SecurityTokenReference>`
}
