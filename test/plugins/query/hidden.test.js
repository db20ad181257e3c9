// No query's result depends on a value that its row does not show, in memory, in SQL or in OData.
import assert from 'node:assert/strict'
import { PGlite } from '@electric-sql/pglite'
import { Type } from '@sinclair/typebox'
import fc from 'fast-check'
import Fastify from 'fastify'
import odata from 'fastify-formats/odata'
import { toSql } from 'fastify-formats/query'
import { Variants } from 'fastify-formats/schemas'
import t from 'tap'
import { SEED, runs } from '../../support/contracts.js'

process.removeAllListeners('warning')
const database = await PGlite.create()
t.teardown(() => database.close())
await database.exec('CREATE TABLE t (id int, kind text, a text, b text, c text)')

const [text, integer] = [Type.String(), Type.Integer()]
const KINDS = ['X', 'Y', 'Z']
const columns = { id: 'id', kind: 'kind', a: 'a', b: 'b', 'in/c': 'c' }

async function askerOf(type, rows) {
  const app = Fastify()
  await app.register(odata, { sets: { Rows: { type, key: 'id', rows } } })
  return (query, path = '') => app.inject({ url: `/Rows${path}`, query })
}

const rowOf = ({ c, ...rest }) => ({ ...rest, in: { c } })
async function fromDatabase(request) {
  const { text: clauses, values } = toSql(request.takeQuery(), columns, { key: 'id' })
  return (await database.query(`SELECT * FROM t ${clauses}`, values)).rows.map(rowOf)
}

const membersOf = (names) => ({
  id: integer,
  ...Object.fromEntries(
    names.filter((name) => name !== 'c').map((name) => [name, name === 'b' ? text : Type.String()]),
  ),
  in: Type.Object(names.includes('c') ? { c: text } : {}),
})
const TYPES = {
  variants: (lists) =>
    Variants(
      lists.map((names, at) => Type.Object(membersOf(names), { title: KINDS[at] })),
      { discriminator: 'kind' },
    ),
  'a tagged union': (lists) =>
    Type.Union(lists.map((names, at) => Type.Object({ kind: Type.Literal(KINDS[at]), ...membersOf(names) }))),
  'a union': (lists) => Type.Union(lists.map((names) => Type.Object(membersOf(names)))),
  'an if': ([first, second]) => ({
    ...Type.Object({ id: integer, kind: text }),
    if: Type.Object({ kind: Type.Literal('X') }),
    then: Type.Object(membersOf(first)),
    else: Type.Object(membersOf(second)),
  }),
  'a const': () => Type.Object({ ...membersOf(['a', 'c']), b: Type.Literal('p') }),
}

const word = fc.constantFrom('p', 'q', 'r')
const member = fc.constantFrom('a', 'b', 'in/c')
const queries = fc.oneof(
  fc
    .tuple(member, fc.constantFrom('eq', 'ne', 'gt'), word)
    .map(([name, operator, value]) => ({ $filter: `${name} ${operator} '${value}'` })),
  member.map((name) => ({ $filter: `${name} eq null or startswith(${name},'p')` })),
  member.map((name) => ({ $orderby: `${name} desc` })),
)
const stored = fc.array(fc.record({ kind: fc.constantFrom(...KINDS), a: word, b: word, c: word }), {
  minLength: 6,
  maxLength: 6,
})
const lists = fc.array(fc.subarray(['a', 'b', 'c']), { minLength: 3, maxLength: 3 })

for (const [name, typeOf] of Object.entries(TYPES)) {
  t.test(`under ${name}, hidden values change no result`, async (t) => {
    const answered = { memory: 0, sql: 0 }
    const property = fc.asyncProperty(
      lists,
      stored,
      fc.array(queries, { minLength: 4, maxLength: 4 }),
      async (names, given, asked) => {
        let rows = given.map((row, id) => ({ id, ...row }))
        const [inMemory, inSql] = [
          await askerOf(typeOf(names), () => rows.map(rowOf)),
          await askerOf(typeOf(names), fromDatabase),
        ]
        async function answers() {
          await database.query('TRUNCATE t')
          await database.query('INSERT INTO t SELECT * FROM json_populate_recordset(NULL::t, $1)', [
            JSON.stringify(rows),
          ])
          return Promise.all(
            asked.map(async (query) => [await inMemory(query), await inSql(query)].map((each) => each.json())),
          )
        }
        const [shown, before] = [(await inMemory({})).json().value, await answers()]
        const isShown = (row, key) => (key === 'c' ? shown[row.id].in?.c : shown[row.id][key]) === row[key]
        rows = rows.map((row) => ({
          ...row,
          ...Object.fromEntries(['a', 'b', 'c'].filter((key) => !isShown(row, key)).map((key) => [key, 'z'])),
        }))
        assert.deepEqual(await answers(), before)
        for (const [memory, sql] of before.filter(([{ value }]) => value)) {
          answered.memory++
          if (sql.error) assert.equal(sql.error.code, 'FST_FMT_UNTRANSLATABLE_QUERY')
          else assert.deepEqual(sql, memory, `${answered.sql++}`)
        }
      },
    )
    await fc.assert(property, { seed: SEED, numRuns: runs(12) })
    t.ok(answered.memory > 10 && (answered.sql > 10 || /^an if$|^a union$/.test(name)), JSON.stringify(answered))
  })
}

const optionOf = (kind, item) =>
  Type.Object({ id: integer, kind: Type.Literal(kind), items: Type.Array(Type.Object(item)) })
const Listing = Type.Union([optionOf('full', { n: integer, pin: text }), optionOf('short', { n: integer })])
const listings = ['full', 'short'].map((kind, id) => ({
  id,
  kind,
  items: [
    { n: 1, pin: 'k' },
    { n: 2, pin: 'j' },
  ],
}))

t.test("a list's own options see its items as its row shows them", async (t) => {
  const ask = await askerOf(Listing, () => listings)
  t.same((await ask({ $select: 'id', $expand: "items($filter=pin eq 'k';$count=true)" })).json().value, [
    { id: 0, 'items@odata.count': 1, items: [{ n: 1, pin: 'k' }] },
    { id: 1, 'items@odata.count': 0, items: [] },
  ])
  t.same((await ask({ $orderby: 'pin' }, '(1)/items')).json().value, [{ n: 1 }, { n: 2 }])
  t.same((await ask({ $filter: "items/any(i:i/pin eq 'k')", $select: 'id' })).json().value, [{ id: 0 }])
})

t.test('a handler is told to fetch what decides the option', async (t) => {
  const selects = []
  const rows = (request) => (selects.push(request.takeQuery().select), [])
  await (
    await askerOf(Listing, rows)
  )({ $select: 'id' })
  await (
    await askerOf(TYPES.variants([['a'], [], []]), rows)
  )({ $select: 'a' })
  t.same(selects, [undefined, [['kind'], ['a']]])
})
