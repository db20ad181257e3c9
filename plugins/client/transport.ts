// One HTTP exchange, within the call's time and size bounds.
import { once } from 'node:events'
import { ServiceError } from './errors.js'
import { DEFAULT_REPLY_SIZE, type CallOptions, type ClientOptions } from './options.js'

export interface Outgoing {
  method: string
  url: string
  headers: Record<string, string>
  body?: string | Uint8Array
}

export interface Incoming {
  status: number
  headers: Headers
  body: Buffer
}

async function bodyOf(response: Response, limit: number): Promise<Buffer> {
  const chunks: Uint8Array[] = []
  let size = 0
  // Leaving the loop early cancels the download.
  for await (const chunk of (response.body ?? []) as AsyncIterable<Uint8Array>) {
    if ((size += chunk.length) > limit) {
      throw new ServiceError(`the reply is larger than maxReplySize, ${limit} bytes`, {
        status: response.status,
        code: 'FST_FMT_REPLY_TOO_LARGE',
      })
    }
    chunks.push(chunk)
  }
  return Buffer.concat(chunks, size)
}

export async function exchange(
  { method, url, body, ...outgoing }: Outgoing,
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
    const aborted = once(controller.signal, 'abort').then(() => Promise.reject(controller.signal.reason as Error))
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
