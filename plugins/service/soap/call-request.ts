// The request that a call is routed as. To hooks it is a request for the operation's own route.
import type { IncomingHttpHeaders, IncomingMessage } from 'node:http'
import type { FastifyContentTypeParser, FastifyRequest } from 'fastify'
import { errorCodes } from 'fastify'
import { RoutedRequest } from '../../core/undocumented/routed-request.js'
import { callOf, kCall, type Call } from '../call.js'
import { kMatch, type Match } from '../web/templates/router.js'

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
  /** It has none of the parameters that the web form has in its query string. App code may log a URL. */
  url: string
  /** What `request.query` would be on the web, if the operation has such parameters. */
  query?: unknown
  /** The route of an operation with a template. */
  match?: Match
  headers: IncomingHttpHeaders
}

/** The Content-Type of such a request. Its body has been read already. */
export const CALL_TYPE = 'application/x-soap-call'

/** Stands for Node's request. */
export class CallRequest extends RoutedRequest {
  readonly [kCall]: Call
  readonly [kMatch]?: Match
  readonly method: string
  readonly headers: IncomingHttpHeaders
  readonly socket: Origin['socket']
  readonly httpVersion: string
  readonly complete = true
  readonly aborted = false
  /** The destination's query, until the request has been given it. */
  pendingQuery: unknown
  readonly #origin: Origin

  constructor(call: Call, origin: Origin, destination: Destination) {
    super(destination.url, origin.url)
    this[kCall] = call
    this[kMatch] = destination.match
    this.#origin = origin
    ;({ method: this.method, headers: this.headers, query: this.pendingQuery } = destination)
    ;({ socket: this.socket, httpVersion: this.httpVersion } = origin)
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

  /** Gives Fastify's request the query. */
  attach(request: FastifyRequest): void {
    this.markRouted()
    request.query = this.pendingQuery ?? request.query
    this.pendingQuery = undefined
  }

  override _read(): void {
    this.push(this.#origin.bytes)
    this.push(null)
  }
}

/** Gives a call's new request its query, before any hook sees it. */
export function attachCall(request: FastifyRequest): void {
  if (request.raw instanceof CallRequest) request.raw.attach(request)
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
