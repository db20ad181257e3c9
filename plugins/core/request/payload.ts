// Collects a request's bytes, with Fastify's limits and errors. Its own `parseAs` would read a body before we can
// refuse its type, and would copy one that came in a single chunk.
import type { Readable } from 'node:stream'
import { errorCodes } from 'fastify'

/** A `preParsing` hook that decompresses says here how much it was sent. */
export type RequestStream = Readable & { receivedEncodedLength?: number }

// A client may send a byte at a time, and each chunk costs far more memory than that.
const MOST_CHUNKS = 256

/** Calls `done` once, with the whole body or with a 4xx. */
export function collectPayload(
  payload: RequestStream,
  contentLength: string | undefined,
  limit: number,
  done: (error: Error | null, body?: Buffer) => void,
): void {
  const announced = Number(contentLength)
  if (announced > limit) return done(new errorCodes.FST_ERR_CTP_BODY_TOO_LARGE())
  const chunks: Buffer[] = []
  let joined = 0
  let length = 0

  function finish(error: Error | null, body?: Buffer): void {
    payload.off('data', onData).off('end', onEnd).off('error', onError)
    done(error, body)
  }

  function onData(given: Buffer | string): void {
    const chunk = typeof given === 'string' ? Buffer.from(given) : given
    length += chunk.length
    if (length > limit || (payload.receivedEncodedLength ?? 0) > limit)
      return finish(new errorCodes.FST_ERR_CTP_BODY_TOO_LARGE())
    if (chunks.push(chunk) - joined >= MOST_CHUNKS) joined = chunks.push(Buffer.concat(chunks.splice(joined)))
  }

  function onEnd(): void {
    if (!Number.isNaN(announced) && (payload.receivedEncodedLength || length) !== announced)
      return finish(new errorCodes.FST_ERR_CTP_INVALID_CONTENT_LENGTH())
    const [first] = chunks
    finish(null, chunks.length === 1 && Buffer.isBuffer(first) ? first : Buffer.concat(chunks, length))
  }

  function onError(error: Error & { statusCode?: number }): void {
    if (typeof error.statusCode !== 'number' || !(error.statusCode >= 400)) error.statusCode = 400
    finish(error)
  }

  payload.on('data', onData).on('end', onEnd).on('error', onError).resume()
}
