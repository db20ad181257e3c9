// The calls between one preamble and its end.
import { STATUS_CODES } from 'node:http'
import type { Socket } from 'node:net'
import type { Marked, Unpacked } from '../../soap/encodings/encodings.js'
import { SessionCodec } from '../../soap/framing/codec.js'
import { FramingError, RECORD, outOfPlace, type FramingRecord } from '../../soap/framing/records.js'
import type { Call } from '../call.js'
import { faultMessage } from '../soap/answer.js'
import type { Port, Preamble } from './preamble.js'
import { CallResponse } from './response.js'
import { Line } from './line.js'
import { CallQueue } from './queue.js'

/** How long a handler may go on once its client is gone, before the session goes on without it. In milliseconds. */
const GRACE = 1000

/** Hands each envelope to its operation, and writes the answers as they come. */
export class Session {
  /** The client has sent its End record. */
  isEnded = false
  /** The services have been told of its end. */
  isFinished = false
  /** The server is closing, so only answers to callbacks are taken. */
  takesCalls = true
  #count = 0
  #isLost = false
  #finished?: Promise<unknown>
  readonly #terms: Preamble
  readonly #port: Port
  readonly #socket: Socket
  readonly #codec: SessionCodec
  readonly #queue: CallQueue
  readonly #line: Line
  /** Of the calls that have started and have no answer yet. */
  readonly #responses: CallResponse[] = []
  readonly #onChange: () => void

  /** `onChange` is called each time that a call is over, or a callback starts to wait. */
  constructor(terms: Preamble, port: Port, socket: Socket, onChange: () => void) {
    this.#terms = terms
    this.#port = port
    this.#socket = socket
    this.#codec = new SessionCodec(terms.encoding, port.limits)
    this.#queue = new CallQueue(port.limits)
    this.#line = new Line({ version: this.#codec.version, write: this.#writeCallback.bind(this), onWaiting: onChange })
    this.#onChange = onChange
  }

  /** The calls whose answers are due, or whose one-way handlers still run. */
  get inFlight(): number {
    return this.#queue.size
  }

