// The names of WS-Security 1.0 and its UsernameToken profile.
import { EnvelopeError } from '../faults.js'

const OASIS = 'http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss'

/** The namespace of the Security header, its token and its faults. */
export const WSSE = `${OASIS}-wssecurity-secext-1.0.xsd`
/** The namespace of Timestamp, Created and Expires. */
export const WSU = `${OASIS}-wssecurity-utility-1.0.xsd`
/** The Type of a password that is sent as it is. */
export const PASSWORD_TEXT = `${OASIS}-username-token-profile-1.0#PasswordText`
/** The Type of a password that is sent as a digest. */
export const PASSWORD_DIGEST = `${OASIS}-username-token-profile-1.0#PasswordDigest`
/** The EncodingType of a nonce. */
export const BASE64_BINARY = `${OASIS}-soap-message-security-1.0#Base64Binary`

/** The namespace of XML Signature. */
export const DSIG = 'http://www.w3.org/2000/09/xmldsig#'

/** Those of WS-Security's fault codes that we raise. */
export type SecurityCode =
  | 'InvalidSecurity'
  | 'InvalidSecurityToken'
  | 'UnsupportedSecurityToken'
  | 'FailedAuthentication'
  | 'MessageExpired'
  | 'UnsupportedAlgorithm'
  | 'FailedCheck'

/** A refusal of a message's security. WCF expects its fault without a Security header. */
export class Denial extends EnvelopeError {}

/** The sender's error, with such a code. */
export const denial = (code: SecurityCode, reason: string): Denial =>
  new Denial({ code: 'Sender', reason, subcodes: [{ local: code, namespace: WSSE }] })
