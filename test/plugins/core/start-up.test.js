import { Type } from '@sinclair/typebox'
import Fastify from 'fastify'
import formats from 'fastify-formats'
import help from 'fastify-formats/help'
import query from 'fastify-formats/query'
import { DateTime, Nullable } from 'fastify-formats/schemas'
import t from 'tap'
import { JSON_TYPE, XML, appWith, echoing, get, posting } from '../../support/app.js'
import { Note, holding, note } from '../../support/samples.js'

const warnings = []
process.removeAllListeners('warning').on('warning', ({ code, message }) => warnings.push(`${code} ${message}`))
const warned = () => new Promise(setImmediate).then(() => warnings.splice(0))

const listing = (app) =>
  app.get('/', { schema: { response: { 200: Type.Array(Note) } }, config: { queryable: true } }, async () => [
    note,
    note,
  ])

t.test('without await, routes are served in full', async (t) => {
  const Row = Type.Object(
    { n: Nullable(Type.Integer()), at: DateTime({ wireName: 'At' }), id: Type.Union([Type.String(), Type.Integer()]) },
    { $id: 'Row' },
  )
  const app = Fastify()
  app.register(formats)
  app.addSchema(Row)
  const preValidation = async () => {}
  const handler = async ({ body }) => ({ ...body, at: new Date(body.at.getTime() + 1) })
  const schema = { body: Type.Ref('Row'), response: { 200: Type.Ref('Row') } }
  app.post('/', { schema }, handler).post('/hooked', { schema, preValidation }, handler)
  app.post(
    '/plain',
    { schema: { body: holding(Nullable(Type.Integer())) }, config: { formats: false } },
    async ({ body }) => body,
  )

  const row = { n: null, At: '1970-01-01', id: 5 }
  const expected = { n: null, At: '1970-01-01T00:00:00.001Z', id: 5 }
  t.strictSame((await app.inject(posting(row))).json(), expected)
  t.match((await app.inject(posting(row, JSON_TYPE, { url: '/hooked' }))).json(), { n: null, At: expected.At })
  t.match(
    (await app.inject(posting('<r><n/><At>1970-01-01</At><id>a</id></r>', XML))).body,
    /<n xsi:nil="true"\/><At>1970-01-01T00:00:00.001Z/,
  )
  t.same(
    (await app.inject(posting({ v: null }, JSON_TYPE, { url: '/plain' }))).json(),
    { v: 0 },
    'as plain Fastify has it',
  )
})

t.test('without await, a bad annotation still fails at start-up', async (t) => {
  const app = Fastify()
  app.register(formats)
  echoing(holding(Type.String({ xml: { atribute: true } })))(app)
  await t.rejects(app.ready(), { message: /POST: \/.*xml\.atribute/ })
})

t.test('without await, queries work', async (t) => {
  const app = Fastify()
  app.register(formats).register(query)
  t.same((await get(listing(app), '/?$top=1')).json(), [note])
})

t.test('without await, the help page says what to do', async (t) => {
  const empty = Fastify()
  empty.register(formats).register(help)
  empty.get('/', async () => note)
  await t.rejects(empty.ready(), { code: 'FST_FMT_BAD_SETUP', message: /^GET \/help: .*`await`/ })

  const partial = echoing(Note)(Fastify())
  await partial.register(formats).register(help)
  partial.get('/listed', async () => note)
  t.match((await get(partial, '/help')).body, '/listed')
  t.match(await warned(), [/^FST_FMT_EARLY_ROUTES GET \/help: the page lacks POST \/, .*`await`/])
})

t.test('queryable needs its plugin', async (t) => {
  const message = /^GET \/: .*fastify-formats\/query/
  await t.rejects(appWith({}, listing), { message })
  await t.rejects(
    appWith({}, (app) => listing(app.register(async (child) => child.register(query)))),
    { message },
  )
  const early = Fastify()
  early.register(formats)
  t.match((await get(listing(early), '/?$top=1')).json(), { statusCode: 500, message })
})

t.test('a near miss gets one warning', async (t) => {
  const Slip = holding(Type.String({ wirename: 'V' }))
  await appWith({}, (app) => {
    app.addSchema({ $id: 'Shared', type: 'string', XML: {} })
    app.get('/a', { schema: { response: { 200: Slip } }, config: { format: 'xml' } }, async () => ({}))
    app.get('/b', { schema: { response: { 200: Slip } }, config: { queriable: true } }, async () => ({}))
    app.get(
      '/fine',
      { schema: { response: { 200: Type.Object({ wirename: Type.String({ format: 'uri' }) }) } } },
      async () => ({}),
    )
  })
  t.same(await warned(), [
    'FST_FMT_NEAR_MISS GET /a: "config.format" has no effect; did you mean "config.formats"?',
    'FST_FMT_NEAR_MISS GET /a: "wirename" has no effect; did you mean "wireName"?',
    'FST_FMT_NEAR_MISS GET /b: "config.queriable" has no effect; did you mean "config.queryable"?',
    'FST_FMT_NEAR_MISS the schema Shared: "XML" has no effect; did you mean "xml"?',
  ])
})

t.test("the app's own request.language stays", async (t) => {
  const app = await appWith({}, (scope) =>
    scope.decorateRequest('language', 'nb').get('/', async ({ language }) => [language]),
  )
  t.same((await get(app, '/')).json(), ['nb'])
})
