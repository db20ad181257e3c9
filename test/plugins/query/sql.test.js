import assert from 'node:assert/strict'
import { PGlite } from '@electric-sql/pglite'
import fc from 'fast-check'
import { toSql } from 'fastify-formats/query'
import t from 'tap'
import { buildApp } from '../../../build/postgres-query/app.js'
import { XML, get } from '../../support/app.js'
import { SEED, runs } from '../../support/contracts.js'
import { Row, queries, queryApp, rows } from '../../support/queries.js'

const database = await PGlite.create()
t.teardown(() => database.close())

const data = fc.sample(rows, { seed: SEED, numRuns: 60 }).map((row, Id) => ({ Id, ...row }))
const columns = {
  ...Object.fromEntries(Object.keys(Row.properties).map((name) => [name, name.toLowerCase()])),
  name: 'rows.the "name"',
  'home/town': { sql: "home->>'town'" },
}
await database.exec(`SET TIME ZONE 'Asia/Kathmandu';
  CREATE TABLE rows (id int, n int, big bigint, price numeric, ratio float8, "the ""name""" text, ok boolean, at timestamptz, key uuid, tags text[], home jsonb)`)
for (const row of data)
  await database.query('INSERT INTO rows VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11)', Object.values(row))

const inMemory = await queryApp(Row, async () => data)
const inDatabase = await queryApp(Row, async (request) => {
  const { text, values } = toSql(request.takeQuery(), columns, { key: ['id'] })
  return (await database.query(`SELECT id FROM rows ${text}`, values)).rows.map(({ id }) => data[id])
})

t.test('SQL and memory give the same rows', async (t) => {
  const numRuns = runs(500)
  let telling = 0
  const property = fc.asyncProperty(queries, async (options) => {
    const [ours, theirs] = await Promise.all(
      [inMemory, inDatabase].map((app) => app.inject({ url: '/', query: { ...options, $select: 'Id' } })),
    )
    fc.pre(ours.json().code !== 'FST_FMT_QUERY_TOO_LARGE')
    assert.equal(ours.statusCode, 200, ours.body)
    assert.equal(theirs.body, ours.body)
    if (ours.json().length > 0 && ours.json().length < data.length) telling++
  })
  await t.resolves(fc.assert(property, { seed: SEED, numRuns, includeErrorInReport: true }))
  t.ok(telling > numRuns / 4, `${telling} of ${numRuns} queries kept some rows and not all`)
})

t.test("a query's text never enters the statement", async (t) => {
  let sql
  const app = await queryApp(
    Row,
    async (request) => ((sql = toSql(request.takeQuery(), { Id: 'id', name: 'name' }, { firstParameter: 2 })), []),
  )
  await app.inject({
    url: '/',
    query: { $filter: "Name eq 'x''; DROP TABLE rows; --'", $orderby: 'Id desc', $top: '5' },
  })
  t.equal(
    sql.text,
    'WHERE ("name"::text = $2::text AND "name"::text IS NOT NULL) ORDER BY "id" DESC NULLS LAST LIMIT $3::bigint',
  )
  t.same([sql.values, sql.whereValues.length], [["x'; DROP TABLE rows; --", 5], 1])
  for (const [$filter, message] of [
    ['n eq 1', /n has no column/],
    ['Id mod 2e0 eq 1', /mod/],
    ["Name eq '\0'", /NUL/],
  ]) {
    t.match((await app.inject({ url: '/', query: { $filter } })).json(), {
      statusCode: 400,
      code: 'FST_FMT_UNTRANSLATABLE_QUERY',
      message,
    })
  }
})

t.test('the example', async (t) => {
  const app = await buildApp(database)
  const first = await get(app, '/products?$orderby=Price desc&$select=Name,Price&$count=true')
  t.equal(first.body, '[{"Name":"Kettle","Price":24.90},{"Name":"Baker\'s tray","Price":8.50}]')
  t.equal(String(first.headers['x-total-count']), '3')
  const second = await get(app, first.headers.link.match(/<(.*)>/)[1])
  t.same([second.json(), second.headers.link], [[{ Name: 'Lamp', Price: null }], undefined])
  t.equal(
    (await get(app, "/products?$filter=Tags/any(t: t eq 'sale') and year(Added) eq 2023&$select=Id", XML)).body,
    '<ArrayOfProduct><Product><Id>2</Id></Product></ArrayOfProduct>',
  )
})
