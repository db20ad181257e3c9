// The one signature that WCF makes over TLS: HMAC-SHA1 over the Timestamp, with a security context's key.
import { createHash, createHmac, timingSafeEqual } from 'node:crypto'
import { escapeAttribute } from '../../formats/xml/syntax/escape.js'
import { canonical } from './canonical.js'
import { attributeOf, bytesOf, childrenOf, descendant, type XmlElement } from './element.js'
import { DSIG, WSU, denial } from './names.js'

const C14N = 'http://www.w3.org/2001/10/xml-exc-c14n#'
/** The only SignedInfo that is taken, as `outlineOf` writes it. */
const SIGNED_INFO =
  `SignedInfo(CanonicalizationMethod ${C14N}()SignatureMethod ${DSIG}hmac-sha1()` +
  `Reference(Transforms(Transform ${C14N}())DigestMethod ${DSIG}sha1()DigestValue()))`

const digestOf = (text: string): Buffer => createHash('sha1').update(text).digest()
const macOf = (text: string, key: Uint8Array): Buffer => createHmac('sha1', key).update(text).digest()

/** The names and algorithms of an element and of all within it. */
function outlineOf(element: XmlElement): string {
  const algorithm = attributeOf(element, 'Algorithm')?.replace(/[()]/g, '?')
  const name = element.namespace === DSIG ? element.local : '?'
  return `${name}${algorithm === undefined ? '' : ` ${algorithm}`}(${childrenOf(element).map(outlineOf).join('')})`
}

function holds(element: XmlElement | undefined, expected: Buffer): boolean {
  const given = bytesOf(element)
  return given.length === expected.length && timingSafeEqual(given, expected)
}

/** Throws unless the Signature is over this very Timestamp and nothing else, and is made with the key. */
export function verifySignature(signature: XmlElement, timestamp: XmlElement, key: Uint8Array): void {
  const info = descendant(signature, 'SignedInfo')
  if (!info || outlineOf(info) !== SIGNED_INFO)
    throw denial(
      'UnsupportedAlgorithm',
      'the Signature must have one Reference, with exclusive C14N, SHA-1 and HMAC-SHA1',
    )
  const [reference, id] = [descendant(info, 'Reference'), attributeOf(timestamp, 'Id', WSU)]
  if (!id || attributeOf(reference, 'URI') !== `#${id}`)
    throw denial('InvalidSecurity', "the Signature's Reference must name the Security header's Timestamp")
  const isGenuine = holds(descendant(signature, 'SignatureValue'), macOf(canonical(info), key))
  const isUnchanged = holds(descendant(reference, 'DigestValue'), digestOf(canonical(timestamp)))
  if (!isGenuine || !isUnchanged) throw denial('FailedCheck', 'the Signature is wrong')
}

/** The Signature of a Timestamp that is in canonical form. `keyReference` is the markup that names the key. */
export function signatureOf(timestamp: string, id: string, key: Uint8Array, keyReference: string): string {
  const using = (name: string, algorithm: string): string => `<${name} Algorithm="${algorithm}"></${name}>`
  const content =
    using('CanonicalizationMethod', C14N) +
    using('SignatureMethod', `${DSIG}hmac-sha1`) +
    `<Reference URI="#${escapeAttribute(id)}"><Transforms>${using('Transform', C14N)}</Transforms>` +
    `${using('DigestMethod', `${DSIG}sha1`)}<DigestValue>${digestOf(timestamp).toString('base64')}</DigestValue></Reference>`
  const value = macOf(`<SignedInfo xmlns="${DSIG}">${content}</SignedInfo>`, key).toString('base64')
  return `<Signature xmlns="${DSIG}"><SignedInfo>${content}</SignedInfo><SignatureValue>${value}</SignatureValue><KeyInfo>${keyReference}</KeyInfo></Signature>`
}
