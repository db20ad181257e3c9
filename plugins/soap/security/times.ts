// Holds the times in a Security header to our clock.
import { parseTime } from '../../../schemas/values/scalars/dates.js'
import { trim } from '../../../schemas/values/scalars/parse.js'
import { denial, type SecurityCode } from './names.js'
import type { Timestamp } from './read.js'

/** What is allowed, in milliseconds. */
export interface Leeway {
  clockSkew: number
  maxAge: number
}

// A digest runs Nonce and Created together. No text of this form ends in another, so no byte can be moved between them
// to make an old nonce look new; `parseTime` alone would take "+002030-…" for "2030-…".
const DATE_TIME = /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(?:\.\d+)?(?:Z|[+-]\d\d:\d\d)?$/

function timeIn(text: string, what: string, code: SecurityCode): number {
  const time = DATE_TIME.test(trim(text)) ? parseTime(trim(text)) : NaN
  if (Number.isNaN(time)) throw denial(code, `${what} must be a time like 2030-01-31T12:00:00Z`)
  return time
}

/** The time in a Created, which must be recent. */
export function checkCreated(text: string, owner: 'Timestamp' | 'UsernameToken', leeway: Leeway): number {
  const what = `the ${owner}'s Created`
  const time = timeIn(text, what, owner === 'Timestamp' ? 'InvalidSecurity' : 'InvalidSecurityToken')
  const age = Date.now() - time
  if (-age > leeway.clockSkew) throw denial('MessageExpired', `${what} is in the future; check the sender's clock`)
  if (age > leeway.maxAge + leeway.clockSkew) throw denial('MessageExpired', `${what} is too long ago`)
  return time
}

/** Refuses a Timestamp that does not hold now. */
export function checkTimestamp({ created, expires }: Timestamp, leeway: Leeway): void {
  const start = created === undefined ? -Infinity : checkCreated(created, 'Timestamp', leeway)
  const end = expires === undefined ? Infinity : timeIn(expires, "the Timestamp's Expires", 'InvalidSecurity')
  if (end < start) throw denial('InvalidSecurity', "the Timestamp's Expires is before its Created")
  if (Date.now() - end > leeway.clockSkew) throw denial('MessageExpired', 'the Timestamp has expired')
}
