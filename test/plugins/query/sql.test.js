import assert from 'node:assert/strict'
import { PGlite } from '@electric-sql/pglite'
import { citext } from '@electric-sql/pglite/contrib/citext'
import fc from 'fast-check'
import { toSql } from 'fastify-formats/query'
import t from 'tap'
import { buildApp } from '../../../build/postgres-query/app.js'
import { XML, get } from '../../support/app.js'
import { SEED, runs } from '../../support/contracts.js'
import { mutated } from '../../support/documents.js'
import { QUERY_NOISE, Row, expressions, queries, queryApp, rows } from '../../support/queries.js'

const database = await PGlite.create({ extensions: { citext } })
t.teardown(() => database.close())

const data = fc.sample(rows, { seed: SEED, numRuns: 60 }).map((row, Id) => ({ Id, ...row }))
const columns = {
  ...Object.fromEntries(Object.keys(Row.properties).map((name) => [name, name.toLowerCase()])),
  name: 'rows.the "name"',
  'home/town': { sql: "home->>'town'" },
}
const typed = {
  ...columns,
  ...Object.fromEntries(
    Object.entries({
      ...{ ratio: 'double precision', weight: 'real', at: 'timestamptz', seen: 'timestamp', day: 'date' },
      ...{ tags: 'text[]', marks: 'integer[]', value: 'citext', key: 'uuid' },
    }).map(([name, type]) => [name, { name, type }]),
  ),
  size: { name: 'size', enum: 'size' },
}
await database.exec(`SET TIME ZONE 'Asia/Kathmandu'; CREATE EXTENSION citext; CREATE TYPE size AS ENUM ('Small', 'Large', 'Huge');
  CREATE TABLE rows (id int, n int, big bigint, price numeric, ratio float8, "the ""name""" text, ok boolean, at timestamptz, key uuid,
    tags text[], home jsonb, size size, may varchar[], weight real, day date, seen timestamp, opens time, wait interval, marks int[], value citext)`)
for (const row of data) {
  const values = Object.values(row)
  await database.query(`INSERT INTO rows VALUES (${values.map((_, at) => `$${at + 1}`)})`, values)
}
// A driver shows milliseconds only.
await database.exec(`UPDATE rows SET at = at + interval '900 microseconds', seen = seen + interval '1 microsecond'`)

await database.exec(`ALTER TABLE rows ADD size_number int, ADD may_bits smallint;
  UPDATE rows SET size_number = (ARRAY[1, 6, 7])[array_position(enum_range(NULL::size), size)],
    may_bits = ('Read' = ANY (may))::int + ('Write' = ANY (may))::int * 2`)
const numbered = {
  ...columns,
  size: { name: 'size_number', type: 'integer' },
  may: { name: 'may_bits', type: 'smallint' },
}

const inMemory = await queryApp(Row, async () => data)
const inDatabase = (map) =>
  queryApp(Row, async (request) => {
    const { text, values } = toSql(request.takeQuery(), map, { key: 'id' })
    return (await database.query(`SELECT id FROM rows ${text}`, values)).rows.map(({ id }) => data[id])
  })

for (const [name, map, zone] of [
  ['names alone', columns, 'Asia/Kathmandu'],
  ['types', typed, 'America/Los_Angeles'],
  ['enums as numbers', numbered, 'UTC'],
]) {
  t.test(`SQL and memory give the same rows, with ${name}, in ${zone}`, async (t) => {
    await database.exec(`SET TIME ZONE '${zone}'`)
    const [apps, numRuns] = [[inMemory, await inDatabase(map)], runs(600)]
    let telling = 0
    const property = fc.asyncProperty(queries, async (options) => {
      const [ours, theirs] = await Promise.all(
        apps.map((app) => app.inject({ url: '/', query: { ...options, $select: 'Id' } })),
      )
      fc.pre(ours.json().code !== 'FST_FMT_QUERY_TOO_LARGE')
      assert.equal(ours.statusCode, 200, ours.body)
      assert.equal(theirs.body, ours.body)
      if (ours.json().length > 0 && ours.json().length < data.length) telling++
    })
    await t.resolves(fc.assert(property, { seed: SEED, numRuns, includeErrorInReport: true }))
    t.ok(telling > numRuns / 4, `${telling} of ${numRuns} queries kept some rows and not all`)
  })
}

t.test('no query is a 500', async (t) => {
  const app = await inDatabase(typed)
  async function ask($filter) {
    const { statusCode, body } = await app.inject({ url: '/', query: { $filter, '@big': '9'.repeat(60) } })
    assert.ok(statusCode === 200 || statusCode === 400, `${$filter}: ${body}`)
    return statusCode
  }
  for (const $filter of [
    'ratio mul 1e308 lt 0',
    'ratio div 1e308 div 1e308 eq 0',
    'round(1.7976931348623157e308) add ratio gt 0',
    'weight eq 1e308 or weight lt 1e-320',
    `price${' mul @big'.repeat(6)} gt 1e0`,
    "year(at sub duration'P9999999D') eq 1",
    'at gt 0000-01-01 and day lt 9999-12-31',
    'substring(Name,@big,-1) eq null',
    'marks/any(m: m eq @big) or n eq @big',
  ])
    t.equal(await ask($filter), 200, $filter)
  const property = fc.asyncProperty(mutated(expressions.test, QUERY_NOISE), async (text) => void (await ask(text)))
  await t.resolves(fc.assert(property, { seed: SEED, numRuns: runs(1000), includeErrorInReport: true }))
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
    'WHERE ("name"::text COLLATE "C" IN ($2::text) AND "name"::text = $2::text AND "name" IS NOT NULL) ORDER BY "id" DESC LIMIT $3::bigint',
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
  t.equal(
    (await get(app, '/odata/Products?$search=SALE&$select=Name&$format=csv')).body,
    "\uFEFFName\r\nBaker's tray\r\n",
  )
})
