// The request that a call is routed as. To hooks it is a request for the operation's own route.
import type { IncomingHttpHeaders, IncomingMessage } from 'node:http'
import { Readable } from 'node:stream'
import type { FastifyContentTypeParser, FastifyInstance, RouteOptions } from 'fastify'
import { errorCodes } from 'fastify'
import { callOf, kCall, type Call } from './call.js'

/** Where a call came from, as its transport tells it. */
export interface Origin extends Pick<IncomingMessage, 'socket' | 'httpVersion'> {
  headers: IncomingHttpHeaders
  /** The URL that the client named. */
  url: string
  /** The prefix of the service's routes as this call has it, since it may have parameters. */
  prefix: string
  /** The message. It is the request's stream, for hooks that check a signature. */
  bytes: Uint8Array
}

/** Where a call is routed to. */
export interface Destination {
  method: string
  /** With the parameters that the web form has in its query string. Only the router sees it. */
  routed: string
  /** Without them. */
  shown: string
  headers: IncomingHttpHeaders
}

/** The Content-Type of such a request. Its body has been read already. */
export const CALL_TYPE = 'application/x-soap-call'

/** Stands for Node's request. Its URL has the parameters only until it is routed, so that none of them is logged. */
export class CallRequest extends Readable {
  readonly [kCall]: Call
  readonly method: string
  readonly headers: IncomingHttpHeaders
  readonly socket: Origin['socket']
  readonly httpVersion: string
  readonly complete = true
  readonly aborted = false
  readonly #origin: Origin
  readonly #destination: Destination
  #stage: 'routing' | 'rewriting' | 'routed' = 'routing'
  #url: string
  #originalUrl: string

  constructor(call: Call, origin: Origin, destination: Destination) {
    super()
    this[kCall] = call
    this.#origin = origin
    this.#destination = destination
    this.#url = this.#originalUrl = destination.shown
    ;({ method: this.method, headers: this.headers } = destination)
    ;({ socket: this.socket, httpVersion: this.httpVersion } = origin)
  }

  // Under `rewriteUrl`, Fastify sets `originalUrl` and then `url`. The app's function has had its say on the
  // endpoint's URL, so it is shown that again, and its result is dropped.
  get url(): string {
    return this.#stage === 'routed'
      ? this.#url
      : this.#stage === 'routing'
        ? this.#destination.routed
        : this.#origin.url
  }

  set url(url: string) {
    if (this.#stage === 'routed') this.#url = url
    else this.#stage = 'routing'
  }

  get originalUrl(): string {
    return this.#originalUrl
  }

  set originalUrl(url: string) {
    if (this.#stage === 'routed') this.#originalUrl = url
    else this.#stage = 'rewriting'
  }

  get httpVersionMajor(): number {
    return Number(this.httpVersion[0])
  }

  get connection(): Origin['socket'] {
    return this.socket
  }

  get rawHeaders(): string[] {
    return Object.entries(this.headers).flatMap(([name, values = []]) =>
      [values].flat().flatMap((value) => [name, value]),
    )
  }

  /** From now on the URL is the one to show. */
  settle(): void {
    this.#stage = 'routed'
  }

  override _read(): void {
    this.push(this.#origin.bytes)
    this.push(null)
  }
}

type LoggerFactory = NonNullable<RouteOptions['childLoggerFactory']>

/** A route's `childLoggerFactory` that settles a call's URL. Fastify calls it after routing, and before it logs. */
export function settling(instance: FastifyInstance, own?: LoggerFactory): LoggerFactory {
  return function (logger, bindings, options, raw) {
    if (raw instanceof CallRequest) raw.settle()
    return (own ?? instance.childLoggerFactory).call(this, logger, bindings, options, raw)
  }
}

/** The parser of `CALL_TYPE`. It leaves the body as it is, and waits for any hook that reads the stream. */
export const callParser: FastifyContentTypeParser = (request, payload, done) => {
  if (!callOf(request)) return done(new errorCodes.FST_ERR_CTP_INVALID_MEDIA_TYPE())
  if (payload === request.raw && payload.readableFlowing === null) return done(null, request.body)
  // A reader that meets its limit leaves the stream paused.
  payload
    .on('pause', () => payload.resume())
    .once('error', done)
    .once('end', () => done(null, request.body))
    .resume()
}
