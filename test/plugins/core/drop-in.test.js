// The same app with and without the suite must give its JSON clients the same statuses and bodies.
import { once } from 'node:events'
import { connect } from 'node:http2'
import { Readable } from 'node:stream'
import { Type } from '@sinclair/typebox'
import Fastify from 'fastify'
import formats from 'fastify-formats'
import t from 'tap'
import { JSON_TYPE, XML, appWith, echoing, posting, testUnchanged } from '../../support/app.js'
import { Note, echoesNote, note, returnsNote } from '../../support/samples.js'

const Loose = Type.Object({
  maybe: Type.Optional(Type.String({ format: 'date-time' })),
  count: Type.Integer({ default: 3 }),
  tags: Type.Optional(Type.Array(Type.String())),
})
const byType = {
  content: { [JSON_TYPE]: { schema: Note }, 'application/vnd.id+json': { schema: Type.Pick(Note, ['Id']) } },
}
const failure = () => Object.assign(new Error('no'), { statusCode: 409, code: 'CLASH', headers: { 'x-why': 'busy' } })

async function build(withSuite) {
  const app = Fastify()
  if (withSuite) await app.register(formats)
  app.addSchema({ $id: 'shared', type: 'object', properties: { a: { type: 'integer' } } })
  app.post('/note', echoesNote, async ({ body }) => body)
  app.post('/loose', { schema: { body: Loose, response: { 200: Loose } } }, async ({ body }) => ({
    ...body,
    maybe: new Date(0),
  }))
  app.post('/any', async ({ body }) => ({ body }))
  app.post(
    '/shared',
    { schema: { body: { $ref: 'shared#' }, response: { '2xx': { $ref: 'shared#' } } } },
    async ({ body }) => body,
  )
  app.post('/attached', { ...echoesNote, attachValidation: true }, async (request) => ({
    Id: 0,
    Text: String(request.validationError),
  }))
  app.post('/word', { schema: { response: { 200: Type.String() } } }, async () => 'word')
  app.get('/query', { schema: { querystring: Loose } }, async ({ query }) => query)
  app.get('/note', returnsNote, async () => ({ ...note, secret: 1 }))
  app.get('/broken', returnsNote, async () => ({}))
  app.get('/model', returnsNote, async () => ({ toJSON: () => note }))
  app.get('/map', { schema: { response: { 200: byType } } }, async () => ({ ...note, secret: 1 }))
  app.get('/map-typed', { schema: { response: { 200: byType } } }, (request, reply) =>
    reply.type('application/vnd.id+json').send(note),
  )
  app.get('/null', async () => null)
  app.get('/number', async () => 5)
  app.get('/nothing', (request, reply) => reply.send())
  app.get('/text', async () => 'a"b')
  app.get('/ready-made', returnsNote, (request, reply) => reply.type(JSON_TYPE).send('{"x":1}'))
  app.get('/serialized', returnsNote, async (request, reply) => reply.serialize({ ...note, secret: 1 }))
  app.get('/own-serializer', (request, reply) =>
    reply
      .type('text/x-id')
      .serializer((value) => `#${value.Id}`)
      .send(note),
  )
  app.get('/ndjson', (request, reply) => reply.type('application/x-ndjson').send(note))
  app.get('/wrong-type', (request, reply) => reply.type('text/csv').send(note))
  app.get('/buffer', returnsNote, async () => Buffer.from('raw'))
  app.get('/stream', { schema: { response: { 200: Type.Array(Note) } } }, async () => Readable.from(['[', ']']))
  app.get('/enveloped', { preSerialization: async (request, reply, payload) => ({ payload }) }, async () => note)
  app.get('/204', (request, reply) => reply.code(204).send(note))
  app.get('/304', returnsNote, (request, reply) => reply.code(304).send())
  app.get('/redirect', returnsNote, (request, reply) => reply.redirect('/note'))
  app.get('/thrown', () => Promise.reject(failure()))
  app.get('/thrown-text', () => Promise.reject('oops'))
  app.get('/thrown-schema', { schema: { response: { 409: Type.Object({ message: Type.String() }) } } }, () =>
    Promise.reject(failure()),
  )
  app.get('/gone', { schema: { response: { 404: Note } } }, (request, reply) => reply.callNotFound())
  return app
}

const [plain, suite] = await Promise.all([build(false), build(true)])
const seen = ({ statusCode, body, headers }) => {
  const { date, vary, accept, connection, ...others } = headers
  void [date, vary, accept]
  return { statusCode, body, headers: others, closes: connection === 'close' }
}

async function same(t, request) {
  t.strictSame(seen(await suite.inject(request)), seen(await plain.inject(request)), `${request.method} ${request.url}`)
}

