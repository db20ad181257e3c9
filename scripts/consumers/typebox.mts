// An app on typebox 1.x, with TypeBox's own provider and validator. check-package.js compiles and runs it.
import { TypeBoxValidatorCompiler, type TypeBoxTypeProvider } from '@fastify/type-provider-typebox'
import Fastify from 'fastify'
import formats, { codec } from 'fastify-formats'
import { ServiceError, createClient } from 'fastify-formats/client'
import service from 'fastify-formats/service'
import { DateTime, Extend, Int64, Nullable, defineService } from 'fastify-formats/typebox'
import { xmlFormat } from 'fastify-formats/xml'
import { Type } from 'typebox'

const Parcel = Type.Object({ id: Int64({ xml: { attribute: true } }), note: Type.Optional(Type.String()) })
const Sent = Extend(Parcel, { at: Nullable(DateTime()) }, { title: 'Sent' })
const Track = { method: 'GET', url: '/:id', input: Parcel, faults: { Lost: { status: 404, detail: Parcel } } }
const Post = defineService({ name: 'Post', namespace: 'urn:post', operations: { Track } })
// @ts-expect-error annotations are typed
Type.String({ xml: { txet: true } })

const app = Fastify().setValidatorCompiler(TypeBoxValidatorCompiler).withTypeProvider<TypeBoxTypeProvider>()
await app.register(formats)
await app.register(service, {
  contract: Post,
  handlers: { Track: ({ id }, _request, _reply, fail) => fail('Lost', { id: id + 1n }) },
})
app.post('/', { schema: { body: Parcel, response: { 200: Sent } } }, ({ body }) => ({
  id: body.id + 1n,
  at: new Date(0),
}))
const baseUrl = await app.listen({ host: '127.0.0.1', port: 0 })

const headers = { 'content-type': 'text/xml' }
const reply = await app.inject({ method: 'POST', url: '/', headers, body: '<Parcel id="1"/>' })
console.log(reply.body, codec(xmlFormat, Sent).decode(reply.body).at?.getTime())
try {
  await createClient(Post, { baseUrl }).Track({ id: 2n })
} catch (error) {
  if (ServiceError.isFault(error, Post)) console.log(error.detail.id * 2n)
}
await app.close()
