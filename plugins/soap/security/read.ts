// Reads a Security header. It judges nothing, since only a service that asks for a token may refuse one.
import { Fault } from '../../../schemas/values/fault.js'
import { trim } from '../../../schemas/values/scalars/parse.js'
import type { Cursor } from '../../formats/xml/syntax/cursor.js'
import type { Name } from '../../formats/xml/syntax/names.js'
import { BASE64_BINARY, DSIG, PASSWORD_DIGEST, PASSWORD_TEXT, WSSE, WSU, type SecurityCode } from './names.js'
import { childrenOf, readElement, textOf, type XmlElement } from './element.js'
import { TRUST_VERSIONS } from './trust.js'

/** The texts of a UsernameToken, as they were sent. */
export interface UsernameToken {
  username?: string
  password?: string
  isDigest?: boolean
  nonce?: string
  created?: string
}

/** The texts of a Timestamp. */
export interface Timestamp {
  /** The element that the texts are from. */
  element: XmlElement
  created?: string
  expires?: string
}

/** What a Security header holds. It has the password, so it must stay out of logs. */
export interface Security {
  token?: UsernameToken
  timestamp?: Timestamp
  contextToken?: XmlElement
  signature?: XmlElement
  /** Whether it holds something else, such as another kind of token. */
  hasOthers?: boolean
  /** The first reason to refuse it. */
  problem?: { code: SecurityCode; reason: string }
}

const ENCRYPTION = 'http://www.w3.org/2001/04/xmlenc#'

const isOn = (name: Name, namespace: string, local: string): boolean =>
  name.namespace === namespace && name.local === local

/** Whether it is the name of WS-Security's header. */
export const isSecurity = (name: Name): boolean => isOn(name, WSSE, 'Security')

/** Runs a reader of a Security header. A syntax error loses its words, which may quote a password that was not escaped. */
export function discreetly(read: () => void): void {
  try {
    read()
  } catch (error) {
    if (!(error instanceof Fault) || error.kind !== 'syntax') throw error
    const reason = 'is not well-formed XML in its Security header; in text, write & as &amp; and < as &lt;'
    throw new Fault('syntax', reason, error.offset)
  }
}

/** Text between the children is passed over, since the cursor would quote it. */
function eachChild(cursor: Cursor, read: () => unknown): void {
  for (cursor.textBetween(); cursor.nextChild(); cursor.textBetween()) read()
}

function note(security: Security, code: SecurityCode, reason: string): void {
  security.problem ??= { code, reason }
}

/** In any namespace, since older WCF clients qualify Type. */
function attribute({ attributes }: Cursor, name: string, fallback: string): string {
  return trim(attributes.find(({ local }) => local === name)?.value ?? fallback)
}

/** The text of an element that may appear once. */
function textOnce(cursor: Cursor, earlier: string | undefined, security: Security, code: SecurityCode): string {
  const { local } = cursor
  const text = cursor.skip()
  if (earlier !== undefined) note(security, code, `the Security header repeats ${local}`)
  if (text === undefined) note(security, code, `the Security header's ${local} must be text`)
  return text ?? ''
}

function readToken(cursor: Cursor, security: Security): void {
  if (security.token) note(security, 'InvalidSecurity', 'the Security header repeats UsernameToken')
  const token: UsernameToken = (security.token = {})
  const take = (key: Exclude<keyof UsernameToken, 'isDigest'>): void => {
    token[key] = textOnce(cursor, token[key], security, 'InvalidSecurityToken')
  }
  eachChild(cursor, () => {
    if (isOn(cursor, WSSE, 'Username')) take('username')
    else if (isOn(cursor, WSU, 'Created')) take('created')
    else if (isOn(cursor, WSSE, 'Password')) {
      const type = attribute(cursor, 'Type', PASSWORD_TEXT)
      token.isDigest = type === PASSWORD_DIGEST
      if (!token.isDigest && type !== PASSWORD_TEXT)
        note(security, 'UnsupportedSecurityToken', `the Password's Type must be "${PASSWORD_TEXT}" or #PasswordDigest`)
      take('password')
    } else if (isOn(cursor, WSSE, 'Nonce')) {
      if (attribute(cursor, 'EncodingType', BASE64_BINARY) !== BASE64_BINARY)
        note(security, 'UnsupportedSecurityToken', `the Nonce's EncodingType must be "${BASE64_BINARY}"`)
      take('nonce')
    } else cursor.skip()
  })
}

function readTimestamp(cursor: Cursor, security: Security): void {
  if (security.timestamp) note(security, 'InvalidSecurity', 'the Security header repeats Timestamp')
  const timestamp: Timestamp = (security.timestamp = { element: readElement(cursor) })
  for (const child of childrenOf(timestamp.element)) {
    const key = isOn(child, WSU, 'Created') ? 'created' : isOn(child, WSU, 'Expires') ? 'expires' : undefined
    if (!key) continue
    const text = textOf(child)
    if (key in timestamp) note(security, 'InvalidSecurity', `the Security header repeats ${child.local}`)
    if (text === undefined) note(security, 'InvalidSecurity', `the Security header's ${child.local} must be text`)
    timestamp[key] = text ?? ''
  }
}

function readOnce(cursor: Cursor, security: Security, key: 'contextToken' | 'signature'): void {
  if (security[key]) note(security, 'InvalidSecurity', `the Security header repeats ${cursor.local}`)
  security[key] = readElement(cursor)
}

const isContextToken = (name: Name): boolean =>
  TRUST_VERSIONS.some(({ conversation }) => isOn(name, conversation, 'SecurityContextToken'))

function passOther(cursor: Cursor, security: Security): void {
  // To pass over this would let the sender think that it had been checked.
  if (cursor.namespace === ENCRYPTION) note(security, 'InvalidSecurity', 'encrypted messages are not supported')
  security.hasOthers = true
  cursor.skip()
}

/** Takes the cursor past the Security header that it is on. `earlier` is one that the envelope has had already. */
export function readSecurity(cursor: Cursor, earlier?: Security): Security {
  const security: Security = {}
  if (earlier) note(security, 'InvalidSecurity', 'the Security header is repeated')
  discreetly(() =>
    eachChild(cursor, () => {
      if (isOn(cursor, WSSE, 'UsernameToken')) readToken(cursor, security)
      else if (isOn(cursor, WSU, 'Timestamp')) readTimestamp(cursor, security)
      else if (cursor.namespace === DSIG) readOnce(cursor, security, 'signature')
      else if (isContextToken(cursor)) readOnce(cursor, security, 'contextToken')
      else passOther(cursor, security)
    }),
  )
  if (security.signature && !security.contextToken)
    note(security, 'InvalidSecurity', 'signed messages are not supported, except with a security context')
  return security
}
