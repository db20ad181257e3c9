// Remembers nonces, so that no token passes twice.
import { denial } from './names.js'

/** A store of nonces. Processes that serve one endpoint must share one. */
export interface NonceStore {
  /**
   * Keeps the nonce until `expires`, and gives `true` if it is new. It must do both in one step. `created` is the time in
   * the token, if the token has one. Both times are milliseconds since 1970.
   */
  claim(nonce: string, expires: number, created?: number): boolean | Promise<boolean>
}

/** The share of a full store that goes at once, so that sorting is rare. */
const FORGOTTEN = 1 / 8

/**
 * The default store. When it is full it forgets the oldest tokens' nonces, and from then on refuses every token that is
 * as old as those. So a busy service narrows the age that it allows, and neither stops nor lets a replay in.
 */
export class MemoryNonces implements NonceStore {
  /** When each token was made, by its nonce. */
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

  claim(key: string, _expires: number, created?: number): boolean {
    if (this.#times.has(key)) return false
    const now = Date.now()
    // A token that does not tell its age may be as old as any that is live.
    if ((created ?? now - this.#lifetime) <= this.#horizon)
      throw denial('MessageExpired', 'the UsernameToken may be a replay; send one with a new Nonce and a later Created')
    if (this.#times.size >= this.#most) this.#forget()
    this.#times.set(key, created ?? now)
    return true
  }

  #forget(): void {
    const times = Float64Array.from(this.#times.values()).sort()
    this.#horizon = Math.max(this.#horizon, times[Math.floor(times.length * FORGOTTEN)] as number)
    for (const [key, time] of this.#times) if (time <= this.#horizon) this.#times.delete(key)
  }
}
