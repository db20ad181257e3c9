// With `node --import`, makes `fastify` the oldest version that the package supports.
import { register } from 'node:module'
import { isMainThread } from 'node:worker_threads'

export const resolve = (name, context, next) => next(name === 'fastify' ? 'fastify-oldest' : name, context)

if (isMainThread) register(import.meta.url)
