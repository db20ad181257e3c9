// A contact that is also served as image/png, by a format that only writes.
import { Type } from '@sinclair/typebox'
import Fastify, { type FastifyInstance } from 'fastify'
import formats, { type Format } from 'fastify-formats'
import { Bytes } from 'fastify-formats/schemas'

const Contact = Type.Object({ Name: Type.String(), Picture: Bytes() }, { title: 'Contact' })

const png: Format = {
  name: 'png',
  mediaTypes: ['image/png'],
  typed: true,
  // It is offered wherever a contact is returned, and nowhere else.
  writer: (contract) =>
    contract.name === 'Contact' ? (contact) => (contact as { Picture: Uint8Array }).Picture : undefined,
}

const ONE_PIXEL = Buffer.from(
  'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAAAAAA6fptVAAAACklEQVR4nGNoAAAAggCBd81ytgAAAABJRU5ErkJggg==',
  'base64',
)

export async function buildApp(): Promise<FastifyInstance> {
  const app = Fastify()
  await app.register(formats)
  app.addFormat(png)
  app.get('/contact', { schema: { response: { 200: Contact } } }, async () => ({
    Name: 'Front desk',
    Picture: ONE_PIXEL,
  }))
  return app
}
