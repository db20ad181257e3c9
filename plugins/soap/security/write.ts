// Writes Security headers, for an envelope whose prefix is `s`.
import { randomBytes } from 'node:crypto'
import { Fault, replaceForbiddenCharacters } from '../../../schemas/values/fault.js'
import { isoText } from '../../../schemas/values/scalars/fast-paths.js'
import { escapeText } from '../../formats/xml/syntax/escape.js'
import { SOAP_11, type Version } from '../versions.js'
import { passwordDigest } from './digest.js'
import { BASE64_BINARY, PASSWORD_DIGEST, PASSWORD_TEXT, WSSE, WSU } from './names.js'
import { signatureOf } from './signature.js'

/** Who a client says that it is. */
export interface ClientToken {
  username: string
  password: string
  /** Whether a digest is sent in place of the password. */
  digest?: boolean
}

/** What a client signs with. */
export interface SigningContext {
  key: Uint8Array
  /** The markup of the SecurityContextToken, and of a reference to it. */
  token: string
  reference: string
}

const LIFETIME = 300_000
const NONCE_BYTES = 16

function header(version: Version, now: number, token: string, context?: SigningContext): string {
  const times = `<u:Created>${isoText(now)}</u:Created><u:Expires>${isoText(now + LIFETIME)}</u:Expires>`
  const attributes = `s:mustUnderstand="${version === SOAP_11 ? '1' : 'true'}" xmlns:o="${WSSE}" xmlns:u="${WSU}"`
  const timestamp = (declaration: string): string => `<u:Timestamp${declaration} u:Id="_0">${times}</u:Timestamp>`
  const proof = context
    ? context.token + signatureOf(timestamp(` xmlns:u="${WSU}"`), '_0', context.key, context.reference)
    : ''
  return `<o:Security ${attributes}>${timestamp('')}${token}${proof}</o:Security>`
}

function asText(password: string): string {
  // The escaper's own error would name the character.
  if (replaceForbiddenCharacters(password) !== password)
    throw new Fault('value', 'has a password that XML 1.0 cannot carry')
  return `<o:Password Type="${PASSWORD_TEXT}">${escapeText(password)}</o:Password>`
}

function asDigest(password: string, created: string): string {
  const nonce = randomBytes(NONCE_BYTES)
  return (
    `<o:Password Type="${PASSWORD_DIGEST}">${passwordDigest(nonce, created, password)}</o:Password>` +
    `<o:Nonce EncodingType="${BASE64_BINARY}">${nonce.toString('base64')}</o:Nonce><u:Created>${created}</u:Created>`
  )
}

/** A request's header, with a five-minute Timestamp and the token. Each message needs a new one. */
export function securityHeader(
  { username, password, digest }: ClientToken,
  version: Version,
  context?: SigningContext,
): string {
  const now = Date.now()
  const content = `<o:Username>${escapeText(username)}</o:Username>${digest ? asDigest(password, isoText(now)) : asText(password)}`
  return header(version, now, `<o:UsernameToken u:Id="_1">${content}</o:UsernameToken>`, context)
}

/** A header with a Timestamp, which `context` signs. A WCF client that has sent a Timestamp wants one back. */
export const timestampHeader = (version: Version, context?: SigningContext): string =>
  header(version, Date.now(), '', context)
