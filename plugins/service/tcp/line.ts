// The callbacks of one session, and the answers that they wait for.
import { randomUUID } from 'node:crypto'
import { ServiceError } from '../../client/errors.js'
import { incomingOf, type Incoming } from '../../client/transport.js'
import { glanceAt } from '../../soap/callbacks.js'
import type { Unpacked } from '../../soap/encodings/encodings.js'
import type { Version } from '../../soap/versions.js'
import type { CallbackLine, WriteCallback } from '../callbacks.js'

/** What a line needs of its session. */
export interface Outlet {
  version: Version
  /** Gives false if the client cannot take the message. Else `onWritten` is called later. */
  write(envelope: () => string, onWritten: (error?: Error | null) => void): boolean
  /** An answer is now awaited, so the connection must be read. */
  onWaiting(): void
}

interface Waiter {
  resolve: (incoming: Incoming) => void
  reject: (error: Error) => void
}

/** The last group of a UUID has this many digits. */
const COUNTER_DIGITS = 12

const closed = (): ServiceError =>
  new ServiceError('the client has ended its session, or does not read it', {
    status: 500,
    code: 'FST_FMT_CONNECTION_CLOSED',
  })

/** Sends callbacks, and matches answers to them by RelatesTo. */
export class Line implements CallbackLine {
  readonly #outlet: Outlet
  readonly #waiters = new Map<string, Waiter>()
  /** All ids start with it, so an answer that comes after its deadline is still known for an answer. */
  #idStem?: string
  #count = 0
  #getsAnswers = true

  constructor(outlet: Outlet) {
    this.#outlet = outlet
  }

  get isWaiting(): boolean {
    return this.#waiters.size > 0
  }

  /** Whether any message may be an answer. */
  get hasAsked(): boolean {
    return this.#idStem !== undefined
  }

  send(write: WriteCallback, isOneWay: boolean, signal: AbortSignal): Promise<Incoming> {
    const { version } = this.#outlet
    return new Promise((resolve, reject) => {
      const id = isOneWay ? undefined : this.#nextId()
      const onWritten = (error?: Error | null): void => {
        if (isOneWay) return error ? reject(closed()) : resolve(incomingOf(202))
      }
      if ((id && !this.#getsAnswers) || !this.#outlet.write(() => write(version, id), onWritten)) throw closed()
      if (!id) return
      this.#waiters.set(id, { resolve, reject })
      signal.addEventListener('abort', () => this.#waiters.delete(id))
      this.#outlet.onWaiting()
    })
  }

  /** Takes a message if it is the answer to a callback, and says whether it is. */
  takeAnswer(unpack: () => Unpacked): boolean {
    if (this.#idStem === undefined) return false
    try {
      const { bytes } = unpack()
      const { relatesTo, isFault } = glanceAt(bytes)
      // Mono's faults name no request. Such a fault has a clear owner only while one callback waits.
      const [only] = relatesTo === undefined && isFault && this.#waiters.size === 1 ? this.#waiters.keys() : []
      const id = relatesTo ?? only ?? ''
      this.#waiters.get(id)?.resolve(incomingOf(isFault ? 500 : 200, bytes))
      this.#waiters.delete(id)
      return isFault || id.startsWith(this.#idStem)
    } catch {
      // The reader of calls answers it with a fault.
      return false
    }
  }

  /** No more answers can come. */
  stopWaiting(): void {
    this.#getsAnswers = false
    for (const { reject } of this.#waiters.values()) reject(closed())
    this.#waiters.clear()
  }

  #nextId(): string {
    this.#idStem ??= `urn:uuid:${randomUUID().slice(0, -COUNTER_DIGITS)}`
    return this.#idStem + (this.#count++).toString(16).padStart(COUNTER_DIGITS, '0')
  }
}
