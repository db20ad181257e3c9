// A form from an ASP.NET MVC view, with rows that a script adds and removes.
import { Type } from '@sinclair/typebox'
import Fastify, { type FastifyInstance } from 'fastify'
import formats, { type FormatsTypeProvider } from 'fastify-formats'
import { DateTime, Decimal, Nullable } from 'fastify-formats/schemas'

// The hidden `Lines.Index` fields give the rows' order, and need no member.
const Line = Type.Object({ Sku: Type.String(), Quantity: Type.Integer(), GiftWrap: Type.Boolean() })
const Order = Type.Object({
  Address: Type.Object({ Town: Type.String(), Postcode: Type.String() }),
  DeliverOn: Nullable(DateTime()),
  Discount: Nullable(Decimal()),
  // A checked box posts true, and then its hidden field's false.
  Express: Type.Boolean(),
  Lines: Type.Array(Line),
})
// This only requires the token: comparing it with its cookie is up to you.
const Posted = Type.Object({
  ...Order.properties,
  token: Type.String({ wireName: '__RequestVerificationToken', minLength: 1 }),
})

/** Takes the form at `POST /orders`, and answers with the order as JSON. */
export async function buildApp(): Promise<FastifyInstance> {
  const app = Fastify().withTypeProvider<FormatsTypeProvider>()
  await app.register(formats)
  // The reply's contract has no token, so it is not sent back.
  app.post('/orders', { schema: { body: Posted, response: { 200: Order } } }, async ({ body }) => body)
  return app
}
