// A plugin cannot set `rewriteUrl`. But the router derives a request's constraints before it reads the request's URL.
import type { IncomingMessage } from 'node:http'
import type { FastifyInstance } from 'fastify'

const NAME = 'rewritten'

/** The constraints of a route that only a rewritten URL reaches. */
export const REWRITTEN = { [NAME]: 'yes' }

/** Has the router look up the URL that `rewrite` gives, if it gives one. An app can have one such function. */
export function rewriteUrls(
  instance: FastifyInstance,
  rewrite: (request: IncomingMessage) => string | undefined,
): void {
  instance.addConstraintStrategy({
    name: NAME,
    storage() {
      let routes: unknown = null
      return { get: () => routes as never, set: (_value, given) => void (routes = given) }
    },
    deriveConstraint(request) {
      const url = rewrite(request)
      if (url === undefined) return undefined
      request.url = url
      return REWRITTEN[NAME]
    },
  })
}
