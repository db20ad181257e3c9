// Forms with keys in brackets, as Stripe's API takes them.
import { Type } from '@sinclair/typebox'
import Fastify, { type FastifyInstance } from 'fastify'
import formats, { type FormatsTypeProvider } from 'fastify-formats'

const Price = Type.Object({
  currency: Type.String(),
  unit_amount: Type.Integer(),
  product_data: Type.Object({ name: Type.String() }),
})
const Checkout = Type.Object({
  mode: Type.Union([Type.Literal('payment'), Type.Literal('subscription')]),
  success_url: Type.String({ format: 'uri' }),
  line_items: Type.Array(Type.Object({ price_data: Price, quantity: Type.Integer() })),
  automatic_tax: Type.Optional(Type.Object({ enabled: Type.Boolean() })),
  // Its values are strings, so an order number keeps its zeros.
  metadata: Type.Optional(Type.Record(Type.String(), Type.String())),
  expand: Type.Optional(Type.Array(Type.String())),
})

/** Takes a checkout at `POST /checkouts`, and answers with the form to send on to Stripe. */
export async function buildApp(): Promise<FastifyInstance> {
  const app = Fastify().withTypeProvider<FormatsTypeProvider>()
  await app.register(formats, { default: 'form', form: { keys: 'brackets' } })
  app.post('/checkouts', { schema: { body: Checkout, response: { 200: Checkout } } }, async ({ body }) => body)
  return app
}
