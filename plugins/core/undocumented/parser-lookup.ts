// Fastify reads the Content-Type once after the `preParsing` hooks, to find a parser.
import type { FastifyRequest } from 'fastify'
import { essenceOf } from '../../formats/media-type.js'

/** A Content-Type parameter that no client can know. */
export const BYPASS_PARAMETER = `pass-${crypto.randomUUID()}`

/** Runs `parse`, in which only Fastify's search for a parser sees that parameter in the Content-Type. */
export function withBypassParameter(request: FastifyRequest, parse: () => void): void {
  const { headers } = request.raw
  const type = headers['content-type'] ?? ''
  // Once a hook has read `request.mediaType`, Fastify keeps the parsed header under a symbol.
  for (const key of Object.getOwnPropertySymbols(request))
    if ((Reflect.get(request, key) as { mediaType?: unknown } | null)?.mediaType === essenceOf(type))
      Reflect.set(request, key, undefined)
  const restore = (): unknown => Object.defineProperty(headers, 'content-type', { value: type, writable: true })
  Object.defineProperty(headers, 'content-type', { get: () => (restore(), `${type}; ${BYPASS_PARAMETER}=1`) })
  try {
    parse()
  } finally {
    if (Object.getOwnPropertyDescriptor(headers, 'content-type')?.writable === undefined) restore()
  }
}
