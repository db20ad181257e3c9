// A request's bytes as they come, with Fastify's limits and errors.
import { errorCodes, type FastifyRequest } from 'fastify'
import { coded } from '../../formats/errors.js'
import type { RequestStream } from './payload.js'

type Step = IteratorResult<Uint8Array, undefined>

const Incomplete = coded('INCOMPLETE_BODY', 400)
/** For this many milliseconds after the reply, the rest of a body is discarded. Then the connection is closed. */
const LINGER = 2000

/** Nothing is read before the first `next`, and nothing between two calls of it. */
export class RequestChunks implements AsyncIterableIterator<Uint8Array> {
  readonly #request: FastifyRequest
  readonly #payload: RequestStream
  readonly #announced: number
  #length = 0
  #hasEnded = false
  #error?: Error
  #wake?: () => void

  /** Throws if the Content-Length is beyond `bodyLimit`. */
  constructor(request: FastifyRequest, payload: RequestStream) {
    this.#request = request
    this.#payload = payload
    this.#announced = Number(request.headers['content-length'])
    if (this.#announced > request.routeOptions.bodyLimit) throw new errorCodes.FST_ERR_CTP_BODY_TOO_LARGE()
    payload.on('error', (error: Error & { statusCode?: number }) => {
      if (!(Number(error.statusCode) >= 400)) error.statusCode = 400
      this.#fail(error)
    })
    payload.once('end', () => ((this.#hasEnded = true), this.#wake?.()))
    payload.once('close', () => this.#fail(new Incomplete('body was cut before its end')))
  }

  [Symbol.asyncIterator](): this {
    return this
  }

  async next(): Promise<Step> {
    const payload = this.#payload
    if (!this.#wake && !this.#error) payload.on('readable', this.#onReadable)
    this.#wake ??= () => {}
    for (;;) {
      if (this.#error) throw this.#error
      const chunk = payload.read() as Buffer | string | null
      if (chunk !== null) return { value: this.#counted(typeof chunk === 'string' ? Buffer.from(chunk) : chunk) }
      if (this.#hasEnded) break
      await new Promise<void>((resolve) => (this.#wake = resolve))
    }
    if (!Number.isNaN(this.#announced) && (payload.receivedEncodedLength || this.#length) !== this.#announced)
      throw new errorCodes.FST_ERR_CTP_INVALID_CONTENT_LENGTH()
    return { done: true, value: undefined }
  }

  /** The stream is not destroyed, since the reply needs its connection. */
  return(): Promise<Step> {
    this.#fail(new Incomplete('body was not read to its end'))
    return Promise.resolve({ done: true, value: undefined })
  }

  /** The reply has been sent, or the client has left. */
  close(): void {
    this.#fail(new Incomplete('body was cut, or the reply was sent, before the body was read to its end'))
    const { raw } = this.#request
    if (raw.readableEnded || raw.destroyed) return
    // A client that is still sending could lose the reply if the connection were closed at once.
    const timer = setTimeout(() => raw.destroy(), LINGER).unref()
    raw.once('close', () => clearTimeout(timer)).once('end', () => clearTimeout(timer))
  }

  readonly #onReadable = (): void => this.#wake?.()

  #counted(chunk: Buffer): Buffer {
    const size = Math.max((this.#length += chunk.length), this.#payload.receivedEncodedLength ?? 0)
    if (size > this.#request.routeOptions.bodyLimit) throw new errorCodes.FST_ERR_CTP_BODY_TOO_LARGE()
    return chunk
  }

  #fail(error: Error): void {
    if (this.#error || (this.#hasEnded && this.#wake)) return
    this.#error = error
    this.#wake?.()
    const [payload, { raw }] = [this.#payload, this.#request]
    payload.off('readable', this.#onReadable)
    // What a hook has put between, such as a decompression, need not work on the rest.
    if (payload !== raw) {
      raw.unpipe()
      payload.destroy()
    }
    // A listener of `readable` keeps the stream paused until the next tick.
    process.nextTick(() => raw.resume())
  }
}
