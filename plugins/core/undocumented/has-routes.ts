// Fastify has no list of routes. `printRoutes()` has a slash only if there is a route.
import type { FastifyInstance } from 'fastify'

/** Whether the app has any route. */
export const hasRoutes = (instance: FastifyInstance): boolean => instance.printRoutes().includes('/')
