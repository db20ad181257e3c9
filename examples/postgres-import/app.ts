// Loads a file of any size into PostgreSQL in one transaction, so that a bad row leaves nothing behind.
// PGlite stands in for a server. With `pg`, send BEGIN, COMMIT and ROLLBACK on one client of the pool.
import type { PGlite, Transaction } from '@electric-sql/pglite'
import { Type, type StaticDecode } from '@sinclair/typebox'
import Fastify, { type FastifyInstance } from 'fastify'
import formats, { type FormatsTypeProvider } from 'fastify-formats'
import csv from 'fastify-formats/csv'
import ndjson from 'fastify-formats/ndjson'
import { DateTime, Decimal, Int64, Streamed } from 'fastify-formats/schemas'

const Payment = Type.Object(
  {
    id: Int64(),
    payer: Type.String({ minLength: 1, pattern: '^[^\\u0000]*$' }),
    amount: Decimal({ minimum: 0 }),
    paid: DateTime(),
  },
  { title: 'Payment' },
)
type Payment = StaticDecode<typeof Payment>

const BATCH = 1000

/** One statement takes a whole batch, with a list for each column. */
async function insert(transaction: Transaction, rows: Payment[]): Promise<void> {
  await transaction.query(
    'INSERT INTO payments SELECT * FROM unnest($1::bigint[], $2::text[], $3::numeric[], $4::timestamptz[])',
    [
      rows.map(({ id }) => String(id)),
      rows.map(({ payer }) => payer),
      rows.map(({ amount }) => amount),
      rows.map(({ paid }) => paid.toISOString()),
    ],
  )
}

export async function buildApp(database: PGlite): Promise<FastifyInstance> {
  await database.exec('CREATE TABLE IF NOT EXISTS payments (id bigint, payer text, amount numeric, paid timestamptz)')
  const app = Fastify().withTypeProvider<FormatsTypeProvider>()
  await app.register(formats)
  await app.register(csv)
  await app.register(ndjson)

  const schema = { body: Streamed(Payment), response: { 200: Type.Object({ loaded: Type.Integer() }) } }
  app.post('/payments', { schema, bodyLimit: 4 * 2 ** 30 }, (request) =>
    // The loop throws for a bad row, and for an upload that is cut. The transaction is then rolled back.
    database.transaction(async (transaction) => {
      const batch: Payment[] = []
      let loaded = 0
      for await (const payment of request.body) {
        loaded++
        if (batch.push(payment) === BATCH) await insert(transaction, batch.splice(0))
      }
      await insert(transaction, batch)
      return { loaded }
    }),
  )
  return app
}
