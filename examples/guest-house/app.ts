// A plain app: an HTML form that is shown again with its errors, a signed webhook, and a CSV download.
import { createHmac, timingSafeEqual } from 'node:crypto'
import Fastify, { type FastifyInstance, type FastifyRequest } from 'fastify'
import formats, { type FormatsTypeProvider } from 'fastify-formats'
import csv from 'fastify-formats/csv'
import rawBody from 'fastify-raw-body'
import { Booking, Payment, Stays, type Stay } from './contracts.js'
import { bookingPage } from './page.js'

const HTML = 'text/html; charset=utf-8'

function isSigned({ rawBody: bytes = '', headers }: FastifyRequest, secret: string): boolean {
  const expected = createHmac('sha256', secret).update(bytes).digest()
  const given = Buffer.from(String(headers['x-signature']), 'hex')
  return given.length === expected.length && timingSafeEqual(given, expected)
}

/** `secret` is the key with which the payment provider signs its webhooks. */
export async function buildApp(secret: string): Promise<FastifyInstance> {
  // With allErrors, the page shows every wrong input at once.
  const app = Fastify({
    ajv: { customOptions: { allErrors: true } },
    bodyLimit: 16_384,
  }).withTypeProvider<FormatsTypeProvider>()
  await app.register(formats, { formatParam: 'format' })
  await app.register(csv, { dates: 'spreadsheet' })
  await app.register(rawBody, { global: false, encoding: false, runFirst: true })
  const stays: Stay[] = []

  app.get('/', async (_request, reply) => reply.type(HTML).send(bookingPage()))

  app.post('/', { schema: { body: Booking }, attachValidation: true }, async ({ body, validationError }, reply) => {
    if (validationError)
      return reply
        .code(400)
        .type(HTML)
        .send(bookingPage(body, validationError.validation as []))
    const { guest, phone, nights, breakfast, billing } = body
    stays.push({ id: stays.length + 1, booked: new Date(), paid: null, guest, phone, nights, breakfast, billing })
    return reply.redirect('/stays', 303)
  })

  app.post(
    '/webhooks/payment',
    {
      schema: { body: Payment },
      config: { rawBody: true },
      preValidation: async (request, reply) => (isSigned(request, secret) ? undefined : reply.code(401).send()),
    },
    async ({ body }, reply) => {
      const stay = stays.find(({ id }) => id === body.stay)
      if (stay) stay.paid = body.amount
      return reply.code(stay ? 204 : 404).send()
    },
  )

  app.get(
    '/stays',
    { schema: { response: { 200: Stays } }, config: { formats: { csv: { list: 'rows', unescaped: ['phone'] } } } },
    async (_request, reply) => {
      if (reply.format() === 'csv') reply.header('content-disposition', 'attachment; filename="stays.csv"')
      return { total: stays.length, rows: stays }
    },
  )
  return app
}
