// The settings of a service that asks for a UsernameToken.
import { SchemaError } from '../../../schemas/values/fault.js'
import { BOOLEAN, COUNT, FUNCTION, checkOptions, type Rule } from '../../formats/options.js'
import type { Members } from '../../../schemas/values/objects.js'
import type { ContextStore } from './contexts.js'
import type { NonceStore } from './nonces.js'
import { SECURE_CONVERSATION, type SecureConversation } from './trust.js'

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
  /** The WSDL tells clients to use a security context, where a binding has addressing. A context is issued in any case. */
  secureConversation?: SecureConversation
  /** How long a security context's key holds, in milliseconds. The default is 15 hours. */
  contextLifetime?: number
  /** How many security contexts are kept in memory; 10,000 by default. */
  maxContexts?: number
  /** Keeps security contexts, in place of this process's memory. */
  contexts?: ContextStore
  /** Keeps nonces, in place of this process's memory. */
  nonces?: NonceStore
}

const DURATION: Rule = ['a number of milliseconds, 0 or more', (value) => Number.isFinite(value) && Number(value) >= 0]
const LIFETIME: Rule = [
  'milliseconds, from 1 to a year',
  (value) => COUNT[1](value) && Number(value) <= 366 * 86_400_000,
]
const having = (...methods: string[]): Rule => [
  `an object with ${methods.join(', ')}`,
  (value) => methods.every((name) => FUNCTION[1]((value as Members | null)?.[name])),
]
const RULES: Record<keyof UsernameTokenOptions, Rule> = {
  password: FUNCTION,
  verify: FUNCTION,
  clockSkew: DURATION,
  maxAge: DURATION,
  maxNonces: COUNT,
  requireTimestamp: BOOLEAN,
  digest: BOOLEAN,
  secureConversation: SECURE_CONVERSATION,
  contextLifetime: LIFETIME,
  maxContexts: COUNT,
  contexts: having('get', 'set', 'delete'),
  nonces: having('claim'),
}

/** Refuses settings that cannot work. `owner` is their name in messages. */
export function checkUsernameTokenOptions(options: UsernameTokenOptions, owner = 'soap.usernameToken'): void {
  checkOptions(options, RULES, owner)
  if ((options.password === undefined) === (options.verify === undefined))
    throw new SchemaError(`the setting "${owner}" must have exactly one of password and verify`)
  if (options.digest && options.secureConversation === true)
    throw new SchemaError(`with digest, the setting "${owner}.secureConversation" must be "1.3"`)
  if (options.digest && options.verify)
    throw new SchemaError(`the setting "${owner}.digest" needs password, since verify cannot check a digest`)
}
