// The common queries on a table with its ordinary indexes: each must give the right rows, and find them by an index.
import { PGlite } from '@electric-sql/pglite'
import { citext } from '@electric-sql/pglite/contrib/citext'
import { pg_trgm } from '@electric-sql/pglite/contrib/pg_trgm'
import { Type } from '@sinclair/typebox'
import { toSql } from 'fastify-formats/query'
import { DateTime, Decimal, Enumeration, Nullable } from 'fastify-formats/schemas'
import t from 'tap'
import { queryApp } from '../../support/queries.js'

const database = await PGlite.create({ extensions: { citext, pg_trgm } })
t.teardown(() => database.close())
await database.exec(`
  CREATE EXTENSION citext; CREATE EXTENSION pg_trgm; CREATE TYPE state AS ENUM ('open', 'done');
  CREATE TABLE t AS SELECT i AS id, 'n' || i AS name, ('c' || i)::varchar AS code, ('M' || i)::citext AS mail, 'T' || i AS title,
    (CASE i WHEN 7 THEN 'open' ELSE 'done' END)::state AS state, (i / 100.0)::numeric(9, 2) AS price, (i / 10.0)::real AS weight,
    i AS stock, NULLIF(i, 7) AS rank, ('00000000-0000-4000-8000-' || lpad(i::text, 12, '0'))::uuid AS ref,
    timestamptz '2031-01-01 00:00:00.123456Z' + i * interval '1 hour' AS at,
    timestamp '2031-01-01 00:00:00.123456' + i * interval '1 hour' AS seen, date '2031-01-01' + i AS day,
    time '00:00' + i * interval '1 second' AS opens, ARRAY['t' || i] AS tags, ARRAY[i, i + 100000] AS marks,
    ARRAY[(CASE i WHEN 7 THEN 'open' ELSE 'done' END)::state] AS states, ARRAY['l' || i]::varchar[] AS labels,
    ARRAY[i + 5000000000] AS longs, ARRAY[('00000000-0000-4000-8000-' || lpad(i::text, 12, '0'))::uuid] AS refs
    FROM generate_series(1, 10000) i;
  ALTER TABLE t ADD PRIMARY KEY (id);
  ${'code mail state price weight stock ref at seen day opens'.replace(/\w+/g, 'CREATE INDEX ON t ($&);')}
  ${'tags marks states labels longs refs'.replace(/\w+/g, 'CREATE INDEX ON t USING gin ($&);')}
  CREATE INDEX ON t (name COLLATE "C"); CREATE INDEX ON t (lower(mail::text)); CREATE INDEX ON t (rank NULLS FIRST);
  CREATE INDEX ON t (title text_pattern_ops); CREATE INDEX ON t USING gin (lower(title) gin_trgm_ops); ANALYZE t; SET TIME ZONE 'Pacific/Auckland'`)

const [Text, State] = [Type.String(), Enumeration({ open: 0, done: 1 })]
const members = {
  ...{ id: Type.Integer(), name: Text, code: Text, mail: Text, title: Text, state: State, price: Type.Number() },
  ...{ weight: Type.Number(), stock: Type.Number(), rank: Nullable(Type.Integer()), ref: Text },
  ...{ longs: Type.Array(Type.Integer()), refs: Type.Array(Type.String({ format: 'uuid' })) },
  ...{ at: DateTime(), seen: DateTime(), day: Type.String({ format: 'date' }), opens: Type.String({ format: 'time' }) },
  ...{ tags: Type.Array(Text), marks: Type.Array(Type.Integer()), states: Type.Array(State), labels: Type.Array(Text) },
  ...{
    cost: Decimal(),
    guid: Type.String({ format: 'uuid' }),
    stage: Text,
    serial: Text,
    step: Enumeration({ "it's": 7 }),
  },
}
const names = {
  ...Object.fromEntries(Object.keys(members).map((name) => [name, name])),
  ...{ cost: 'price', guid: 'ref', stage: 'state', serial: 'id', step: 'stock' },
}

let [sql, columns] = []
const app = await queryApp(Type.Object(members), async (request) => {
  sql = toSql(request.takeQuery(), columns, { key: ['id'] })
  return []
})

async function run(query, options) {
  const [member] = /\w+(?=\/| |,|\)|$)/.exec(Object.values(query)[0])
  columns = { ...names, [member]: { name: names[member], ...options } }
  const { statusCode, body } = await app.inject({ url: '/', query })
  if (statusCode !== 200) throw new Error(body)
  const rowsOf = async (start) => (await database.query(`${start} SELECT id FROM t ${sql.text}`, sql.values)).rows
  const plan = (await rowsOf('EXPLAIN')).map((row) => row['QUERY PLAN']).join('\n')
  return { ids: (await rowsOf('')).map(({ id }) => id), plan }
}

