// The server and its clients share this file.
import { Type } from '@sinclair/typebox'
import { DateTime, Decimal, Nullable, defineService } from 'fastify-formats/schemas'

export const Book = Type.Object(
  {
    Title: Type.String(),
    Price: Decimal(),
    Added: DateTime(),
    InPrint: Nullable(Type.Boolean()),
    Tags: Type.Array(Type.String()),
  },
  { title: 'Book' },
)

const byId = Type.Object({ id: Type.Integer() })
const NotFound = { status: 404, detail: Type.Object({ Id: Type.Integer() }, { title: 'NotFound' }) }

export const Library = defineService({
  name: 'Library',
  namespace: 'urn:library',
  headers: { Token: Type.String() },
  operations: {
    AddBook: {
      method: 'POST',
      url: '/books',
      input: Type.Object({ book: Book }),
      body: 'book',
      output: Type.Integer(),
      status: 201,
    },
    GetBook: { method: 'GET', url: '/books/:id', input: byId, output: Book, faults: { NotFound } },
    ListBooks: { method: 'GET', url: '/books', output: Type.Array(Book) },
    RemoveBook: { method: 'DELETE', url: '/books/:id', input: byId },
  },
})
