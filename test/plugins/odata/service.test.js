import assert from 'node:assert/strict'
import rateLimit from '@fastify/rate-limit'
import { Type } from '@sinclair/typebox'
import fc from 'fast-check'
import formats, { wcf } from 'fastify-formats'
import csv from 'fastify-formats/csv'
import { Extend, Variants } from 'fastify-formats/schemas'
import t from 'tap'
import { GUID, atlasApp, towns } from '../../support/atlas.js'
import { SEED, runs } from '../../support/contracts.js'
import { mutated } from '../../support/documents.js'

const app = await atlasApp()
const ROOT = 'http://localhost:80/odata'
const get = (url, headers, target = app) =>
  target.inject({ url: url.startsWith('http') ? url : `/odata${url}`, headers })
const json = async (...given) => (await get(...given)).json()

/** The ids on each page. */
async function pages(url, headers, target) {
  const page = await json(url, headers, target)
  assert.ok(page.value, JSON.stringify(page))
  const next = page['@odata.nextLink']
  return [page.value.map(({ Id }) => Id), ...(next ? await pages(next, headers, target) : [])]
}

t.test('the service document', async (t) => {
  for (const url of ['', '/', '/?$format=json']) {
    const { value, '@odata.context': context } = await json(url)
    t.strictSame([context, value[0]], [`${ROOT}/$metadata`, { name: 'Towns', kind: 'EntitySet', url: 'Towns' }])
  }
  t.equal((await get('/%24metadata/', { accept: 'application/json' })).body, (await get('/$metadata')).body)
})

t.test("a page, in OData's JSON whatever the app's is", async (t) => {
  const dotnet = await atlasApp({ before: (scope) => scope.register(formats, wcf()) })
  const { body, headers } = await get(
    '/Towns/?count=true&$TOP=3&$skip=1&mine=a%26b&$select=Id,Size,Seen,People',
    {},
    dotnet,
  )
  t.match(headers, {
    'odata-version': '4.0',
    'content-type': 'application/json; odata.metadata=minimal; charset=utf-8',
  })
  t.equal(
    body,
    `{"@odata.context":"${ROOT}/$metadata#Towns(Id,People,Size,Seen)","@odata.count":5,"value":[` +
      '{"Id":2,"People":522250,"Size":"Large","Seen":"2030-02-01T00:00:00.000Z"},' +
      '{"Id":3,"People":9007199254740993,"Size":"Huge","Seen":"2030-03-01T00:00:00.000Z"}],' +
      `"@odata.nextLink":"${ROOT}/Towns?count=true&mine=a%26b&$select=Id%2CSize%2CSeen%2CPeople&$skip=3&$top=1"}`,
  )
  t.notMatch((await get('/Towns')).body, 'hidden')
})

t.test('paging', async (t) => {
  t.strictSame(await pages('/Towns'), [[1, 2], [3, 4], [5]])
  t.strictSame(await pages('/Towns()?skip=2&top=2', { prefer: 'return=minimal, odata.maxpagesize=1' }), [[3], [4]])
  t.equal((await get('/Towns', { prefer: 'maxpagesize=50' })).headers['preference-applied'], 'maxpagesize=2')
  t.strictSame(await pages('/Towns?$top=2', { prefer: 'odata.maxpagesize=0' }), [[1, 2]])
})

for (const [query, ids] of [
  ['$orderby=Size desc,Name', [3, 2, 1, 5, 4]],
  ["$filter=Size gt Atlas.Size'Small'", [1, 2, 3]],
  ['$search=KYO', [3]],
  ['$search=norway fjord NOT oslo', [5]],
  ['search=wine OR (food AND france)&filter=Id gt 2', [4]],
  ['$search="e d\'or (50%25"', [4]],
  ["$search='(50 d''or'", [4]],
  ['$search=OR', [1, 4, 5]],
  ['$search=&$filter=&$orderby=&$select=', [1, 2, 3, 4, 5]],
])
  t.test(query, async (t) => t.strictSame((await pages(`/Towns?${query}`)).flat(), ids))

