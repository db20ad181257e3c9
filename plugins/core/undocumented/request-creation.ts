// Fastify has no hook before `onRequest`. But it assigns a scope's decorators when it creates a request, so a setter in
// the parent scope runs at that time.
import type { FastifyInstance, FastifyRequest } from 'fastify'

const kCreated = Symbol('fastify-formats.created')

/** Registers routes in a child scope, and calls `onCreated` for each of their requests before any hook runs. */
export function registerWithCreationHook(
  instance: FastifyInstance,
  addRoutes: (scope: FastifyInstance) => void,
  onCreated: (request: FastifyRequest) => void,
): void {
  instance.decorateRequest(kCreated, {
    getter: () => null,
    setter(this: FastifyRequest) {
      onCreated(this)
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
