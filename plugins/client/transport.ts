// One exchange, within the call's time and size bounds.
import { platform } from '#platform'
import { isAsyncIterable } from '../../schemas/values/objects.js'
import { collect } from '../formats/collect.js'
import { ServiceError } from './errors.js'
import { DEFAULT_REPLY_SIZE, type CallOptions, type ClientOptions } from './options.js'

/** Bytes, whole or as they come. */
export type Source = Uint8Array | AsyncIterable<Uint8Array>

/** A request that is ready to be sent. */
export interface Outgoing {
  method: string
  url: string
  headers: Record<string, string>
  body?: string | Source
  /** The body of a successful reply is not read, but given as a stream. */
  wantsStream?: boolean
  /** The body may hold credentials. `fetch` would send it on to any origin after a redirect. */
  isConfidential?: boolean
  /** The request's body and its reply's as text, where their bytes may be in another encoding. */
  shown?: { request(): string; reply(incoming: Incoming): string }
  /** Is called when the exchange is over, with the reply if there is one. */
  onSettled?: (incoming?: Incoming) => void
  /** Sends it by another transport than HTTP. */
  send?: (signal: AbortSignal) => Promise<Incoming>
}

/** A reply with its whole body. */
export interface Incoming {
  status: number
  headers: Headers
  body: Uint8Array
  /** Where it came from, after any redirects. */
  url?: string
  /** In place of the body, if it was asked for. */
  stream?: ReadableStream<Uint8Array>
}

/** A reply that has not come by HTTP, and so has no headers. */
export const incomingOf = (status: number, body: Uint8Array = new Uint8Array()): Incoming => ({
  status,
  headers: new Headers(),
  body,
})

/** Not every browser's streams can be iterated. Leaving early cancels the download. */
async function* chunksOf(
  stream: ReadableStream<Uint8Array> | AsyncIterable<Uint8Array>,
): AsyncIterable<Uint8Array, void> {
  if (Symbol.asyncIterator in stream) return yield* stream as AsyncIterable<Uint8Array, void>
  const reader = (stream as ReadableStream<Uint8Array>).getReader()
  try {
    for (let step = await reader.read(); !step.done; step = await reader.read()) yield step.value
  } finally {
    await reader.cancel()
  }
}

/** The first bytes of a reply as text, to judge it by or to quote. */
export const startOf = ({ body }: Incoming, length: number): string => platform.toText(body.subarray(0, length), 'utf8')

function checkSize(size: number, limit: number, status: number): void {
  if (size <= limit) return
  throw new ServiceError(`the reply is larger than maxReplySize, ${limit} bytes`, {
    status,
    code: 'FST_FMT_REPLY_TOO_LARGE',
  })
}

const bodyOf = ({ body, status }: Response, limit: number): Promise<Uint8Array> =>
  collect(body ? chunksOf(body) : [], (size) => checkSize(size, limit, status))

/** A streamed reply's chunks. The call's signals still hold, and `maxReplySize` does if it is set. */
export function chunksWithin(
  { stream = new Blob([]).stream(), status }: Incoming,
  client: ClientOptions,
  call: CallOptions = {},
): AsyncIterableIterator<Uint8Array> {
  const reader = stream.getReader()
  const signals = [client.signal, call.signal].filter((signal) => signal !== undefined)
  const close = (): void => {
    for (const signal of signals) signal.removeEventListener('abort', close)
    reader.cancel().catch(() => undefined)
  }
  for (const signal of signals) signal.addEventListener('abort', close)
  let size = 0
  const chunks: AsyncIterableIterator<Uint8Array> = {
    [Symbol.asyncIterator]: () => chunks,
    async next() {
      const { done, value } = await reader.read()
      for (const signal of signals) signal.throwIfAborted()
      if (done) return (close(), { done, value: undefined })
      checkSize((size += value.length), client.maxReplySize ?? Infinity, status)
      return { value }
    },
    return: () => Promise.resolve((close(), { done: true, value: undefined })),
  }
  return chunks
}