const REF = '00000000-0000-4000-8000-000000000007'
for (const [$filter, ids, options] of [
  ['id in (7, 8)', [7, 8]],
  ['id eq 7.0', [7]],
  ["name eq 'n7'", [7]],
  ["name in ('n7', 'n8')", [7, 8]],
  ["'n9998' lt name", [9999]],
  ["startswith(name,'n9999') eq true", [9999]],
  ["code in ('c7', 'c8')", [7, 8]],
  ["code gt 'c9998'", [9999], { nativeOrder: true }],
  ["startswith(title,'T9999')", [9999]],
  ['longs/any(n: n eq 5000000007)', [7]],
  [`refs/any(r: r eq ${REF})`, [7]],
  ["mail in ('M7', 'm8')", [7], { type: 'citext' }],
  ["tolower(mail) eq 'm7'", [7]],
  ["tolower(mail) eq tolower('M7')", [7]],
  ["contains(tolower(title),'t9999')", [9999]],
  ["state eq 'open'", [7]],
  ["state in ('0')", [7], { enum: 'state' }],
  ["stage in ('open', 'lost')", [7], { enum: 'state' }],
  ["step eq 'it''s' and step ge 'i'", [7], { type: 'integer' }],
  ['price eq 0.07', [7]],
  ['price in (0.07, 8e-2)', [7, 8]],
  ['price gt 99.99', [10000]],
  ['cost eq 0.07', [7]],
  ['cost lt 2e-2', [1]],
  ['weight eq 0.7', [7]],
  ['weight le 0.2', [1, 2]],
  ['stock eq 7', [7], { type: 'integer' }],
  ['rank eq null', [7]],
  [`guid eq ${REF}`, [7]],
  [`ref in ('${REF}', 'none')`, [7], { type: 'uuid' }],
  ["serial in ('7', '08', 'none', '9999999999')", [7], { type: 'integer' }],
  ['at eq 2031-01-01T07:00:00.123Z', [7]],
  ['at le 2031-01-01T02:00:00.123Z', [1, 2], { type: 'timestamptz' }],
  ["at lt 2031-01-02T02:00:00Z sub duration'P1D'", [1]],
  ['date(at) eq 2031-01-01 and hour(at) eq 23', [23]],
  ['seen eq 2031-01-01T07:00:00.123Z', [7]],
  ['seen eq 2031-01-01T07:00:00.123Z', [7], { type: 'timestamp' }],
  ['day eq 2031-01-08', [7]],
  ['day lt 2031-01-03T00:00:01Z', [1, 2], { type: 'date' }],
  ['opens eq 00:00:07', [7]],
  ["tags/any(t: t eq 't7' or t eq 't8')", [7, 8]],
  ["'t7' in tags", [7]],
  ['marks/any(m: m eq 7)', [7]],
  ['marks/any(m: m in (100007, 9999999999))', [7], { type: 'integer[]' }],
  ["states/any(s: s eq 'open')", [7]],
  ["states/any(s: s eq 'open')", [7], { enum: 'state' }],
  ["labels/any(l: l eq 'l7')", [7], { type: 'varchar[]' }],
]) {
  t.test(`${$filter}, with ${JSON.stringify(options ?? 'its name alone')}`, async (t) =>
    t.match(await run({ $filter }, options).then((result) => ({ ...result, ids: result.ids.join() })), {
      ids: new RegExp(`^${ids}$`),
      plan: /Index Cond/,
    }),
  )
}

for (const [$orderby, ids, options] of [
  ['id desc', [10000, 9999]],
  ['name desc', [9999, 9998]],
  ['code', [1, 10], { nativeOrder: true }],
  ['mail', [1, 10], { nativeOrder: true }],
  ['price desc', [10000, 9999]],
  ['weight', [1, 2]],
  ['at desc', [10000, 9999]],
  ['day', [1, 2]],
  ['guid', [1, 2]],
  ['rank', [7, 1]],
]) {
  t.test(`a page ordered by ${$orderby}`, async (t) => {
    const result = await run({ $orderby, $top: '2' }, options)
    t.strictSame(result.ids, ids)
    t.notMatch(result.plan, /Seq Scan/)
  })
}

t.test('a type that is not known names the column', (t) =>
  t.rejects(run({ $filter: "state eq 'open'" }, { type: 'state' }), /the type of \\"state\\" must be one of/),
)