t.test('keys', async (t) => {
  for (const url of ['/Towns(3)', '/Towns(Id=3)/', '/Towns%283%29', '/Towns(@id)?@id=3'])
    t.match(await json(url), { '@odata.context': `${ROOT}/$metadata#Towns/$entity`, Name: 'Kyoto' })
  const from = "'a%2Fb''(c),=%25'"
  for (const url of [`/Starts(${from})`, `/Roads(Road_x0020_No=1,From=${from})`, `/RoadsByKey(${GUID.toUpperCase()})`])
    t.match(await json(url), { From: "a/b'(c),=%", Road_x0020_No: 1 })
})

t.test('counts, members and raw values', async (t) => {
  for (const [url, body] of [
    ['/Towns/$count', '5'],
    ['/Towns/%24count?$search=fjord&$filter=Id gt 1&$top=0&$skip=9', '1'],
    ["/Towns(2)/Tags/$count?$filter=$it ne 'food'", '1'],
    ['/Towns(3)/People/$value', '9007199254740993'],
    ['/Towns(4)/Land/Name/$value', 'France'],
  ])
    t.match(await get(url), { body: new RegExp(`^${body}$`), headers: { 'content-type': 'text/plain; charset=utf-8' } })
  t.strictSame((await get('/Towns(1)/Seal/$value')).rawPayload, Buffer.of(255, 0))
  t.equal((await get('/Towns(2)/Tax')).statusCode, 204)
  const context = `${ROOT}/$metadata#Towns(1)`
  t.strictSame(await json('/Towns(1)/Name'), { '@odata.context': `${context}/Name`, value: 'Oslo' })
  t.strictSame(await json('/Towns(1)/Land?$select=Code'), { '@odata.context': `${context}/Land(Code)`, Code: 'NO' })
  t.strictSame(await json('/Towns(1)/Sights?$orderby=Fee desc&$top=1&$count=true'), {
    ...{ '@odata.context': `${context}/Sights`, '@odata.count': 3 },
    value: [{ Title: 'B', Fee: 12.5 }],
  })
})

const NORWAY = { Code: 'NO', Name: 'Norway' }
for (const [query, row] of [
  ['$select=Id&$expand=Land', { Id: 1, Land: NORWAY }],
  ['$select=Id,Land&$expand=Land($select=Code)', { Id: 1, Land: { Code: 'NO' } }],
  ['$select=Land/Code,Sights/Title&$expand=Sights(top=1)', { Land: { Code: 'NO' }, Sights: [{ Title: 'A' }] }],
  ['$select=Land/Code,Land', { Land: NORWAY }],
  [
    "$select=Id&$expand=Sights($filter=Fee gt @least and Title ne ';),';$orderby=Fee;$skip=1;$count=true;$select=Title)&@least=0",
    { Id: 1, 'Sights@odata.count': 2, Sights: [{ Title: 'B' }] },
  ],
  ["$select=Tags($filter=$this eq 'none')", { Tags: [] }],
])
  t.test(query, async (t) => {
    t.strictSame(await json(`/Towns(1)?${query}&$format=application/json;odata.metadata=none`), row)
    t.strictSame((await json(`/Towns?${query}`)).value[0], row)
    t.equal(towns[0].Sights.length, 3, "the app's rows are not changed")
  })

t.test('$expand alone leaves the other members in', async (t) => {
  const row = await json('/Towns(1)?$expand=Land($select=Name)')
  t.strictSame([row.Name, row.Land], ['Oslo', { Name: 'Norway' }])
  t.strictSame(Object.keys(await json('/Towns(1)?$select=Id&$expand=*')).slice(1), ['Id', 'Land', 'Sights'])
})

