// A `baseUrl` may have a user and a password. A URL is quoted in errors, logs and envelopes, so they are taken out of it.
import { toBase64 } from '../../schemas/values/scalars/base64.js'
import type { ClientOptions } from './options.js'

/** The bytes of a part of a URL. The URL parser has escaped all that is not ASCII. */
const bytesOf = (part: string): Uint8Array =>
  Uint8Array.from(part.match(/%[\da-f]{2}|./gi) ?? [], (piece) =>
    piece.length > 1 ? parseInt(piece.slice(1), 16) : piece.charCodeAt(0),
  )

/** The options with the user and the password of `baseUrl` as a Basic Authorization header, unless one is given. */
export function withoutUrlCredentials(options: ClientOptions): ClientOptions {
  const url = URL.canParse(String(options.baseUrl)) ? new URL(options.baseUrl) : undefined
  if (!url?.username && !url?.password) return options
  const headers = new Headers(options.headers)
  if (!headers.has('authorization'))
    headers.set('authorization', `Basic ${toBase64(bytesOf(`${url.username}:${url.password}`))}`)
  url.username = url.password = ''
  return { ...options, baseUrl: url.href, headers }
}
