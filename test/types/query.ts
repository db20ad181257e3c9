import { Type } from '@sinclair/typebox'
import Fastify from 'fastify'
import type { FormatsTypeProvider } from 'fastify-formats'
import { createClient } from 'fastify-formats/client'
import query, { type Query } from 'fastify-formats/query'
import { DateTime, Nullable, defineService } from 'fastify-formats/schemas'
import { expectType } from './expect.js'

const Books = Type.Array(
  Type.Object({
    Title: Type.String(),
    Year: Nullable(Type.Integer()),
    Added: DateTime(),
    Authors: Type.Array(Type.Object({ Name: Type.String() })),
  }),
)
const Shelf = defineService({
  name: 'Shelf',
  namespace: 'urn:shelf',
  operations: { List: { method: 'GET', url: '/', output: Books, queryable: true } },
})
const books = createClient(Shelf, { baseUrl: '' }).List()

const chosen = books
  .where((book) => book.Year.eq(null).or(book.Authors.any((author) => author.Name.contains('a'))))
  .orderBy('Added', 'desc')
expectType<Date>()((await chosen)[0]!.Added)
for await (const book of chosen.select('Title')) expectType<{ Title: string }>()(book)
// @ts-expect-error no such member
books.orderBy('Titel')
// @ts-expect-error a list has no order
books.orderBy('Authors')
// @ts-expect-error no such member
books.select('Titel')
// @ts-expect-error a value of the wrong type
books.where((book) => book.Year.gt('2000'))
// @ts-expect-error a member that cannot be null
books.where((book) => book.Title.eq(null))
books.where((book) => {
  // @ts-expect-error no such member
  void book.Titel
  // @ts-expect-error a function for text
  void book.Year.contains
  return book.Added.lt(new Date())
})

const app = Fastify().withTypeProvider<FormatsTypeProvider>()
await app.register(query, { limits: { depth: 8 } })
app.get('/', { schema: { response: { 200: Books } }, config: { queryable: { maxTop: 5 } } }, async (request) => {
  expectType<Query>()(request.takeQuery())
  return (async function* () {
    yield* books
  })()
})
