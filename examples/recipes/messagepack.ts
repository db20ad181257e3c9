// MessagePack in both directions. Validation, conversion and filtering come from the route's schema.
import { decode, encode } from '@msgpack/msgpack'
import { Type } from '@sinclair/typebox'
import Fastify, { type FastifyInstance } from 'fastify'
import formats from 'fastify-formats'

export async function buildApp(): Promise<FastifyInstance> {
  const app = Fastify()
  await app.register(formats)
  app.addFormat({
    name: 'msgpack',
    mediaTypes: ['application/msgpack'],
    reader: () => (body) => decode(body),
    writer: () => (value) => encode(value),
  })

  const Reading = Type.Object({ sensor: Type.String(), celsius: Type.Number() })
  app.post('/readings', { schema: { body: Reading, response: { 200: Reading } } }, async ({ body }) => body)
  return app
}
