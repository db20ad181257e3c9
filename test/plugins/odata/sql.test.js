import { PGlite } from '@electric-sql/pglite'
import { toSql } from 'fastify-formats/query'
import t from 'tap'
import { atlasApp, towns } from '../../support/atlas.js'

const database = await PGlite.create()
t.teardown(() => database.close())
await database.exec(`CREATE TYPE size AS ENUM ('Small', 'Large', 'Huge');
  CREATE TABLE towns (id int PRIMARY KEY, name text, tax numeric, size size, land jsonb, tags text[])`)
for (const { id, Name, Tax, Size, Land, Tags } of towns)
  await database.query('INSERT INTO towns VALUES ($1, $2, $3, $4, $5, $6)', [id, Name, Tax, Size, Land, Tags])

const columns = {
  id: 'id',
  Name: 'name',
  Tax: 'tax',
  Size: 'size',
  Tags: 'tags',
  'Land/Name': { sql: "land->>'Name'" },
}
const fetched = []

const rowsOf = (tellsTotal) => async (request, reply) => {
  const query = request.takeQuery()
  const sql = toSql(query, columns, { key: ['id'] })
  if (query.count && tellsTotal) {
    const { rows } = await database.query(`SELECT count(*) FROM towns WHERE ${sql.where}`, sql.whereValues)
    reply.header('x-total-count', rows[0].count)
  }
  const { rows } = await database.query(`SELECT id FROM towns ${sql.text}`, sql.values)
  fetched.push(rows.length)
  return rows.map(({ id }) => towns[id - 1])
}
const [inMemory, inDatabase, withNoTotal] = await Promise.all(
  [{}, { rows: rowsOf(true) }, { rows: rowsOf(false) }].map((Towns) => atlasApp({ Towns })),
)

for (const [url, count] of [
  ['?$count=true&$orderby=Size desc,Tax&$skip=1', 2],
  ['?$count=true&$skip=3', 2],
  ["?$filter=Size ge 'Large'&$top=1&$select=Id&$expand=Land($select=Code),Sights($top=1;$count=true)", 1],
  ['?$search=NORWAY fjord NOT oslo OR "50%25"&$count=true', 2],
  ['/$count?$search=fjord', 0],
  ['(3)', 1],
  ['(2)/Tags/$count', 1],
  ['(9)', 0],
]) {
  t.test(`Towns${url}`, async (t) => {
    const bodyOf = async (app) => (await app.inject(`/odata/Towns${url}`)).body
    fetched.length = 0
    t.equal(await bodyOf(inDatabase), await bodyOf(inMemory))
    t.strictSame(fetched, [count], 'only the rows of the reply are fetched')
    t.equal(await bodyOf(withNoTotal), await bodyOf(inMemory))
  })
}

t.test('what the database cannot do is a 400', async (t) => {
  const { error } = (await inDatabase.inject('/odata/Towns?$orderby=People')).json()
  t.match(error, { code: 'FST_FMT_UNTRANSLATABLE_QUERY', message: /People has no column/ })
})
