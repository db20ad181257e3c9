// What OData's clients expect of a row, and of the protocol's version.
import { PGlite } from '@electric-sql/pglite'
import { Type } from '@sinclair/typebox'
import Fastify from 'fastify'
import odata from 'fastify-formats/odata'
import { toSql } from 'fastify-formats/query'
import { Bytes, DateTime, Int64, Nullable, Variants } from 'fastify-formats/schemas'
import t from 'tap'

const [Id, Text] = [Type.Integer(), Type.String()]
async function serviceOf(type, rows) {
  const app = Fastify()
  await app.register(odata, { sets: { Rows: { type, key: 'Id', rows } } })
  return async (path = '', headers = {}) => (await app.inject({ url: `/Rows${path}`, headers })).json()
}

t.test('a row has every declared property, and no collection is null', async (t) => {
  const optional = {
    At: DateTime(),
    Big: Int64(),
    Tags: Type.Array(Text),
    Home: Type.Object({ Zip: Type.Optional(Text), Keys: Nullable(Type.Array(Id)) }),
  }
  const members = { Id, Zero: Type.Integer({ omitDefault: true }), ...Type.Partial(Type.Object(optional)).properties }
  const get = await serviceOf(Type.Object(members), () => [
    { Id: 1, Zero: 0 },
    { Id: 2, Zero: 0, Tags: null, Home: { Keys: null } },
  ])
  const empty = { Zero: 0, At: null, Big: null, Tags: [] }
  const expected = [
    { Id: 1, ...empty, Home: null },
    { Id: 2, ...empty, Home: { Zip: null, Keys: [] } },
  ]
  t.strictSame((await get()).value, expected)
  t.strictSame((await get('', { accept: 'application/json;IEEE754Compatible=true' })).value[0].Big, null)
  t.strictSame((await get('?$select=At&$top=1')).value, [{ At: null }])
  t.strictSame((await get('(2)/Home/Keys')).value, [])

  const kinds = Variants(
    [Type.Object({ Id, Pin: Type.Optional(Text) }, { title: 'Staff' }), Type.Object({ Id }, { title: 'Guest' })],
    { discriminator: 'kind' },
  )
  t.match((await (await serviceOf(kinds, () => [{ kind: 'Staff', Id: 1 }]))()).value, [{ Pin: null }])
})

t.test('binary literals, in memory and in SQL', async (t) => {
  const rows = [
    { Id: 1, Mark: Uint8Array.of(251, 255) },
    { Id: 2, Mark: Uint8Array.of(1) },
    { Id: 3, Mark: null },
  ]
  const database = await PGlite.create()
  t.teardown(() => database.close())
  await database.exec(
    String.raw`CREATE TABLE rows AS SELECT * FROM (VALUES (1, '\xfbff'::bytea), (2, '\x01'), (3, NULL)) AS given (id, mark)`,
  )
  async function inSql(request) {
    const { text, values } = toSql(request.takeQuery(), { Id: 'id', Mark: 'mark' }, { key: ['id'] })
    return (await database.query(`SELECT id AS "Id", mark AS "Mark" FROM rows ${text}`, values)).rows
  }
  for (const source of [() => rows, inSql]) {
    const get = await serviceOf(Type.Object({ Id, Mark: Nullable(Bytes()) }), source)
    for (const [filter, ids] of [
      ["eq binary'-_8'", [1]],
      ["eq BINARY'+/8='", [1]],
      ["ne binary'AQ=='", [1, 3]],
      ["in (binary'AQ',null)", [2, 3]],
      ['eq null', [3]],
    ])
      t.same(
        (await get(`?$filter=Mark ${filter}`)).value.map((row) => row.Id),
        ids,
        filter,
      )
    t.match(await get("?$filter=Mark eq binary'A'"), { error: { code: 'FST_FMT_BAD_QUERY' } })
  }
})

t.test('a client of an older version is refused', async (t) => {
  const get = await serviceOf(Type.Object({ Id }), () => [])
  for (const headers of [{ 'odata-maxversion': '3.0' }, { maxdataserviceversion: '2.0;NetFx' }])
    t.match(await get('', headers), { error: { code: 'FST_FMT_ODATA_VERSION' } })
  t.same((await get('', { 'odata-maxversion': '4.01', maxdataserviceversion: '3.0' })).value, [])
})
