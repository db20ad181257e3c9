// A client's connections to one net.tcp endpoint.
import type { Dialect } from '../../soap/dialects.js'
import { DICTIONARY_SIZE, SessionCodec } from '../../soap/framing/codec.js'
import { KNOWN_ENCODING } from '../../soap/framing/records.js'
import { DEFAULT_REPLY_SIZE, type ClientOptions } from '../options.js'
import type { Outgoing } from '../transport.js'
import { ClientSession, type Duplex } from './session.js'
import type { Target } from './socket.js'

/** Duplex calls share one session, which is opened when needed. A streamed call has a connection of its own. */
export class Pool {
  readonly #target: Target
  readonly #sessions = new Set<ClientSession>()
  readonly #writer: SessionCodec
  readonly #duplex: Duplex

  constructor(url: string, { version, encoding }: Dialect, options: ClientOptions, duplex: Duplex = {}) {
    this.#duplex = duplex
    const { tcp: { streamed = false, tls } = {}, maxReplySize = DEFAULT_REPLY_SIZE } = options
    const binary = KNOWN_ENCODING[streamed ? 'application/soap+msbin1' : 'application/soap+msbinsession1']
    const text = KNOWN_ENCODING[version.mediaType as keyof typeof KNOWN_ENCODING]
    const limits = { bodyLimit: maxReplySize, maxDictionarySize: DICTIONARY_SIZE }
    this.#target = { url, isStreamed: streamed, tls, limits, encoding: encoding === 'binary' ? binary : text }
    this.#writer = new SessionCodec(this.#target.encoding, limits)
  }

  /** Writes an envelope now, and gives the function that sends it. One with no `id` is one-way. */
  prepare(write: () => string, id: string | undefined): Outgoing['send'] {
    const message = this.#writer.write(write)
    return (signal) => this.#session().call(message, id, signal)
  }

  /** Lets the calls in flight finish, and ends the sessions. A later call opens another. */
  async close(): Promise<void> {
    await Promise.all([...this.#sessions].map((session) => session.close()))
  }

  #session(): ClientSession {
    for (const session of this.#sessions) if (session.takesCalls) return session
    const session = new ClientSession(this.#target, this.#duplex, () => {
      if (this.#sessions.delete(session) && this.#sessions.size === 0) this.#duplex.onGone?.()
    })
    this.#sessions.add(session)
    return session
  }
}
