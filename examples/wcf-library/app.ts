import { Type, type StaticDecode } from '@sinclair/typebox'
import Fastify, { type FastifyInstance } from 'fastify'
import formats, { wcf, type FormatsTypeProvider } from 'fastify-formats'
import { Int64 } from 'fastify-formats/schemas'
import { Book, NotFound } from './contracts.js'

export async function buildApp(): Promise<FastifyInstance> {
  const app = Fastify().withTypeProvider<FormatsTypeProvider>()
  await app.register(formats, wcf({ namespace: 'Library' }))
  const books = new Map<bigint, StaticDecode<typeof Book>>()

  const getBook = { params: Type.Object({ id: Int64() }), response: { 200: Book, 404: NotFound } }

  // [WebGet(UriTemplate = "books/{id}")] Book GetBook(string id)
  app.get('/books/:id', { schema: getBook }, async ({ params }, reply) => {
    return books.get(params.id) ?? reply.code(404).send({ Id: params.id })
  })

  // [WebGet(UriTemplate = "books", ResponseFormat = WebMessageFormat.Json)] List<Book> GetBooks()
  app.get(
    '/books',
    { schema: { response: { 200: Type.Array(Book) } }, config: { formats: { default: 'json' } } },
    async () => [...books.values()],
  )

  // [WebGet(UriTemplate = "books/{id}/title")] string GetTitle(string id)
  app.get(
    '/books/:id/title',
    { schema: { ...getBook, response: { 200: Book.properties.Title } } },
    async ({ params }) => books.get(params.id)?.Title ?? null,
  )

  // [WebInvoke(Method = "POST", UriTemplate = "books")] Book AddBook(Book book)
  app.post('/books', { schema: { body: Book, response: { 200: Book } } }, async ({ body }) => {
    books.set(body.Id, body)
    return body
  })
  return app
}
