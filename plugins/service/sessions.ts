// The state that a service keeps for each of its sessions.
import type { FastifyBaseLogger, FastifyReply, FastifyRequest } from 'fastify'
import { cached } from '../../schemas/values/objects.js'
import { callOf, type Call } from './call.js'
import type { AnyHandler } from './handler.js'
import type { SessionOptions } from './types.js'

interface Entry {
  /** It is absent until `open` has succeeded. */
  opened?: { state: unknown }
  opening?: Promise<unknown>
  /** Resolves when the latest call over HTTP is over. */
  last?: Promise<void>
  idleTimer?: NodeJS.Timeout
  ending?: Promise<void>
}

/** What bounds the sessions of security contexts, which have no connection that could end them. */
export interface ContextBounds {
  most: number
  cancel(id: string): Promise<void>
}

/** WCF's default `receiveTimeout`, in milliseconds. */
const IDLE_TIMEOUT = 600_000

/** Resolves when the answer has left or the client is gone, and the handler has finished. */
async function callEnd(call: Call, { raw }: FastifyReply): Promise<void> {
  if (!raw.destroyed && !raw.writableEnded)
    await new Promise((resolve) => raw.once('finish', resolve).once('close', resolve))
  // A one-way handler starts only after its answer.
  await Promise.resolve()
  await call.running
}

/** A session is known by its net.tcp session, or else by its security context's id. Any other call is its own session. */
export class Sessions {
  readonly #options: SessionOptions
  readonly #log: FastifyBaseLogger
  readonly #entries = new Map<unknown, Entry>()
  /** The ids of the security contexts, with the most recently used one last. */
  readonly #contextIds = new Set<string>()
  /** It is set if the endpoint issues security contexts. */
  bounds?: ContextBounds

  constructor(options: SessionOptions, log: FastifyBaseLogger) {
    this.#options = options
    this.#log = log
  }

  /** A `preHandler` hook. It waits for the call's turn, and gives the request its session's state. */
  readonly join = async (request: FastifyRequest, reply: FastifyReply): Promise<void> => {
    const call = callOf(request)
    if (!call?.invocation) return
    if (call.session?.isFinished) throw new Error('the session has ended')
    const key = call.session ?? call.contextId ?? call
    const entry = cached(this.#entries, key, (): Entry => ({}))
    // A net.tcp session has put its calls in order already.
    if (key !== call.session) await this.#turn(entry, key, () => callEnd(call, reply))
    if (entry.ending || (key !== call.session && reply.raw.destroyed))
      throw new Error('the session or the call has ended')
    if (!entry.opened) {
      const opening = (async () => (entry.opened = { state: await this.#options.open?.(request) }))()
      entry.opening = opening.catch(() => undefined)
      await opening
    }
    call.invocation.info.session = entry.opened?.state
  }

  /** A handler whose work its session can wait for. */
  track(handler: AnyHandler): AnyHandler {
    return (input, request, ...rest) => {
      const [call, result] = [callOf(request), (async () => await handler(input, request, ...rest))()]
      if (call) call.running = result.catch(() => undefined)
      return result
    }
  }

  /** Ends a session after its calls over HTTP. It never rejects. */
  async end(key: unknown): Promise<void> {
    const entry = this.#entries.get(key)
    if (!entry) return
    if (entry.last) await entry.last
    await this.#close(key, entry)
  }

  /** Ends all sessions now. */
  async endAll(): Promise<void> {
    await Promise.all([...this.#entries].map(([key, entry]) => this.#close(key, entry)))
  }

  #close(key: unknown, entry: Entry): Promise<void> {
    clearTimeout(entry.idleTimer)
    this.#contextIds.delete(key as string)
    const close = async (): Promise<void> => {
      if (!entry.opened) await entry.opening
      if (entry.opened) await this.#options.close?.(entry.opened.state)
    }
    return (entry.ending ??= close()
      .catch((error: unknown) => this.#log.error({ err: error }, 'session.close failed'))
      .finally(() => this.#entries.delete(key)))
  }

  async #turn(entry: Entry, key: unknown, untilOver: () => Promise<void>): Promise<void> {
    const earlier = entry.last
    const last = (entry.last = Promise.resolve(earlier).then(untilOver))
    clearTimeout(entry.idleTimer)
    if (typeof key === 'string') this.#touch(key)
    void last.then(() => {
      if (typeof key !== 'string') void this.#close(key, entry)
      else if (entry.last === last && !entry.ending)
        entry.idleTimer = setTimeout(() => this.#expire(key), this.#options.idleTimeout ?? IDLE_TIMEOUT).unref()
    })
    await earlier
  }

  #touch(id: string): void {
    this.#contextIds.delete(id)
    const [oldest] = this.#contextIds.add(id)
    if (this.#contextIds.size > (this.bounds?.most ?? Infinity)) this.#expire(oldest as string)
  }

  /** The context ends too, or its next call would get a new state without notice. */
  #expire(id: string): void {
    this.#contextIds.delete(id)
    void this.bounds
      ?.cancel(id)
      .catch((error: unknown) => this.#log.error({ err: error }, 'a security context could not be cancelled'))
      .then(() => this.end(id))
  }
}
