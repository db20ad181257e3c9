import { Type } from '@sinclair/typebox'
import { codec } from 'fastify-formats'
import csv, { csvFormat } from 'fastify-formats/csv'
import ndjson from 'fastify-formats/ndjson'
import { DateTime, Nullable } from 'fastify-formats/schemas'
import t from 'tap'
import { appWith, get } from '../../../support/app.js'

const Rows = Type.Array(Type.Object({ town: Type.String() }))
const serving = (schema, value, formats, before) =>
  appWith({}, async (app) => {
    await app.register(csv, { list: 'rows', bom: false }).register(ndjson, { list: 'rows' })
    before?.(app)
    app.get('/', { schema: { response: { 200: schema } }, config: { formats } }, async () => value)
  })
const rows = [{ town: 'Ys', pin: 1 }]

t.test('`list` names the rows of a page', async (t) => {
  const Page = Type.Object({ total: Type.Integer(), rows: Nullable(Rows, { wireName: 'Rows' }) })
  const app = await serving(Page, { total: 1, rows })
  t.equal((await get(app, '/', 'text/csv')).body, 'town\r\nYs\r\n')
  t.equal((await get(app, '/', 'application/x-ndjson')).body, '{"town":"Ys"}\n')
  t.equal((await get(app, '/')).body, '{"total":1,"Rows":[{"town":"Ys"}]}')
  t.equal((await get(await serving(Page, { total: 0, rows: null }), '/', 'text/csv')).body, 'town\r\n')
  t.equal((await get(await serving(Rows, rows), '/', 'text/csv')).body, 'town\r\nYs\r\n', 'a list stays a list')
  const nested = await serving(
    Type.Object({ data: Page }),
    { data: { total: 1, rows } },
    { csv: { list: 'data.rows' } },
  )
  t.equal((await get(nested, '/', 'text/csv')).body, 'town\r\nYs\r\n')
  await t.rejects(serving(Page, {}, { csv: { list: 'row' } }), {
    code: 'FST_FMT_BAD_SETUP',
    message: /GET \/: csv.list/,
  })
})

t.test('the file has only the rows that JSON shows', async (t) => {
  const Page = Type.Object({ rows: Rows })
  const hiding = (app) => app.setReplySerializer(() => '{"rows":[]}')
  t.equal((await get(await serving(Page, { rows }, undefined, hiding), '/', 'text/csv')).body, 'town\r\n')
  const Either = Type.Union([Type.Object({ total: Type.Integer() }), Page])
  t.equal((await get(await serving(Either, { total: 1, rows }), '/', 'text/csv')).body, 'town\r\n')
})

t.test('dates for spreadsheets', async (t) => {
  const Times = Type.Array(Type.Object({ at: DateTime(), text: Type.String({ format: 'date-time' }) }))
  const { encode, decode } = codec(csvFormat, Times, { dates: 'spreadsheet', bom: false })
  const at = new Date('2024-02-29T12:00:00.250Z')
  const file = encode([{ at, text: '2024-02-29T13:00:00+01:00' }])
  t.equal(file, 'at,text\r\n2024-02-29 12:00:00,2024-02-29 12:00:00\r\n')
  t.same(decode(file), [{ at: new Date(at - 250), text: '2024-02-29T12:00:00Z' }])
})

t.test('an unescaped column still escapes what could run', async (t) => {
  const Pairs = Type.Array(Type.Object({ phone: Type.String(), other: Type.String() }))
  const { encode, decode } = codec(csvFormat, Pairs, { unescaped: ['phone'] })
  for (const [text, isBare] of [
    ...['+1 (555) 010-99', '@ann_b', '-5'].map((text) => [text, true]),
    ...['=1+1', '+SUM(A1)', '@SUM (1)', '-2+cmd|a!b', '+1!A1'].map((text) => [text, false]),
  ]) {
    const value = [{ phone: text, other: text }]
    t.equal(encode(value).split("'").length - 1, isBare ? 1 : 2, text)
    t.same(decode(encode(value)), value)
  }
})
