import { Type } from '@sinclair/typebox'
import Fastify from 'fastify'
import csv from 'fastify-formats/csv'
import ndjson from 'fastify-formats/ndjson'
import odata, { type EntitySet } from 'fastify-formats/odata'
import { toSql, type Columns, type Query } from 'fastify-formats/query'
import { DateTime } from 'fastify-formats/schemas'
import { expectType } from './expect.js'

const Town = Type.Object({ Id: Type.Integer(), Seen: DateTime() })
const columns = { Id: 'id', Seen: { name: 'seen', type: 'timestamp' } } satisfies Columns
// @ts-expect-error no such type
export const misspelt: Columns = { Id: { name: 'id', type: 'intger' } }

const Towns = {
  type: Town,
  key: 'Id',
  onRequest: async () => {},
  async rows(request) {
    expectType<Query>()(request.takeQuery())
    toSql(request.takeQuery(), columns)
    return [{ Id: 1, Seen: new Date() }]
  },
} satisfies EntitySet<typeof Town>
// @ts-expect-error a row of the wrong type
export const wrong: EntitySet<typeof Town> = { type: Town, key: 'Id', rows: () => [{ Id: '1', Seen: new Date() }] }

const app = Fastify()
await app.register(odata, { prefix: '/odata', sets: { Towns, More: { type: Town, key: ['Id'], rows: () => [] } } })
// @ts-expect-error a set needs a key
await app.register(odata, { sets: { Towns: { type: Town, rows: () => [] } } })

await app.register(ndjson, { enums: 'number' })
await app.register(csv, { delimiter: ';', decimal: ',' })
// @ts-expect-error no such order
await app.register(csv, { dateOrder: 'ymd' })
app.get('/', { config: { formats: { csv: { bom: false } } } }, () => [])
