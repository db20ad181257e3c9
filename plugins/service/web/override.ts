// An operation whose method Node refuses is a POST route that only a request with the override header reaches.
import type { FastifyInstance } from 'fastify'
import { METHOD_OVERRIDE, type Operation } from '../../../schemas/contract/service/operation.js'

const NAME = 'methodOverride'

/** The constraints of an operation's route. */
export function constraintsOf({ web }: Operation): Record<string, string> {
  return web?.override ? { [NAME]: web.override } : {}
}

/** Teaches the app's router the header, once. */
export function addOverrides(instance: FastifyInstance): void {
  if (instance.hasConstraintStrategy(NAME)) return
  instance.addConstraintStrategy({
    name: NAME,
    storage() {
      const routes = new Map<unknown, never>()
      return {
        get: (method) => routes.get(method) ?? null,
        set: (method, route) => void routes.set(method, route as never),
      }
    },
    deriveConstraint: ({ headers }) => headers[METHOD_OVERRIDE]?.toString().toUpperCase(),
  })
}
