// Versioned vendor media types. Each has its own contract, so one value serves them all.
import { Type } from '@sinclair/typebox'
import Fastify, { type FastifyInstance } from 'fastify'
import formats from 'fastify-formats'

const V1 = Type.Object({ price: Type.Number() }, { title: 'Offer' })
const V2 = Type.Object({ cents: Type.Integer(), currency: Type.String() }, { title: 'Offer' })

// The first entry is for clients that name no version.
const content = {
  'application/vnd.shop.v1+json': { schema: V1 },
  'application/vnd.shop.v2+json': { schema: V2 },
  'application/vnd.shop.v2+xml': { schema: V2 },
}

export async function buildApp(): Promise<FastifyInstance> {
  const app = Fastify()
  await app.register(formats, { strict: true })
  app.get('/offer', { schema: { response: { 200: { content } } } }, async () => ({
    price: 9.5,
    cents: 950,
    currency: 'EUR',
  }))
  return app
}