t.test("a variant's own members can be named, and are null in the others", async (t) => {
  const Shape = Type.Object({ Id: Type.Integer() }, { title: 'Shape' })
  const Pay = Type.Union([
    Type.Object({ by: Type.Literal('cash') }),
    Type.Object({ by: Type.Literal('card'), no: Type.String() }),
  ])
  const type = Variants([Shape, Extend(Shape, { R: Type.Integer(), Pay }, { title: 'Circle' })], {
    discriminator: 'is',
  })
  const rows = () => [
    { Id: 1, R: 9 },
    { Id: 2, is: 'Circle', R: 3, Pay: { by: 'card', no: '7' } },
    { Id: 3, is: 'Circle', R: 4, Pay: { by: 'cash', no: '7' } },
  ]
  const shapes = await atlasApp({ sets: { Shapes: { type, key: 'Id', rows } } })
  t.strictSame(await pages('/Shapes?$filter=R gt 0&$orderby=R desc', {}, shapes), [[3, 2]])
  t.strictSame(await pages("/Shapes?$filter=Pay/no eq '7'", {}, shapes), [[2]])
  t.strictSame((await json('/Shapes?$select=R&$top=2', {}, shapes)).value, [{ is: 'Shape' }, { is: 'Circle', R: 3 }])
  t.strictSame(
    (await json('/Shapes?$select=Pay/no&$skip=1', {}, shapes)).value.map((row) => row.Pay),
    [{ no: '7' }, {}],
  )
  t.strictSame(
    [(await get('/Shapes(1)/R', {}, shapes)).statusCode, (await json('/Shapes(2)/R', {}, shapes)).value],
    [204, 3],
  )
})

t.test('IEEE754Compatible', async (t) => {
  const accept = 'application/json;odata.metadata=minimal;IEEE754Compatible=true'
  const reply = await get('/Towns?$count=true&$filter=Id le 3&$skip=1&$format=json&$expand=Sights($count=true)', {
    accept,
  })
  t.match(reply.headers['content-type'], 'IEEE754Compatible=true')
  const { value, '@odata.count': count } = reply.json()
  t.strictSame(
    [count, ...value.map((row) => [row.Id, row.People, row.Tax, row['Sights@odata.count'], row.Sights[0]?.Fee])],
    ['3', [2, '522250', null, '1', '3'], [3, '9007199254740993', '-1.50', '0', undefined]],
  )
})

t.test("a set as the scope's tables, and as a stream", async (t) => {
  const log = []
  async function* rows() {
    try {
      yield* towns
    } finally {
      log.push('closed')
    }
  }
  const before = (scope) => scope.register(csv, { bom: false })
  const [paged, streamed] = [await atlasApp({ before }), await atlasApp({ before, Towns: { maxTop: undefined, rows } })]
  t.match(await get('/Towns?$format=csv&$select=Id,Land/Code&$count=true', {}, paged), {
    body: /^Id,Land.Code\r\n1,NO\r\n2,FR\r\n$/,
    headers: {
      'content-type': 'text/csv; charset=utf-8',
      link: /^<http.*\$skip=2>; rel="next"$/,
      'x-total-count': '5',
    },
  })
  t.equal((await get('/Towns?$select=Id&$skip=3', { accept: 'text/csv' }, streamed)).body, 'Id\r\n4\r\n5\r\n')
  for (const [query, ids] of [
    ['$top=2', [1, 2]],
    ['$filter=false', []],
  ]) {
    t.equal((await get(`/Towns?${query}`, {}, streamed)).headers['content-length'], undefined)
    t.strictSame(await pages(`/Towns?${query}`, {}, streamed), [ids])
  }
  t.equal((await json('/Towns(2)', {}, streamed)).Name, 'Lyon')
  t.equal(log.length, 6)
})

