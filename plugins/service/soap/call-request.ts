// The request that a call is routed as. To hooks it is a request for the operation's own route.
import type { IncomingHttpHeaders, IncomingMessage } from 'node:http'
import { Readable } from 'node:stream'
import type { FastifyContentTypeParser, FastifyInstance, FastifyRequest } from 'fastify'
import { errorCodes } from 'fastify'
import { callOf, kCall, type Call } from '../call.js'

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
  headers: IncomingHttpHeaders
}

/** The Content-Type of such a request. Its body has been read already. */
export const CALL_TYPE = 'application/x-soap-call'

/** Stands for Node's request. */
export class CallRequest extends Readable {
  readonly [kCall]: Call
  readonly method: string
  readonly headers: IncomingHttpHeaders
  readonly socket: Origin['socket']
  readonly httpVersion: string
  readonly complete = true
  readonly aborted = false
  /** The destination's query, until the request has been given it. */
  pendingQuery: unknown
  readonly #origin: Origin
  #isRewriting = false
  #isRouted = false
  #url: string
  #originalUrl: string

  constructor(call: Call, origin: Origin, destination: Destination) {
    super()
    this[kCall] = call
    this.#origin = origin
    this.#url = this.#originalUrl = destination.url
    ;({ method: this.method, headers: this.headers, query: this.pendingQuery } = destination)
    ;({ socket: this.socket, httpVersion: this.httpVersion } = origin)
  }

  // Under `rewriteUrl`, Fastify sets `originalUrl` and then `url`. The app's function has rewritten the endpoint's URL
  // already, so it is shown that URL again, and its result is dropped.
  get url(): string {
    return this.#isRewriting ? this.#origin.url : this.#url
  }

  set url(url: string) {
    if (this.#isRewriting) this.#isRewriting = false
    else this.#url = url
  }

  get originalUrl(): string {
    return this.#originalUrl
  }

  set originalUrl(url: string) {
    if (this.#isRouted) this.#originalUrl = url
    else this.#isRewriting = true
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

  /** Gives Fastify's request the query. From now on the URL can be changed as any request's can. */
  attach(request: FastifyRequest): void {
    this.#isRouted = true
    request.query = this.pendingQuery ?? request.query
    this.pendingQuery = undefined
  }

  override _read(): void {
    this.push(this.#origin.bytes)
    this.push(null)
  }
}

const kCreated = Symbol('fastify-formats.created')

/**
 * Registers routes in a child scope, in which a call's request has its query before the first hook of any scope runs.
 * Fastify has no hook that early. But it assigns a scope's decorators when it creates a request, and the parent scope
 * has a setter for this one.
 */
export function registerCallRoutes(instance: FastifyInstance, addRoutes: (scope: FastifyInstance) => void): void {
  instance.decorateRequest(kCreated, {
    getter: () => null,
    setter(this: FastifyRequest) {
      if (this.raw instanceof CallRequest) this.raw.attach(this)
    },
  })
  void instance.register((scope, _options, done) => {
    try {
      addRoutes(scope.decorateRequest(kCreated, null))
    } catch (error) {
      return done(error as Error)
    }
    done()
  })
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
