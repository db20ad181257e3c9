// The one formula that the client and the server share.
import { createHash } from 'node:crypto'

/** The UsernameToken profile's digest of a password, as base64. */
export const passwordDigest = (nonce: Uint8Array, created: string, password: string): string =>
  createHash('sha1').update(nonce).update(created).update(password).digest('base64')