for (const [url, status, code, message, method = 'GET'] of [
  ['/Towns?$top=x', 400, 'BAD_QUERY', /\$top must be/],
  ['/Towns?$top=1&top=1', 400, 'BAD_QUERY', /\$top must appear once/],
  ['/Towns?$skiptoken=1', 400, 'BAD_QUERY', /not supported/],
  ['/Towns?$select=Id,secret', 400, 'BAD_QUERY', /^\$select: "secret" is no member.*position 4/],
  ['/Towns?$expand=Land($top=1)', 400, 'BAD_QUERY', /\$top does not apply to the member Land/],
  ['/Towns?$expand=Sights($filter=$it/Id eq 1)', 400, 'BAD_QUERY', /"\$it" is no member/],
  ['/Towns?$expand=Land($select=Code', 400, 'BAD_QUERY', /expected a member/],
  ['/Towns?$search=(a', 400, 'BAD_QUERY', /^\$search: a bracket is not closed/],
  ['/Towns?$search=a "b', 400, 'BAD_QUERY', /position 3/],
  [`/Towns?$search=${'a '.repeat(200)}`, 400, 'QUERY_TOO_LARGE', /limit of 400/],
  ['/Roads?$search=a', 400, 'BAD_QUERY', /cannot be searched/],
  ["/Towns('3')", 400, 'BAD_QUERY', /^the key: cannot compare an integer with a string/],
  ["/Starts('a)", 400, 'BAD_QUERY', /not closed/],
  ["/Roads('Oslo')", 400, 'BAD_QUERY', /the key is From=…,Road No=…/],
  ["/Roads(From='Oslo',From='Oslo')", 400, 'BAD_QUERY', /the key is/],
  ['/Towns(1)?$filter=true', 400, 'BAD_QUERY', /does not apply to one row/],
  ['/Towns(9)', 404, 'NOT_FOUND', /no row with the key \(9\)/],
  ['/Towns(1)/secret', 404, 'NOT_FOUND', /nothing at/],
  ['/Towns(1)/$count', 404, 'NOT_FOUND', /nothing at/],
  ['/Townships', 404, 'NOT_FOUND', /nothing at Townships/],
  ['/Rivers', 404, 'NOT_FOUND', /nothing at Rivers/],
  ['/Towns?$format=atom', 406, 'NOT_ACCEPTABLE', /the formats are json/],
  ['/$metadata?$format=json', 406, 'NOT_ACCEPTABLE', /xml only/],
  ['/Towns?apply=aggregate(Tax with sum as T)', 501, 'NOT_IMPLEMENTED', /^\$apply/],
  ['/Towns(1)/Land/$ref', 501, 'NOT_IMPLEMENTED', /\$ref/],
  ['/$batch', 501, 'NOT_IMPLEMENTED', /^\$batch/, 'POST'],
  ...['POST', 'PUT', 'PATCH', 'DELETE'].map((method) => ['/Towns(1)', 501, 'NOT_IMPLEMENTED', /read-only/, method]),
])
  t.test(`${method} ${url.slice(0, 50)} is a ${status}`, async (t) => {
    const body = method === 'GET' ? {} : { payload: '--x', headers: { 'content-type': 'multipart/mixed; boundary=x' } }
    const reply = await app.inject({ method, url: `/odata${url}`, ...body })
    t.match(reply, { statusCode: status, headers: { 'odata-version': '4.0' } })
    t.match(reply.json(), { error: { code: `FST_FMT_${code}`, message } })
  })

t.test('a mutated address is answered or refused, never a 500', async (t) => {
  const addresses = fc.constantFrom(
    "Towns?$select=Id,Tags($top=1)&$expand=Land($select=Code),Sights($filter=Title ne 'A';$count=true)",
    'Towns/$count?$search=NOT (a OR "b c")&$filter=Id in [1]',
    "Roads(From='Oslo',Road_x0020_No=6)/Key/$value",
    'Towns(1)/Sights?$orderby=Fee&$select=*&$format=json',
  )
  const noise = [...`()'",;/=*$@ &`, '$count', '$value', '$expand=', 'Land', 'Tags', 'null', '__proto__', '%00']
  const property = fc.asyncProperty(mutated(addresses, noise), async (address) => {
    const { statusCode, body } = await get(`/${address}`)
    assert.notEqual(statusCode, 500, body)
  })
  await t.resolves(fc.assert(property, { seed: SEED, numRuns: runs(2000), includeErrorInReport: true }))
})

