// PayPal's Instant Payment Notification: a form that names its charset in a field of its own.
import { Type } from '@sinclair/typebox'
import Fastify, { type FastifyInstance } from 'fastify'
import formats, { type FormatsTypeProvider } from 'fastify-formats'
import { Decimal } from 'fastify-formats/schemas'

const Notification = Type.Object({
  txn_id: Type.String(),
  payment_status: Type.String(),
  receiver_email: Type.String({ format: 'email' }),
  item_name: Type.String(),
  quantity: Type.Integer(),
  mc_gross: Decimal(),
  // Fields that do not apply come blank, and are then absent.
  mc_fee: Type.Optional(Decimal()),
  mc_currency: Type.String(),
  test_ipn: Type.Boolean(),
})

/** Takes a notification at `POST /ipn`. Have PayPal verify it before you trust it. */
export async function buildApp(): Promise<FastifyInstance> {
  const app = Fastify().withTypeProvider<FormatsTypeProvider>()
  await app.register(formats, { form: { charset: 'windows-1252', charsetField: 'charset' } })
  // PayPal sends it again until it gets a 200, which needs no body.
  app.post('/ipn', { schema: { body: Notification } }, async ({ body }, reply) => {
    app.log.info({ transaction: body.txn_id, status: body.payment_status }, 'payment notified')
    return reply.send()
  })
  return app
}
