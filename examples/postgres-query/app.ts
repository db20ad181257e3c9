// A list, as a queryable route and as an OData set, whose queries run in PostgreSQL.
// PGlite stands in for a server; `pg` takes the same text and values.
import type { PGlite } from '@electric-sql/pglite'
import { Type, type Static } from '@sinclair/typebox'
import Fastify, { type FastifyInstance, type FastifyReply, type FastifyRequest } from 'fastify'
import formats from 'fastify-formats'
import csv from 'fastify-formats/csv'
import odata from 'fastify-formats/odata'
import query, { toSql } from 'fastify-formats/query'
import { DateTime, Decimal, Nullable } from 'fastify-formats/schemas'

const Product = Type.Object(
  {
    Id: Type.Integer(),
    Name: Type.String(),
    Price: Nullable(Decimal()),
    Added: DateTime(),
    Tags: Type.Array(Type.String()),
  },
  { title: 'Product' },
)

const columns = { Id: 'id', Name: 'name', Price: 'price', Added: 'added', Tags: 'tags' }
const SELECT = 'SELECT id AS "Id", name AS "Name", price AS "Price", added AS "Added", tags AS "Tags" FROM products'

export async function buildApp(database: PGlite): Promise<FastifyInstance> {
  await database.exec(`
    CREATE TABLE products (id serial PRIMARY KEY, name text NOT NULL, price numeric, added timestamptz NOT NULL, tags text[] NOT NULL);
    INSERT INTO products (name, price, added, tags) VALUES
      ('Kettle', 24.90, '2024-01-05Z', '{kitchen}'),
      ('Baker''s tray', 8.50, '2023-11-20Z', '{kitchen,sale}'),
      ('Lamp', NULL, '2024-02-29Z', '{}')`)

  async function rows(request: FastifyRequest, reply: FastifyReply): Promise<Static<typeof Product>[]> {
    const asked = request.takeQuery()
    const sql = toSql(asked, columns, { key: ['id'] })
    if (asked.count) {
      const counted = await database.query<{ count: number }>(
        `SELECT count(*) FROM products WHERE ${sql.where}`,
        sql.whereValues,
      )
      reply.header('x-total-count', counted.rows[0]?.count)
    }
    return (await database.query<Static<typeof Product>>(`${SELECT} ${sql.text}`, sql.values)).rows
  }

  const app = Fastify()
  await app.register(formats)
  await app.register(csv)
  await app.register(query)

  app.get(
    '/products',
    { schema: { response: { 200: Type.Array(Product) } }, config: { queryable: { maxTop: 2 } } },
    rows,
  )
  await app.register(odata, {
    prefix: '/odata',
    namespace: 'Shop',
    sets: { Products: { type: Product, key: 'Id', maxTop: 100, search: ['Name', 'Tags'], rows } },
  })
  return app
}
