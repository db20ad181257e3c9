import { Type } from '@sinclair/typebox'
import { createClient } from 'fastify-formats/client'
import { defineService } from 'fastify-formats/schemas'
import service from 'fastify-formats/service'
import t from 'tap'
import { appWith } from '../../support/app.js'
import { GUID, Row, unset } from '../../support/queries.js'

const data = Array.from({ length: 7 }, (_, Id) => ({
  ...unset,
  ...{
    Id,
    n: Id % 2 ? null : Id,
    big: 2n ** 60n + BigInt(Id),
    price: `${Id}.50`,
    ratio: Id / 4,
    name: `it's ${Id} or &`,
    ok: Id > 4,
  },
  ...{
    at: new Date(Id * 1000),
    key: Id === 3 ? GUID : null,
    tags: Id === 2 ? ['a'] : [],
    home: { town: Id === 6 ? 'Oslo' : null },
  },
}))
const ids = (rows) => rows.map((row) => row.Id)

async function all(builder) {
  const rows = []
  for await (const row of builder) rows.push(row)
  return rows
}

const contractWith = (queryable) =>
  defineService({
    name: 'S',
    namespace: 'urn:s',
    operations: {
      Rows: {
        method: 'GET',
        url: '/rows',
        input: Type.Object({ from: Type.Optional(Type.Integer()) }),
        output: Type.Array(Row),
        queryable,
      },
    },
  })

for (const [format, envelope] of [
  ['json', false],
  ['json', true],
  ['xml', true],
  ['form', false],
]) {
  t.test(`${format}${envelope ? ', with an envelope' : ''}`, async (t) => {
    const contract = contractWith({ maxTop: 3, envelope })
    let requests = 0
    const Rows = ({ from = 0 }) => (requests++, data.slice(from))
    const app = await appWith({}, (scope) => scope.register(service, { contract, soap: '/soap', handlers: { Rows } }))
    t.teardown(() => app.close())
    const baseUrl = await app.listen({ host: '127.0.0.1', port: 0 })
    const client = createClient(contract, { baseUrl, format })

    const unsent = client.Rows().orderBy('Id', 'desc')
    t.equal(requests, 0)
    t.same(ids(await unsent), [6, 5, 4])
    t.strictSame(await all(client.Rows({ from: 1 })), data.slice(1))
    t.strictSame(
      await all(client.Rows().skip(1).top(4).select('name', 'big')),
      data.slice(1, 5).map(({ name, big }) => ({ big, name })),
    )
    t.equal(
      await client
        .Rows()
        .where((row) => row.n.eq(null))
        .top(1)
        .count(),
      3,
    )
    for (const [test, ...expected] of [
      [(row) => row.name.eq("it's 1 or &"), 1],
      [(row) => row.Id.eq(1).or(row.Id.eq(2)).and(row.n.ne(null)), 2],
      [(row) => row.big.in([2n ** 60n + 1n]).or(row.price.gt('6')), 1, 6],
      [(row) => row.at.le(new Date(0)).or(row.key.eq(GUID)), 0, 3],
      [(row) => row.tags.any((tag) => tag.startsWith('a')).or(row.home.town.toLower().contains('osl')), 2, 6],
      [(row) => row.ok.eq(true).not().and(row.ratio.ge(1)), 4],
    ]) {
      t.same(ids(await client.Rows().where(test)), expected)
    }
    t.throws(() => client.Rows().where((row) => row.Id.eq('1 or true')), /where\/Id must be an integer/)
    await t.rejects(Promise.resolve(client.Rows().top(-1)), { status: 400, code: 'FST_FMT_BAD_QUERY' })
    t.equal((await createClient(contract, { baseUrl, soap: '/soap' }).Rows()).length, 7, 'SOAP gets every row')
  })
}

t.test('a next link to another origin is not followed', async (t) => {
  const fetch = async () => Response.json({ value: [], '@odata.nextLink': 'http://127.0.0.2/rows' })
  await t.rejects(
    all(createClient(contractWith(true), { baseUrl: 'http://127.0.0.1', fetch }).Rows()),
    /another origin/,
  )
})

t.test('with a fetch of its own, baseUrl may be a path, and next links stay paths', async (t) => {
  const urls = []
  const fetch = async (url) =>
    Response.json([], { headers: urls.push(url) === 1 ? { link: '<?$skip=2>; rel="next"' } : {} })
  await all(createClient(contractWith(true), { baseUrl: '/api', fetch }).Rows())
  t.match(urls, [/^\/api\/\w*$/, /^\/api\/\w*\?\$skip=2$/])
  t.throws(() => createClient(contractWith(true), { baseUrl: '/api' }), /baseUrl/)
  t.throws(() => createClient(contractWith(true), { fetch }), /baseUrl/)
})
