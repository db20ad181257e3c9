import type { Static } from '@sinclair/typebox'
import Fastify, { type FastifyInstance, type FastifyRequest } from 'fastify'
import formats, { type Settings } from 'fastify-formats'
import help from 'fastify-formats/help'
import service, { type TcpOptions } from 'fastify-formats/service'
import { Library, type Book } from './contract.js'

export async function buildApp(token: string, settings: Settings = {}, tcp?: TcpOptions): Promise<FastifyInstance> {
  const books = new Map<number, Static<typeof Book>>()
  let lastId = 0

  // One hook guards the operation on the web, in SOAP and on net.tcp.
  async function librariansOnly(request: FastifyRequest): Promise<void> {
    const given = request.soap ? request.soap.headers.Token : request.headers['x-token']
    if (given !== token) throw Object.assign(new Error('only librarians may remove books'), { statusCode: 403 })
  }

  const app = Fastify()
  await app.register(formats, settings)
  await app.register(help, { title: 'Library' })
  await app.register(service, {
    contract: Library,
    soap: '/soap',
    tcp,
    handlers: {
      AddBook({ book }) {
        books.set(++lastId, book)
        return lastId
      },
      GetBook: ({ id }, _request, _reply, fail) =>
        books.get(id) ?? fail('NotFound', { Id: id }, `there is no book ${id}`),
      ListBooks: () => [...books.values()],
      RemoveBook: { onRequest: librariansOnly, handler: ({ id }) => void books.delete(id) },
    },
  })
  return app
}
