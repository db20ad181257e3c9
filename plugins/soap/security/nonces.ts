// Remembers nonces, so that no token passes twice.
import { createHash } from 'node:crypto'
import { denial } from './names.js'

/** The share of a full store that goes at once, so that sorting is rare. */
const FORGOTTEN = 1 / 8

/**
 * A bounded store. When it is full it forgets the oldest tokens' nonces, and from then on refuses every token that is
 * as old as those. So a busy service narrows the age that it allows, and neither stops nor lets a replay in.
 */
export class Nonces {
  /** When each token was made, by its nonce's hash: a long nonce takes no more room. */
  readonly #times = new Map<string, number>()
  readonly #most: number
  readonly #lifetime: number
  /** The latest time of a token whose nonce was forgotten. */
  #horizon = -Infinity

  /** `lifetime` is how long after it was made a token can pass. */
  constructor(most: number, lifetime: number) {
    this.#most = most
    this.#lifetime = lifetime
  }

  /** Takes the nonce or throws, in one step, so that only one of two concurrent calls gets it. */
  claim(nonce: Uint8Array, created: number | undefined): void {
    const key = createHash('sha256').update(nonce).digest('base64')
    if (this.#times.has(key)) throw denial('InvalidSecurity', "the UsernameToken's Nonce has been used before")
    const now = Date.now()
    // A token that does not tell its age may be as old as any that is live.
    if ((created ?? now - this.#lifetime) <= this.#horizon)
      throw denial('MessageExpired', 'the UsernameToken may be a replay; send one with a new Nonce and a later Created')
    if (this.#times.size >= this.#most) this.#forget()
    this.#times.set(key, created ?? now)
  }

  #forget(): void {
    const times = Float64Array.from(this.#times.values()).sort()
    this.#horizon = Math.max(this.#horizon, times[Math.floor(times.length * FORGOTTEN)] as number)
    for (const [key, time] of this.#times) if (time <= this.#horizon) this.#times.delete(key)
  }
}
