// A client's calls on one connection. They may overlap, and replies are matched to them by RelatesTo.
import { glanceAt } from '../../soap/callbacks.js'
import type { Marked } from '../../soap/encodings/encodings.js'
import { SessionCodec } from '../../soap/framing/codec.js'
import { RECORD, outOfPlace, type FramingRecord } from '../../soap/framing/records.js'
import { ServiceError } from '../errors.js'
import { incomingOf, type Incoming } from '../transport.js'
import { FramedSocket, TCP_STATUS, type Target } from './socket.js'
import type { AnswerCallback } from '../callbacks.js'

/** How long the server has to answer our End record, in milliseconds. */
const LINGER = 1000

interface Pending {
  message: Marked
  id?: string
  resolve: (incoming: Incoming) => void
  reject: (error: Error) => void
}

/** What a client does beside its calls. */
export interface Duplex {
  answer?: AnswerCallback
  /** The client has handlers for callbacks, so an open session keeps the process alive. */
  listens?: boolean
  /** The session that took the calls has ended. */
  onGone?: () => void
}

/** While no call is in flight, it keeps the process alive only if it listens for callbacks. */
export class ClientSession {
  /** It is false once the session is ending. */
  takesCalls = true
  readonly #isStreamed: boolean
  readonly #codec: SessionCodec
  readonly #framed: FramedSocket
  readonly #gone: Promise<unknown>
  readonly #pending = new Set<Pending>()
  readonly #byId = new Map<string, Pending>()
  /** Replies that name no request, as Mono's faults do. They belong to the calls that are left without one. */
  readonly #unrelated: Incoming[] = []
  readonly #duplex: Duplex
  #isOpen = false
  #hasEnded = false

  constructor(target: Target, duplex: Duplex, onGone: () => void) {
    this.#duplex = duplex
    let closed = (): void => {}
    this.#isStreamed = target.isStreamed
    this.#codec = new SessionCodec(target.encoding, target.limits)
    this.#gone = new Promise<void>((resolve) => (closed = resolve)).then(onGone)
    this.#framed = new FramedSocket(target, {
      opened: () => {
        this.#isOpen = true
        for (const call of this.#pending) this.#send(call)
      },
      took: (record) => this.#take(record),
      failed: (error) => this.#fail(error),
      closed: () => (this.#fail(), closed()),
    })
  }

  /** Gives the reply. A one-way call, which has no `id`, is over once it is sent. */
  call(message: Marked, id: string | undefined, signal: AbortSignal): Promise<Incoming> {
    if (this.#isStreamed) this.takesCalls = false
    this.#framed.socket.ref()
    return new Promise((resolve, reject) => {
      const call = { message, id, resolve, reject }
      this.#pending.add(call)
      if (id) this.#byId.set(id, call)
      signal.addEventListener('abort', () => {
        // The connection may be dead, and the reply that never came would hold up those with no RelatesTo.
        this.takesCalls = false
        this.#settle(call)
      })
      if (this.#isOpen) this.#send(call)
    })
  }

  /** Lets the calls in flight finish, and ends the session. */
  async close(): Promise<void> {
    this.takesCalls = false
    this.#framed.socket.ref()
    this.#rest()
    await this.#gone
  }

  #send(call: Pending): void {
    const { socket } = this.#framed
    const type = this.#isStreamed ? RECORD.unsizedEnvelope : RECORD.sizedEnvelope
    socket.write(this.#codec.encode(type, call.message), (error) => {
      if (!error && !call.id) this.#settle(call, incomingOf(202))
    })
    if (this.#isStreamed) this.#end()
  }

  #take({ type, data }: FramingRecord): void {
    if (type === RECORD.end) return this.#fail()
    if (type !== RECORD.sizedEnvelope && type !== RECORD.unsizedEnvelope) throw outOfPlace(type)
    const body = Buffer.from(this.#codec.decode(data).bytes)
    const { relatesTo, hasTo, isFault } = glanceAt(body)
    if (relatesTo === undefined && hasTo && !isFault && !this.#isStreamed) return void this.#answer(body)
    const incoming = incomingOf(isFault ? TCP_STATUS : 200, body)
    const call = relatesTo === undefined ? undefined : this.#byId.get(relatesTo)
    if (call) this.#settle(call, incoming)
    else if (relatesTo === undefined && this.#byId.size > 0) this.#unrelated.push(incoming)
    if (this.#unrelated.length < this.#byId.size) return
    for (const each of [...this.#byId.values()]) this.#settle(each, this.#unrelated.shift())
  }

  async #answer(callback: Uint8Array): Promise<void> {
    const write = await this.#duplex.answer?.(callback)
    const { socket } = this.#framed
    if (write && socket.writable && !this.#hasEnded)
      socket.write(this.#codec.encode(RECORD.sizedEnvelope, this.#codec.write(write)))
  }

  #settle(call: Pending, incoming?: Incoming): void {
    if (!this.#pending.delete(call)) return
    if (call.id) this.#byId.delete(call.id)
    if (incoming) call.resolve(incoming)
    this.#rest()
  }

  #fail(cause?: Error): void {
    const facts = { status: TCP_STATUS, code: 'FST_FMT_CONNECTION_CLOSED' }
    if (this.takesCalls) this.#duplex.onGone?.()
    this.takesCalls = false
    for (const call of this.#pending) {
      // WCF sends a fault of the whole session with no RelatesTo, and then ends it.
      if (this.#unrelated[0] && call.id) call.resolve(this.#unrelated[0])
      else call.reject(cause ?? new ServiceError('the server ended the session before its reply', facts))
    }
    this.#pending.clear()
    this.#byId.clear()
    this.#rest()
  }

  #end(): void {
    if (!this.#hasEnded && this.#framed.socket.writable) this.#framed.socket.write(Buffer.of(RECORD.end))
    this.#hasEnded = true
  }

  #rest(): void {
    const { socket } = this.#framed
    if (this.#pending.size > 0 || socket.destroyed) return
    if (this.takesCalls) return void (this.#duplex.listens || socket.unref())
    if (!this.#isOpen) return void socket.destroy()
    this.#end()
    socket.end()
    setTimeout(() => socket.destroy(), LINGER).unref()
  }
}
