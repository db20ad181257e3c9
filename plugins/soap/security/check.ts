// Decides whether a Security header proves who the sender is.
import { createHash, randomUUID, timingSafeEqual } from 'node:crypto'
import { canonicalBase64, fromBase64 } from '../../../schemas/values/scalars/base64.js'
import { trim } from '../../../schemas/values/scalars/parse.js'
import { passwordDigest } from './digest.js'
import { denial } from './names.js'
import type { Identity, Issuer } from './issuer.js'
import { MemoryNonces } from './nonces.js'
import type { UsernameTokenOptions } from './options.js'
import type { Security, UsernameToken } from './read.js'
import { checkCreated, checkTimestamp } from './times.js'

/** A token that has the parts that it needs. */
interface Credentials {
  user: string
  /** The password, or its digest. */
  proof: string
  /** What the proof must be, given the real password. */
  proofOf: (password: string) => string
  nonce?: Uint8Array
}

const FIVE_MINUTES = 300_000
const MOST_NONCES = 100_000

// Hashes have one length, so that the time taken does not tell a password's.
const hashOf = (text: string): Buffer => createHash('sha256').update(text, 'utf16le').digest()

function nonceIn(text: string): Uint8Array {
  const base64 = canonicalBase64(text)
  if (!base64) throw denial('InvalidSecurityToken', "the UsernameToken's Nonce must be base64, and not empty")
  return fromBase64(base64)
}

function credentialsIn(token: UsernameToken, options: UsernameTokenOptions): Credentials {
  const { username: user, password, created, isDigest } = token
  if (!user || password === undefined)
    throw denial('InvalidSecurityToken', 'the UsernameToken must have a Username and a Password')
  if (isDigest ? options.verify !== undefined : options.digest)
    throw denial(
      'UnsupportedSecurityToken',
      `the Password's Type must be ${isDigest ? 'PasswordText' : 'PasswordDigest'}`,
    )
  const nonce = token.nonce === undefined ? undefined : nonceIn(token.nonce)
  if (!isDigest) return { user, nonce, proof: password, proofOf: (real) => real }
  if (!nonce || created === undefined)
    throw denial('InvalidSecurityToken', 'a UsernameToken with a digest must have a Nonce and a Created')
  // Created is trimmed, or a nonce could give it a final space and so look new.
  const proofOf = (real: string): string => passwordDigest(nonce, trim(created), real)
  return { user, nonce, proof: canonicalBase64(password) ?? '', proofOf }
}

/** Gives the sender, or throws an `EnvelopeError`. What the options' functions throw passes through. */
export type Identify = (security: Security | undefined) => Promise<Identity>

/** Makes the check of an endpoint. Each check has its own nonces by default, so all transports must share one. */
export function identifier(options: UsernameTokenOptions, issuer: Issuer): Identify {
  const { clockSkew = FIVE_MINUTES, maxAge = FIVE_MINUTES, maxNonces = MOST_NONCES } = options
  const leeway = { clockSkew, maxAge }
  const nonces = options.nonces ?? new MemoryNonces(maxNonces, maxAge + clockSkew)
  // It stands for an unknown user's password, so that the work is the same.
  const decoy = randomUUID()

  async function isGenuine({ user, proof, proofOf }: Credentials): Promise<boolean> {
    if (options.verify) return (await options.verify(user, proof)) === true
    const real: unknown = await options.password?.(user)
    const isKnown = typeof real === 'string'
    return timingSafeEqual(hashOf(proof), hashOf(proofOf(isKnown ? real : decoy))) && isKnown
  }

  async function userOf(token: UsernameToken): Promise<string> {
    const credentials = credentialsIn(token, options)
    const created = token.created === undefined ? undefined : checkCreated(token.created, 'UsernameToken', leeway)
    if (!(await isGenuine(credentials))) throw denial('FailedAuthentication', 'the user name or the password is wrong')
    // Only now, so that a stranger can neither fill the store nor use up a nonce. A hash has one length for any nonce.
    const nonce = credentials.nonce && createHash('sha256').update(credentials.nonce).digest('base64')
    if (nonce && (await nonces.claim(nonce, (created ?? Date.now()) + maxAge + clockSkew, created)) !== true)
      throw denial('InvalidSecurity', "the UsernameToken's Nonce has been used before")
    return credentials.user
  }

  return async (security) => {
    if (!security) throw denial('InvalidSecurity', 'the message must have a Security header with a UsernameToken')
    const { problem, token, contextToken, timestamp, hasOthers } = security
    if (problem) throw denial(problem.code, problem.reason)
    if (!token && !contextToken)
      throw denial(
        hasOthers ? 'UnsupportedSecurityToken' : 'InvalidSecurity',
        'the Security header must have a UsernameToken',
      )
    if (options.requireTimestamp && timestamp?.created === undefined)
      throw denial('InvalidSecurity', 'the Security header must have a Timestamp with a Created')
    if (timestamp) checkTimestamp(timestamp, leeway)
    const proven = contextToken && (await issuer.prove(security))
    const user = token ? await userOf(token) : (proven?.context.user as string)
    if (proven && user !== proven.context.user)
      throw denial('FailedAuthentication', 'the security context belongs to another user')
    return { user, hasPassword: token !== undefined, proven }
  }
}
