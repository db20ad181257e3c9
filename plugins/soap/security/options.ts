// The settings of a service that asks for a UsernameToken.
import { SchemaError } from '../../../schemas/values/fault.js'
import { BOOLEAN, COUNT, FUNCTION, checkOptions, type Rule } from '../../formats/options.js'

/** How UsernameTokens are checked. Give one of `password` and `verify`. */
export interface UsernameTokenOptions {
  /** Gives a user's password. Anything but a string means that there is no such user. */
  password?(user: string): string | undefined | Promise<string | undefined>
  /** Gives `true` if the password is the user's. It suits stored hashes, and so cannot take digests. */
  verify?(user: string, password: string): boolean | Promise<boolean>
  /** How far a sender's clock may be from ours, in milliseconds. The default is five minutes. */
  clockSkew?: number
  /** How old a token or a Timestamp may be beyond the skew, in milliseconds. The default is five minutes. */
  maxAge?: number
  /** How many nonces are kept; 100,000 by default. When the oldest must go, tokens as old as they are refused. */
  maxNonces?: number
  /** Whether a message must have a Timestamp. One that is there is always checked. */
  requireTimestamp?: boolean
  /** Whether only digests are taken. The WSDL then says so. */
  digest?: boolean
}

const DURATION: Rule = ['a number of milliseconds, 0 or more', (value) => Number.isFinite(value) && Number(value) >= 0]
const RULES: Record<keyof UsernameTokenOptions, Rule> = {
  password: FUNCTION,
  verify: FUNCTION,
  clockSkew: DURATION,
  maxAge: DURATION,
  maxNonces: COUNT,
  requireTimestamp: BOOLEAN,
  digest: BOOLEAN,
}

/** Refuses settings that cannot work. `owner` is their name in messages. */
export function checkUsernameTokenOptions(options: UsernameTokenOptions, owner = 'soap.usernameToken'): void {
  checkOptions(options, RULES, owner)
  if ((options.password === undefined) === (options.verify === undefined))
    throw new SchemaError(`the setting "${owner}" must have exactly one of password and verify`)
  if (options.digest && options.verify)
    throw new SchemaError(`the setting "${owner}.digest" needs password, since verify cannot check a digest`)
}
