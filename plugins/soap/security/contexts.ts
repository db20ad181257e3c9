// Where security contexts are kept.
import { cached } from '../../../schemas/values/objects.js'

/** A security context. It is plain JSON. It has keys, so it must stay out of logs. */
export interface SecurityContext {
  user: string
  /** The path of the endpoint that issued it. No other endpoint takes it. */
  endpoint: string
  /** In milliseconds since 1970. A store may forget the context from then on. */
  expires: number
  /** The newest key, and after a renewal the key before it. `key` is base64. */
  keys: { instance?: string; key: string; expires: number }[]
}

/** A store of security contexts. Processes that serve one endpoint must share one. Each method may give a promise. */
export interface ContextStore {
  get(id: string): SecurityContext | null | undefined | Promise<SecurityContext | null | undefined>
  set(id: string, context: SecurityContext): unknown
  delete(id: string): unknown
}

/** The default of `maxContexts`. */
export const MOST_CONTEXTS = 10_000

/**
 * The default store. When it is full it drops the expired contexts. If there is none, the user who has the most contexts
 * loses the one that was used least recently. So a client that never cancels cannot end the contexts of other users.
 */
export class MemoryContexts implements ContextStore {
  readonly #contexts = new Map<string, SecurityContext>()
  /** Each user's ids, with the most recently used one last. */
  readonly #idsByUser = new Map<string, Set<string>>()
  readonly #most: number

  constructor(most: number) {
    this.#most = most
  }

  get(id: string): SecurityContext | undefined {
    const context = this.#contexts.get(id)
    const ids = context && this.#idsByUser.get(context.user)
    if (ids?.delete(id)) ids.add(id)
    return context
  }

  set(id: string, context: SecurityContext): void {
    if (!this.#contexts.has(id) && this.#contexts.size >= this.#most) this.#makeRoom(context.user)
    this.#contexts.set(id, context)
    cached(this.#idsByUser, context.user, () => new Set<string>()).add(id)
  }

  delete(id: string): void {
    const context = this.#contexts.get(id)
    if (!context) return
    this.#contexts.delete(id)
    const ids = this.#idsByUser.get(context.user)
    if (ids?.delete(id) && ids.size === 0) this.#idsByUser.delete(context.user)
  }

  #makeRoom(user: string): void {
    const now = Date.now()
    for (const [id, { expires }] of this.#contexts) if (expires <= now) this.delete(id)
    if (this.#contexts.size < this.#most) return
    let largest = this.#idsByUser.get(user) ?? new Set<string>()
    for (const ids of this.#idsByUser.values()) if (ids.size > largest.size) largest = ids
    this.delete(largest.values().next().value as string)
  }
}