const REDIRECTS = new Set([301, 302, 303, 307, 308])
/** As many as `fetch` follows. */
const MOST_REDIRECTS = 20

/** The same origin, or the same host after an upgrade to HTTPS. */
const isSameServer = (from: URL, to: URL): boolean =>
  to.origin === from.origin || to.origin === from.origin.replace(/^http:/, 'https:')

/** Follows only a redirect that sends the same request to the same server. */
async function fetchConfidential(send: typeof fetch, first: string, init: RequestInit): Promise<Response> {
  for (let [url, count] = [first, 0]; ; count++) {
    const response = await send(url, { ...init, redirect: 'manual' })
    const { status } = response
    const location = response.headers.get('location')
    if (!REDIRECTS.has(status) || location === null) return response
    await response.body?.cancel()
    const next = URL.canParse(url) && URL.canParse(location, url) ? new URL(location, url) : undefined
    if (!next || status < 307 || count === MOST_REDIRECTS || !isSameServer(new URL(url), next)) {
      const message = `a call with credentials does not follow the redirect to ${next?.origin ?? 'another address'}`
      throw new ServiceError(`${message}; set baseUrl to the new address`, { status, code: 'FST_FMT_REDIRECT' })
    }
    url = next.origin + next.pathname + next.search
  }
}

/** Sends a request of a call, and gives its reply. */
export type Sender = (outgoing: Outgoing, call: CallOptions) => Promise<Incoming>

/** A request's HTTP headers, with those of the client and of the call. */
export function headersOf(outgoing: Pick<Outgoing, 'headers'>, client: ClientOptions, call: CallOptions): Headers {
  const headers = new Headers(outgoing.headers)
  for (const given of [client.headers, call.headers])
    new Headers(given).forEach((value, name) => headers.set(name, value))
  return headers
}

/** Sends a request and reads its reply, within the call's timeout and size limit. */
export async function exchange(
  { method, url, body, send, isConfidential, wantsStream, ...outgoing }: Outgoing,
  client: ClientOptions,
  call: CallOptions,
): Promise<Incoming> {
  const headers = headersOf(outgoing, client, call)
  const controller = new AbortController()
  const signals = [client.signal, call.signal].filter((signal) => signal !== undefined)
  const abort = (): void => controller.abort(signals.find((signal) => signal.aborted)?.reason)
  for (const signal of signals) signal.throwIfAborted()
  for (const signal of signals) signal.addEventListener('abort', abort)
  const timeout = call.timeout ?? client.timeout
  const expire = (): void =>
    controller.abort(new DOMException(`no whole reply within the timeout of ${timeout} ms`, 'TimeoutError'))
  const timer = timeout === undefined ? undefined : setTimeout(expire, timeout)
  try {
    // An injected fetch may not heed the signal.
    const aborted = new Promise<never>((_, reject) =>
      controller.signal.addEventListener('abort', () => reject(controller.signal.reason as Error)),
    )
    if (send) return await Promise.race([send(controller.signal), aborted])
    const [fetcher, init] = [client.fetch ?? fetch, { method, headers, body, signal: controller.signal } as RequestInit]
    if (isAsyncIterable(body)) init.duplex = 'half'
    const response = await Promise.race([
      isConfidential ? fetchConfidential(fetcher, url, init) : fetcher(url, init),
      aborted,
    ])
    const head = { status: response.status, headers: response.headers, url: response.url }
    ;(call.onHeaders ?? client.onHeaders)?.(head.headers, head.status)
    if (wantsStream && response.ok && response.body) return { ...head, body: new Uint8Array(), stream: response.body }
    return { ...head, body: await bodyOf(response, client.maxReplySize ?? DEFAULT_REPLY_SIZE) }
  } finally {
    clearTimeout(timer)
    for (const signal of signals) signal.removeEventListener('abort', abort)
  }
}