t.test('addresses follow a proxy, or a prefix with parameters', async (t) => {
  const forwarded = { 'x-forwarded-proto': 'https', 'x-forwarded-host': 'atlas.example' }
  for (const [options, url, root] of [
    [{ address: 'https://atlas.example/v1/' }, '/odata', 'https://atlas.example/v1'],
    [{ address: ({ params }) => `https://${params.land}.example`, prefix: '/:land' }, '/no', 'https://no.example'],
    [{ server: { trustProxy: true }, prefix: '/:land/odata/' }, '/no/odata', 'https://atlas.example/no/odata'],
    [{ prefix: undefined }, '', 'http://localhost:80'],
  ]) {
    const page = (await (await atlasApp(options)).inject({ url: `${url}/Towns`, headers: forwarded })).json()
    t.strictSame(
      [page['@odata.context'], page['@odata.nextLink']],
      [`${root}/$metadata#Towns`, `${root}/Towns?$skip=2`],
    )
  }
})

t.test("a set's hooks guard every address under it, and failures stay in the log", async (t) => {
  const logs = []
  const guarded = await atlasApp({
    server: { logger: { level: 'error', stream: { write: (line) => logs.push(line) } } },
    before: (scope) => scope.register(rateLimit, { global: false }),
    Towns: {
      config: { rateLimit: { max: 6, timeWindow: 60_000 } },
      members: ['Name'],
      async preHandler({ headers }) {
        if (!headers.key) throw Object.assign(new Error('a key is needed'), { statusCode: 401 })
      },
      rows: ({ headers }, reply) =>
        headers.key === 'old' ? reply.code(410).send('gone') : Promise.reject(new Error('at db:5432')),
    },
  })
  for (const url of ['/Towns', '/Towns/$count', '/Towns(1)/Name/$value'])
    t.strictSame(await json(url, {}, guarded), { error: { code: 'Unauthorized', message: 'a key is needed' } })
  t.match(await get('/Towns', { key: 'old' }, guarded), { statusCode: 410, body: 'gone' })
  t.match(await json('/Towns?$filter=Tax eq 5', { key: 'a' }, guarded), { error: { message: /"Tax" is no member/ } })
  t.strictSame(await json('/Towns(1)', { key: 'a' }, guarded), {
    error: { code: 'InternalServerError', message: 'Internal Server Error' },
  })
  t.match([logs.length, logs[0]], [1, 'at db:5432'])
  t.equal((await get('/Towns', {}, guarded)).statusCode, 429)
})

t.test('what cannot work fails at start-up', async (t) => {
  for (const [options, message] of [
    [{ Towns: { key: 'Tax' } }, /^GET \/odata\/Towns: the key "Tax" must be a required member/],
    [{ Towns: { key: 'Land/Code' } }, /the key "Land\/Code"/],
    [{ Towns: { key: 'Nope' } }, /^GET \/odata\/Towns: key names "Nope"/],
    [{ Towns: { search: ['Tax'] } }, /search names "Tax", which is no text/],
    [{ Towns: { type: Type.Array(Type.String()) } }, /^GET \/odata\/Towns: type must be/],
    [{ Towns: { rows: undefined } }, /"sets.Towns.rows" must be a function/],
    [{ Towns: { maxtop: 1 } }, /unknown setting "sets.Towns.maxtop"/],
    [{ sets: { 'a b': {} } }, /the set "a b"/],
    [{ namespace: 'Edm' }, /"namespace" must be/],
    [{ address: '/odata' }, /"address" must be an absolute URL/],
  ])
    await t.rejects(atlasApp(options), { code: 'FST_FMT_BAD_SETUP', message })
})
