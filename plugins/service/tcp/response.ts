import { ServerResponse, type IncomingMessage } from 'node:http'
import type { Socket } from 'node:net'

// All that Node's constructor asks of a request.
const REQUEST = { method: 'POST', httpVersionMajor: 1, httpVersionMinor: 1 } as IncomingMessage

/** Stands for Node's response to a call that did not come by HTTP. It keeps headers for hooks, and sends none. */
export class CallResponse extends ServerResponse {
  readonly #deliver: (status: number, body: string) => void
  #body = ''
  #hasHead = false

  /** `deliver` is called once, when the answer is whole or has been given up. */
  constructor(socket: Socket, deliver: (status: number, body: string) => void) {
    super(REQUEST)
    this.#deliver = deliver
    ;(this as { socket: Socket }).socket = socket
  }

  static {
    // Node's types have it as a field.
    Object.defineProperty(this.prototype, 'headersSent', {
      get(this: CallResponse) {
        return this.#hasHead
      },
    })
  }

  override writeHead(status: number): this {
    this.statusCode = status
    this.#hasHead = true
    return this
  }

  override flushHeaders(): void {
    this.#hasHead = true
  }

  // The socket is the whole session's, so nothing of HTTP's may be written to it or done to it.
  override writeEarlyHints(_hints: unknown, callback?: () => void): void {
    callback?.()
  }

  override writeContinue(): void {}

  override writeProcessing(): void {}

  override setTimeout(): this {
    return this
  }

  override write(chunk: unknown, ...rest: unknown[]): boolean {
    if (typeof chunk === 'string') this.#body += chunk
    else if (chunk instanceof Uint8Array) this.#body += Buffer.from(chunk).toString()
    const callback = [chunk, ...rest].find((each) => typeof each === 'function')
    if (callback) process.nextTick(callback)
    return (this.#hasHead = true)
  }

  override end(chunk?: unknown, ...rest: unknown[]): this {
    if (this.finished) return this
    this.write(chunk, ...rest)
    this.finished = true
    this.#deliver(this.statusCode, this.#body)
    process.nextTick(() => this.#close('finish'))
    return this
  }

  override destroy(): this {
    if (!this.finished) this.#deliver(500, '')
    this.finished = true
    this.abandon()
    return this
  }

  /** Tells the handler that nobody waits for the answer. */
  abandon(): void {
    this.#close()
  }

  #close(before?: 'finish'): void {
    if (this.destroyed) return
    if (before) this.emit(before)
    this.destroyed = true
    this.emit('close')
  }
}
