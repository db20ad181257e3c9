// An app on TypeBox 0.34. check-package.js compiles and runs it as CommonJS and as an ES module.
import { Type } from '@sinclair/typebox'
import Fastify from 'fastify'
import formats, { codec, type FormatsTypeProvider } from 'fastify-formats'
import { ServiceError, createClient } from 'fastify-formats/client'
import { DateTime, Extend, Int64, Nullable, defineService } from 'fastify-formats/schemas'
import service from 'fastify-formats/service'
import { xmlFormat } from 'fastify-formats/xml'

const Parcel = Type.Object({ id: Int64({ xml: { attribute: true } }) })
const Sent = Extend(Parcel, { at: Nullable(DateTime()) }, { title: 'Sent' })
const faults = { Lost: { status: 404, detail: Parcel } }
const Post = defineService({
  name: 'Post',
  namespace: 'urn:post',
  operations: { Track: { method: 'GET', url: '/:id', input: Parcel, output: Sent, faults } },
})
// @ts-expect-error annotations are typed
Type.String({ xml: { txet: true } })

async function main(): Promise<void> {
  const app = Fastify().withTypeProvider<FormatsTypeProvider>()
  await app.register(formats, { xml: { indent: false } })
  await app.register(service, {
    contract: Post,
    handlers: { Track: ({ id }, _request, _reply, fail) => fail('Lost', { id: id + 1n }) },
  })
  app.post('/', { schema: { body: Parcel, response: { 200: Sent } } }, ({ body }) => ({
    id: body.id + 1n,
    at: new Date(0),
  }))
  const baseUrl = await app.listen({ host: '127.0.0.1', port: 0 })

  const reply = await app.inject({ method: 'POST', url: '/', headers: { accept: 'text/xml' }, body: { id: 1 } })
  console.log(reply.body, codec(xmlFormat, Sent).decode(reply.body).at?.getTime())
  await createClient(Post, { baseUrl })
    .Track({ id: 2n })
    .catch((error: unknown) => ServiceError.isFault(error, Post) && console.log(error.detail.id * 2n))
  await app.close()
}

void main()
