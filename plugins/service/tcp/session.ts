// The calls between one preamble and its end.
import { STATUS_CODES } from 'node:http'
import type { Socket } from 'node:net'
import type { Marked } from '../../soap/encodings/encodings.js'
import { SessionCodec } from '../../soap/framing/codec.js'
import { FramingError, RECORD, outOfPlace, type FramingRecord } from '../../soap/framing/records.js'
import type { Call } from '../call.js'
import { faultMessage } from '../soap/answer.js'
import type { Port, Preamble } from './preamble.js'
import { CallResponse } from './response.js'

/** Hands each envelope to its operation, and writes the answers as they come. */
export class Session {
  /** The calls whose answers are due, or whose one-way handlers still run. */
  inFlight = 0
  /** The client has sent its End record. */
  isEnded = false
  #count = 0
  readonly #terms: Preamble
  readonly #port: Port
  readonly #socket: Socket
  readonly #codec: SessionCodec
  readonly #responses: CallResponse[] = []
  readonly #onSettled: () => void

  /** `onSettled` is called each time that a call is over. */
  constructor(terms: Preamble, port: Port, socket: Socket, onSettled: () => void) {
    this.#terms = terms
    this.#port = port
    this.#socket = socket
    this.#codec = new SessionCodec(terms.encoding, port.limits)
    this.#onSettled = onSettled
  }

  /** No more calls will come, and none is in flight. */
  get isOver(): boolean {
    return this.inFlight === 0 && (this.isEnded || (this.#terms.isStreamed && this.#count > 0))
  }

  /** Takes a record, or throws if it ends the connection. */
  take({ type, data }: FramingRecord): void {
    if (type === RECORD.end) return void (this.isEnded = true)
    if (type !== this.#envelopeType || (this.#terms.isStreamed && this.#count > 0)) throw outOfPlace(type)
    this.#count++
    this.#serve(data)
    if (!this.#codec.isBroken) return
    const reason = `the session's dictionary is not valid, or has over ${this.#port.limits.maxDictionarySize} bytes`
    throw new FramingError('MaxMessageSizeExceededFault', reason)
  }

  /** The connection is gone. */
  abandon(): void {
    for (const response of [...this.#responses]) response.abandon()
  }

  get #envelopeType(): number {
    return this.#terms.isStreamed ? RECORD.unsizedEnvelope : RECORD.sizedEnvelope
  }

  #serve(bytes: Buffer): void {
    const { site, host, path, isStreamed } = this.#terms
    const codec = this.#codec
    const call = site.newCall(codec.version, 'binary')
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
      // A one-way handler starts only after its answer.
      if (call.isOneWay) queueMicrotask(() => void Promise.resolve(call.running).then(this.#settle))
      else this.#settle()
    })
    this.inFlight++
    this.#responses.push(response)
    const { instance } = site
    site.serve(
      call,
      { unpack: () => codec.decode(bytes), action: '', isOurs: this.#isOurs, isSession: !isStreamed },
      {
        headers: { host },
        socket: this.#socket,
        httpVersion: '1.1',
        url: path,
        prefix: instance.prefix.replace(/\/$/, ''),
        bytes,
      },
      response,
    )
  }

  readonly #isOurs = (key: string): boolean => this.#port.sites.get(key) === this.#terms.site

  readonly #uncork = (): void => this.#socket.uncork()

  readonly #settle = (): void => {
    this.inFlight--
    this.#onSettled()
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