  /** No more calls will come, and none is in flight. */
  get isOver(): boolean {
    return this.inFlight === 0 && (this.isEnded || (this.#terms.isStreamed && this.#count > 0))
  }

  /** Whether it takes another record. The answer to a callback may stand behind any number of calls. */
  get hasRoom(): boolean {
    if (this.isEnded) return false
    return this.#line.isWaiting ? !this.#queue.isFull : this.takesCalls && this.inFlight < this.#port.limits.maxCalls
  }

  /** Takes a record, or throws if it ends the connection. */
  take({ type, data }: FramingRecord): void {
    if (type === RECORD.end) return ((this.isEnded = true), this.#line.stopWaiting())
    if (type !== this.#envelopeType || (this.#terms.isStreamed && this.#count > 0)) throw outOfPlace(type)
    this.#count++
    const unpack = this.#unpacker(data)
    if (!this.#line.takeAnswer(unpack) && this.takesCalls) this.#serve(data, unpack)
    if (!this.#codec.isBroken) return
    const reason = `the session's dictionary is not valid, or has over ${this.#port.limits.maxDictionarySize} bytes`
    throw new FramingError('MaxMessageSizeExceededFault', reason)
  }

  /** No more records will be read. */
  stopReading(): void {
    this.#line.stopWaiting()
    // A client that has state on the server ends its session with a record, unless it has failed.
    if (!this.isEnded && this.#terms.site.hasSessions) this.lose()
  }

  /** Nobody may be there to take the answers, so no call that has an answer can hold the session for long. */
  lose(): void {
    if (!this.#isLost) for (const response of this.#responses) this.#giveUpLater(response)
    this.#isLost = true
  }

  /** The connection is gone. */
  abandon(): void {
    this.#line.stopWaiting()
    this.lose()
    for (const response of [...this.#responses]) response.abandon()
  }

  /** Tells the services of its end, once. No call may be in flight. */
  finish(): Promise<unknown> {
    this.isFinished = true
    this.#line.stopWaiting()
    return (this.#finished ??= this.#terms.site.endSession(this))
  }

  get #envelopeType(): number {
    return this.#terms.isStreamed ? RECORD.unsizedEnvelope : RECORD.sizedEnvelope
  }

  /** Decodes now, since the dictionary grows in the order of the wire. An error is kept for the message's reader. */
  #unpacker(bytes: Buffer): () => Unpacked {
    try {
      const decoded = this.#codec.decode(bytes)
      // The line reads the text first. That text is in shared memory, which the fast path would write over.
      const message = this.#line.hasAsked ? { expected: decoded.expected, bytes: Buffer.from(decoded.bytes) } : decoded
      return () => message
    } catch (error) {
      return () => {
        throw error
      }
    }
  }

  #giveUpLater(response: CallResponse): void {
    const timer = setTimeout(() => response.destroy(), GRACE)
    response.once('finish', () => clearTimeout(timer))
  }

  #serve(bytes: Buffer, unpack: () => Unpacked): void {
    const { site, isStreamed } = this.#terms
    const call = site.newCall(this.#codec.version, 'binary')
    if (!isStreamed) call.session = this
    site.read(
      call,
      { unpack, action: '', isOurs: this.#isOurs, isSession: !isStreamed },
      isStreamed ? undefined : this.#line,
    )
    const start = (): void => this.#start(call, bytes)
    // The calls before a Cancel need its context. A handler that runs may wait for an answer that needs a new key.
    const turn = call.trust
      ? call.trust.type === 'Cancel'
        ? 'alone'
        : 'first'
      : site.isInOrder(call)
        ? 'alone'
        : undefined
    this.#queue.add({ turn, size: bytes.length, start })
  }

  #start(call: Call, bytes: Buffer): void {
    // A one-way call runs all the same, since its sender counts it as done.
    if (!call.isOneWay && !this.#socket.writable) return queueMicrotask(this.#settle)
    const { site, host, path } = this.#terms
    const codec = this.#codec
    let written: Marked | undefined
    // It is encoded only as it leaves, since the dictionary grows in that order.
    const pack: Call['pack'] = (write) => ({ type: call.version.mediaType, body: (written = codec.write(write)).xml })
    // V8 puts a function that is written as a property's value in the old generation, and all that it holds follows.
    call.pack = pack

    const response = new CallResponse(this.#socket, (status, xml) => {
      this.#responses.splice(this.#responses.indexOf(response), 1)
      if (!call.isOneWay && !call.addressing?.discards(status >= 300)) {
        // A hook has answered by itself, in a way that no client could read.
        const isEnvelope = written !== undefined && xml !== ''
        if (!isEnvelope)
          faultMessage(call, { code: 'Receiver', reason: STATUS_CODES[status < 400 ? 500 : status] ?? 'Error' })
        this.#send(call, isEnvelope ? { xml, parts: written?.parts ?? [] } : (written as Marked))
      }
      // Its sender is told nothing, so only the log can show it.
      if (call.isOneWay && status >= 400)
        this.#port.log.warn(
          { status, operation: call.invocation?.info.operation },
          'net.tcp: a one-way call was refused',
        )
      // A one-way handler starts only after its answer.
      if (call.isOneWay) queueMicrotask(() => void Promise.resolve(call.running).then(this.#settle))
      else this.#settle()
    })
    this.#responses.push(response)
    if (this.#isLost && !call.isOneWay) this.#giveUpLater(response)
    const prefix = site.instance.prefix.replace(/\/$/, '')
    site.dispatch(
      call,
      { headers: { host }, socket: this.#socket, httpVersion: '1.1', url: path, prefix, bytes },
      response,
    )
  }

  readonly #isOurs = (key: string): boolean => this.#port.sites.get(key) === this.#terms.site

  readonly #uncork = (): void => this.#socket.uncork()

  readonly #settle = (): void => {
    this.#queue.done()
    this.#onChange()
  }

  #writeCallback(envelope: () => string, onWritten: (error?: Error | null) => void): boolean {
    const [socket, { maxCalls, bodyLimit }] = [this.#socket, this.#port.limits]
    if (this.isFinished || !socket.writable || socket.writableLength > maxCalls * bodyLimit) return false
    socket.write(this.#codec.encode(RECORD.sizedEnvelope, this.#codec.write(envelope)), onWritten)
    return true
  }

  #send(call: Call, message: Marked): void {
    if (!this.#socket.writable) return
    let bytes: Uint8Array
    try {
      bytes = this.#codec.encode(this.#envelopeType, message)
    } catch (error) {
      this.#port.log.error({ err: error }, 'net.tcp: a hook has made the answer something that is no XML')
      const { body } = faultMessage(call, { code: 'Receiver', reason: 'the answer could not be written' })
      bytes = this.#codec.encode(this.#envelopeType, { xml: body as string, parts: [] })
    }
    // The answers to calls that came together leave together.
    if (this.inFlight > 1 && this.#socket.writableCorked === 0) {
      this.#socket.cork()
      process.nextTick(this.#uncork)
    }
    this.#socket.write(bytes)
  }
}
