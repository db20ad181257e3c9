// One socket: a preamble, a session, and after its end perhaps another, as WCF's pool of connections has it.
import type { Socket } from 'node:net'
import { TLSSocket } from 'node:tls'
import { RecordReader } from '../../soap/framing/reader.js'
import { FAULTS, FramingError, RECORD, sizedRecord, type FramingRecord } from '../../soap/framing/records.js'
import { preambleOf, type Port } from './preamble.js'
import { Session } from './session.js'

/** How long a client has to close its side after ours, and to take what is still unsent. In milliseconds. */
const [LINGER, LAST_WRITES] = [1000, 10_000]

/** Reads records as fast as calls end and answers are taken. */
export class Connection {
  readonly #port: Port
  readonly #reader: RecordReader
  /** Resolves when the socket is closed, and its session has ended. */
  readonly gone: Promise<unknown>
  readonly #onPeerLeft: () => void
  #socket: Socket
  #preamble?: ReturnType<typeof preambleOf>
  #session?: Session
  /** Our End record has gone out for this session. */
  #hasEnded = false
  /** Resolves when the services have dealt with the end of the latest session. */
  #finished?: Promise<unknown>
  #timer?: NodeJS.Timeout
  #isPumping = false
  /** Node's TLS server has the socket, so we can neither read from it nor write to it. */
  #isInHandshake = false
  #peerIsDone = false
  /** No more records are taken. This is the last that is sent, if one is, when no call is in flight. */
  #farewell?: { record?: Buffer }
  #onGone?: (finished: unknown) => void

