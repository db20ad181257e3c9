// Whether the time of an echo route grows in proportion to its rows, from 500 to 5,000.
import assert from 'node:assert/strict'
import Fastify from 'fastify'
import formats, { codec } from 'fastify-formats'
import bson, { bsonFormat } from 'fastify-formats/bson'
import { jsonFormat } from 'fastify-formats/json'
import { xmlFormat } from 'fastify-formats/xml'
import { inTurn, printTable, ratio } from './measure.js'
import { schemas, valueOf } from './rows.js'

const [plain, ours] = [0, 1].map(() => Fastify({ bodyLimit: 2 ** 24 }))
await ours.register(formats)
await ours.register(bson)
for (const [app, schema] of [
  [plain, schemas.nearest],
  [ours, schemas.rich],
])
  app.post('/', { schema: { body: schema, response: { 200: schema } } }, async ({ body }) => body)

const table = []
for (const [name, app, format] of [
  ['Plain Fastify', plain, jsonFormat],
  ['JSON', ours, jsonFormat],
  ['XML', ours, xmlFormat],
  ['BSON', ours, bsonFormat],
]) {
  const bodyOf = (rows) => ({ rows, payload: Buffer.from(codec(format, schemas.rich).encode(valueOf('rich', rows))) })
  const headers = { 'content-type': format.mediaTypes[0] }
  const times = await inTurn({ small: bodyOf(500), large: bodyOf(5000) }, 15, async ({ rows, payload }) => {
    const start = performance.now()
    for (let done = 0; done < 50_000; done += rows)
      assert.equal((await app.inject({ method: 'POST', url: '/', headers, payload })).statusCode, 200)
    return performance.now() - start
  })
  table.push([name, ratio(times.large, times.small)])
}
printTable(['Echo route', 'Time for a row at 5,000 rows × that at 500'], table)