const paths = [...plain.printRoutes({ method: 'GET', commonPrefix: false }).matchAll(/── (\/[\w-]+)/g)].map(
  (match) => match[1],
)

for (const accept of [undefined, '*/*', JSON_TYPE, 'application/json, text/plain, */*']) {
  const headers = accept ? { accept } : {}
  t.test(`Accept: ${accept}`, async (t) => {
    t.ok(paths.length > 20)
    for (const url of [
      ...paths,
      '/map-typed',
      '/thrown-text',
      '/thrown-schema',
      '/query?count=7&tags=a',
      '/query?count=x',
      '/unknown',
    ]) {
      await same(t, { method: 'GET', url, headers })
      if (url !== '/null') await same(t, { method: 'HEAD', url, headers })
    }
    const bodies = [
      JSON.stringify(note),
      '{"Id":"4","Text":5,"tags":"x","a":"1"}',
      '{}',
      '[]',
      'null',
      '',
      '{',
      '{"__proto__":{}}',
      '\ufeff{}',
    ]
    for (const url of ['/note', '/loose', '/any', '/shared', '/attached', '/unknown']) {
      for (const payload of bodies)
        await same(t, { method: 'POST', url, payload, headers: { ...headers, 'content-type': JSON_TYPE } })
      for (const type of ['text/plain', 'image/png'])
        await same(t, { method: 'POST', url, payload: 'x', headers: { ...headers, 'content-type': type } })
      await same(t, { method: 'POST', url, headers })
    }
  })
}

t.test('a string for a JSON post that names no type', (t) => same(t, { method: 'POST', url: '/word', payload: {} }))

const pet = (kind, more) => ({ type: 'object', properties: { ...more, kind: { const: kind } } })
const pets = {
  ...{ type: 'object', required: ['kind'], discriminator: { propertyName: 'kind' } },
  oneOf: [{ $ref: '#/definitions/cat' }, { $ref: '#/definitions/dog' }],
  definitions: { cat: pet('cat', { lives: { type: 'integer' } }), dog: pet('dog', { tricks: { type: 'integer' } }) },
}
const sameTwice = {
  type: 'object',
  properties: {
    a: { type: 'integer' },
    b: { type: 'integer', minimum: { $data: '1/a' } },
    c: { anyOf: [{ type: 'integer', const: { $data: '1/a' } }, { type: 'null' }] },
    d: { enum: { $data: '1/all' } },
  },
}
for (const [name, customOptions, schema, body] of [
  ["Ajv's discriminator", { discriminator: true }, pets, { tricks: 1, kind: 'dog' }],
  ['$data', { $data: true }, sameTwice, { a: 1, b: 2, c: 1, d: 'x', all: ['x'] }],
])
  testUnchanged(t, name, { options: { ajv: { customOptions } }, routes: echoing(schema), request: posting(body) }, body)

testUnchanged(
  t,
  'a compiler that gives no validator',
  { routes: echoing(pets, { validatorCompiler: () => undefined }), request: posting({ a: 1 }) },
  { a: 1 },
)

testUnchanged(
  t,
  "a hook that reads request.mediaType leaves a body to the app's catch-all",
  {
    routes(app) {
      app.addHook('onRequest', async (request) => void request.mediaType)
      app.addContentTypeParser('*', { parseAs: 'string' }, (request, text, done) => done(null, { text }))
      app.post('/', { config: { formats: false } }, async ({ body }) => body)
    },
    request: posting('<a/>', XML),
  },
  { text: '<a/>' },
)

t.test('over HTTP/2, a body with no Content-Length decides the format of its error', async (t) => {
  const app = await appWith({}, echoing(sameTwice.properties.a), { http2: true })
  const session = connect(await app.listen({ host: '127.0.0.1', port: 0 }))
  t.teardown(() => (session.destroy(), app.close()))
  const stream = session.request({ ':method': 'POST', ':path': '/', 'content-type': XML }).end('<r>x</r>')
  t.match((await once(stream.resume(), 'response'))[0], { ':status': 400, 'content-type': /xml/ })
})

t.test("a stream's error whose statusCode is no number is a 400", async (t) => {
  const preParsing = async () =>
    new Readable({
      read() {
        this.destroy(Object.assign(new Error('cut'), { statusCode: '409' }))
      },
    })
  t.equal((await (await appWith({}, echoing({}, { preParsing }))).inject(posting({}))).statusCode, 400)
})

testUnchanged(
  t,
  'a value that JSON has no text for',
  { routes: (app) => app.get('/', async () => Symbol()) },
  (t, reply) => t.same([reply.headers['content-type'], reply.body], ['application/json; charset=utf-8', '']),
)
