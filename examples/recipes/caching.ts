// Conditional GET with a tag for each representation, and Cache-Control per route.
import etag from '@fastify/etag'
import { Type } from '@sinclair/typebox'
import Fastify, { type FastifyInstance, type onSendAsyncHookHandler } from 'fastify'
import formats from 'fastify-formats'

function cacheFor(seconds: number): onSendAsyncHookHandler {
  return async (_request, reply, payload) => {
    if (reply.statusCode < 400) reply.header('cache-control', `public, max-age=${seconds}`)
    return payload
  }
}

export async function buildApp(): Promise<FastifyInstance> {
  const app = Fastify()
  await app.register(formats)
  // After the suite, so that it hashes the bytes that are sent. Vary tells caches that they depend on Accept.
  await app.register(etag)

  const schema = { response: { 200: Type.Array(Type.String({ title: 'Code' })) } }
  app.get('/currencies', { schema, onSend: cacheFor(86_400) }, async () => ['EUR', 'JPY'])
  app.get('/open-markets', { schema, onSend: cacheFor(10) }, async () => ['XPAR'])
  return app
}
