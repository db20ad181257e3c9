// One exchange, within the call's time and size bounds.
import { platform } from '#platform'
import { ServiceError } from './errors.js'
import { DEFAULT_REPLY_SIZE, type CallOptions, type ClientOptions } from './options.js'

export interface Outgoing {
  method: string
  url: string
  headers: Record<string, string>
  body?: string | Uint8Array
  /** Sends it by another transport than HTTP. */
  send?: (signal: AbortSignal) => Promise<Incoming>
}

export interface Incoming {
  status: number
  headers: Headers
  body: Uint8Array
}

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

/** A whole stream's bytes. `check` is told the size so far. */
export async function collect(
  stream: AsyncIterable<Uint8Array | string> | Uint8Array[],
  check?: (size: number) => void,
): Promise<Uint8Array> {
  const chunks: Uint8Array[] = []
  let size = 0
  for await (const given of stream) {
    const chunk = typeof given === 'string' ? platform.toBytes(given, 'utf8') : given
    size += chunk.length
    check?.(size)
    chunks.push(chunk)
  }
  const whole = new Uint8Array(size)
  chunks.reduce((at, chunk) => (whole.set(chunk, at), at + chunk.length), 0)
  return whole
}

/** The first bytes of a reply as text, to judge it by or to quote. */
export const startOf = ({ body }: Incoming, length: number): string => platform.toText(body.subarray(0, length), 'utf8')

function bodyOf({ body, status }: Response, limit: number): Promise<Uint8Array> {
  return collect(body ? chunksOf(body) : [], (size) => {
    if (size <= limit) return
    const message = `the reply is larger than maxReplySize, ${limit} bytes`
    throw new ServiceError(message, { status, code: 'FST_FMT_REPLY_TOO_LARGE' })
  })
}

export async function exchange(
  { method, url, body, send, ...outgoing }: Outgoing,
  client: ClientOptions,
  call: CallOptions,
): Promise<Incoming> {
  const headers = new Headers(outgoing.headers)
  for (const given of [client.headers, call.headers])
    new Headers(given).forEach((value, name) => headers.set(name, value))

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
    const response = await Promise.race([
      (client.fetch ?? fetch)(url, { method, headers, body, signal: controller.signal }),
      aborted,
    ])
    return {
      status: response.status,
      headers: response.headers,
      body: await bodyOf(response, client.maxReplySize ?? DEFAULT_REPLY_SIZE),
    }
  } finally {
    clearTimeout(timer)
    for (const signal of signals) signal.removeEventListener('abort', abort)
  }
}