  /** `onPeerLeft` is called, perhaps twice, when the client has closed its side or the socket is closed. */
  constructor(socket: Socket, port: Port, onPeerLeft: () => void) {
    this.#port = port
    this.#socket = socket
    this.#reader = new RecordReader(port.limits.bodyLimit)
    this.#onPeerLeft = onPeerLeft
    this.gone = new Promise((resolve) => (this.#onGone = resolve))
    socket.on('error', this.#onError).on('close', this.#onClose)
    this.#expireIn(port.limits.preambleTimeout)
  }

  /** Starts to read, or refuses the client if the port `isBusy`. */
  start(isBusy: boolean): void {
    this.#listen(this.#socket)
    const { maxConnections } = this.#port.limits
    if (isBusy) this.#fail(new FramingError('ServerTooBusy', `there are ${maxConnections} connections already`))
    this.#pump()
  }

  /** Lets the calls in flight finish, and ends the session. */
  close(): Promise<unknown> {
    this.#farewell ??= {}
    if (this.#session) this.#session.takesCalls = false
    if (this.#peerIsDone) this.#session?.lose()
    this.#pump()
    return this.gone
  }

  #listen(socket: Socket): void {
    socket.on('data', this.#onData).on('drain', this.#pump).on('end', this.#onEnd)
  }

  readonly #onData = (chunk: Buffer): void => {
    if (!this.#farewell || this.#session?.inFlight) this.#reader.push(chunk)
    this.#pump()
  }

  readonly #onEnd = (): void => {
    this.#peerIsDone = true
    this.#onPeerLeft()
    if (this.#farewell) this.#session?.lose()
    this.#pump()
  }

  readonly #onError = (error: Error): void => {
    this.#port.log.debug({ err: error }, 'net.tcp: a connection failed')
    this.#socket.destroy()
  }

  readonly #onClose = (): void => {
    clearTimeout(this.#timer)
    this.#farewell ??= {}
    this.#socket.destroy()
    this.#onPeerLeft()
    this.#session?.abandon()
    this.#pump()
  }

  readonly #onChange = (): void => {
    if (this.#socket.writable) this.#timer?.refresh()
    this.#pump()
  }

  #expireIn(time: number): void {
    clearTimeout(this.#timer)
    this.#timer = setTimeout(() => {
      if (!this.#socket.writable) this.#socket.destroy()
      else if (!this.#session?.inFlight || this.#peerIsDone) void this.close()
    }, time)
  }

  #fail({ fault, message, code }: FramingError): void {
    this.#port.log.warn({ code, fault, remoteAddress: this.#socket.remoteAddress }, `net.tcp: ${message}`)
    this.#farewell = { record: sizedRecord(RECORD.fault, FAULTS + fault) }
    this.#session?.stopReading()
  }

  get #mayRead(): boolean {
    const session = this.#session
    if (this.#isInHandshake || this.#socket.writableNeedDrain || this.#socket.destroyed) return false
    // A handler that is let finish may wait for the answer to a callback.
    if (this.#farewell) return !this.#farewell.record && session?.takesCalls === false && session.hasRoom
    return session?.hasRoom ?? true
  }

  /** Does all that can be done now. A call that ends at once comes back here, and is seen by the loop. */
  readonly #pump = (): void => {
    if (this.#isPumping) return
    this.#isPumping = true
    try {
      while (this.#step());
    } catch (error) {
      if (!(error instanceof FramingError)) this.#port.log.error({ err: error }, 'net.tcp: a call could not be served')
      this.#fail(error instanceof FramingError ? error : new FramingError('ConnectionDispatchFailed', 'it is closed'))
    }
    this.#isPumping = false
    if (this.#farewell) this.#leave(this.#farewell.record)
    if (this.#isInHandshake) return
    // What comes after the farewell is read and dropped, so that the client is not reset before it has that.
    if (this.#mayRead || this.#socket.writableEnded) this.#socket.resume()
    else this.#socket.pause()
  }

  #step(): boolean {
    if (this.#session?.isOver && !this.#farewell) this.#endSession(this.#session)
    if (!this.#mayRead) return false
    const record = this.#reader.next(this.#session !== undefined)
    if (!record && this.#peerIsDone) {
      this.#farewell = {}
      this.#session?.stopReading()
    }
    if (!record) return false
    if (this.#session) this.#session.take(record)
    else this.#greet(record)
    return true
  }

  #greet(record: FramingRecord): void {
    const { limits } = this.#port
    const step = this.#preamble?.next(record) ?? (this.#preamble = preambleOf(this.#port, record)).next()
    if (!step.done) return step.value ? this.#upgrade() : undefined
    this.#preamble = undefined
    this.#session = new Session(step.value, this.#port, this.#socket, this.#onChange)
    this.#hasEnded = false
    this.#socket.write(Buffer.of(RECORD.preambleAck))
    this.#expireIn(limits.idleTimeout)
  }

  #upgrade(): void {
    // Bytes that came in the clear must not pass for encrypted ones.
    if (this.#reader.hasBytes) throw new FramingError('UpgradeInvalid', 'the client did not wait for the upgrade')
    const plain = this.#socket.off('data', this.#onData).off('drain', this.#pump).off('end', this.#onEnd)
    plain.write(Buffer.of(RECORD.upgradeResponse))
    this.#isInHandshake = true
    this.#port.upgradeToTls?.(plain, (secure) => {
      this.#isInHandshake = false
      this.#socket = secure.on('error', this.#onError).on('close', this.#onClose)
      this.#listen(secure)
      this.#pump()
    })
  }

  #sendEnd(): void {
    this.#finished = this.#session?.finish() ?? this.#finished
    if (this.#session && !this.#hasEnded && this.#socket.writable) this.#socket.write(Buffer.of(RECORD.end))
    this.#hasEnded = true
  }

  #endSession({ isEnded }: Session): void {
    this.#sendEnd()
    if (!isEnded) return
    this.#session = undefined
    // WCF would go on in the clear, and Node cannot take TLS off a socket. The client opens another.
    if (this.#socket instanceof TLSSocket) this.#farewell = {}
  }

  #leave(last: Buffer | undefined): void {
    const socket = this.#socket
    if (this.#session?.inFlight) return
    this.#finished = this.#session?.finish() ?? this.#finished
    if (this.#isInHandshake) socket.destroy()
    if (socket.destroyed) return this.#onGone?.(this.#finished)
    if (socket.writableEnded) return
    if (last) socket.write(last)
    else this.#sendEnd()
    this.#expireIn(LAST_WRITES)
    socket.end(() => socket.destroyed || this.#expireIn(LINGER))
  }
}
