// A list of rich rows: the table formats beside our JSON, and an OData page beside a plain Fastify route.
import assert from 'node:assert/strict'
import { parse } from 'csv-parse/sync'
import Fastify from 'fastify'
import { codec } from 'fastify-formats'
import { csvFormat } from 'fastify-formats/csv'
import { jsonFormat } from 'fastify-formats/json'
import { ndjsonFormat } from 'fastify-formats/ndjson'
import odata from 'fastify-formats/odata'
import { inTurn, median, printTable, ratio, timesInTurn } from './measure.js'
import { schemas, valueOf } from './rows.js'

const { Lines } = schemas.rich.properties
const rows = valueOf('rich', Number(process.argv[2] ?? 1000)).Lines
const codecs = Object.entries({ JSON: jsonFormat, CSV: csvFormat, NDJSON: ndjsonFormat }).map(([name, format]) => {
  const { encode, decode } = codec(format, Lines)
  const bytes = Buffer.from(encode(rows))
  assert.deepEqual(decode(bytes), rows)
  return { name, bytes, write: () => Buffer.from(encode(rows)), read: () => decode(bytes) }
})
const timesOf = (work, more) =>
  timesInTurn({ ...Object.fromEntries(codecs.map((each) => [each.name, each[work]])), ...more })
const writes = await timesOf('write')
const reads = await timesOf('read', { alone: () => parse(codecs[1].bytes, { columns: true, bom: true }) })

// The peer is given rows that are ready for JSON: numbers in place of bigints and digits, and dates as they are.
const plainRows = rows.map((row) => ({ ...row, Id: Number(row.Id), Price: Number(row.Price) }))
const [plain, ours] = [Fastify(), Fastify()]
plain.get('/Lines', { schema: { response: { 200: schemas.nearest.properties.Lines } } }, async () => plainRows)
await ours.register(odata, { sets: { Lines: { type: Lines.items, key: 'Id', rows: async () => rows } } })
async function timeOfPage(app) {
  const start = performance.now()
  for (let count = 0; count < 100; count++) assert.equal((await app.inject('/Lines')).statusCode, 200)
  return (performance.now() - start) * 10
}
await inTurn({ plain, ours }, 2, timeOfPage)
const pages = await inTurn({ plain, ours }, 9, timeOfPage)

const line = (title, times, peer, others) => [title, median(times).toFixed(0), peer, ratio(others, times)]
printTable(
  [`${rows.length} rows`, 'Ours, µs', 'Peer', 'Speed × peer'],
  [
    ...['CSV', 'NDJSON'].flatMap((name) => [
      line(`Writing ${name}`, writes[name], 'Our JSON', writes.JSON),
      line(`Reading ${name}`, reads[name], 'Our JSON', reads.JSON),
    ]),
    line('Reading CSV', reads.CSV, 'csv-parse alone, to strings', reads.alone),
    line('An OData page', pages.ours, 'A plain Fastify route', pages.plain),
  ],
)
