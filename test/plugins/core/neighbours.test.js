import { gunzipSync, gzipSync } from 'node:zlib'
import accepts from '@fastify/accepts'
import compress from '@fastify/compress'
import cors from '@fastify/cors'
import formbody from '@fastify/formbody'
import multipart from '@fastify/multipart'
import { TypeBoxValidatorCompiler } from '@fastify/type-provider-typebox'
import { Type } from '@sinclair/typebox'
import Fastify from 'fastify'
import formats from 'fastify-formats'
import { DateTime, Enumeration, Int64, Nullable, Variants } from 'fastify-formats/schemas'
import t from 'tap'
import { FORM, JSON_TYPE, XML, appWith, get, post } from '../../support/app.js'
import { Note, echoesNote, note, noteXml } from '../../support/samples.js'

/** Runs a test with the neighbour set up before the suite, and after it. */
function beside(name, setUp, check) {
  for (const order of ['before', 'after']) {
    t.test(`${name}, ${order} the suite`, async (t) => {
      const app = Fastify()
      if (order === 'before') await setUp(app)
      await app.register(formats)
      if (order === 'after') await setUp(app)
      app.post('/', echoesNote, async ({ body }) => body)
      await check(t, app)
    })
  }
}

beside(
  '@fastify/cors',
  (app) => app.register(cors, { origin: true }),
  async (t, app) => {
    const headers = { origin: 'https://example.org', 'content-type': XML }
    t.match(await app.inject({ method: 'POST', url: '/', payload: noteXml, headers }), {
      body: noteXml,
      headers: { vary: 'Origin, Accept, Content-Type' },
    })
    const preflight = await app.inject({
      method: 'OPTIONS',
      url: '/',
      headers: { ...headers, 'access-control-request-method': 'POST' },
    })
    t.equal(preflight.statusCode, 204)
  },
)

beside(
  '@fastify/compress',
  (app) => app.register(compress, { threshold: 0 }),
  async (t, app) => {
    const headers = { 'content-type': XML, 'content-encoding': 'gzip', 'accept-encoding': 'gzip' }
    const send = (xml) => app.inject({ method: 'POST', url: '/', payload: gzipSync(xml), headers })
    const response = await send(noteXml)
    t.equal(gunzipSync(response.rawPayload).toString(), noteXml)
    t.match(response.headers.vary, /Accept, Content-Type.*accept-encoding/)
    t.match(gunzipSync((await send('<Note/>')).rawPayload).toString(), /^<Error>/)
  },
)

beside(
  '@fastify/multipart',
  (app) => app.register(multipart, { attachFieldsToBody: 'keyValues' }),
  async (t, app) => {
    const part = (name, value) => `--b\r\nContent-Disposition: form-data; name="${name}"\r\n\r\n${value}\r\n`
    t.equal(
      (await post(app, '/', 'multipart/form-data; boundary=b', `${part('Id', 4)}${part('Text', 'hi')}--b--`, XML)).body,
      noteXml,
    )
  },
)

beside(
  '@fastify/accepts',
  (app) => app.register(accepts),
  async (t, app) => {
    t.equal((await post(app, '/', JSON_TYPE, note, 'application/xml; charset=utf-8')).body, noteXml)
  },
)

beside(
  '@fastify/formbody',
  (app) => app.register(formbody),
  async (t, app) => {
    t.same((await post(app, '/', FORM, 'Note.Id=4&Note.Text=hi')).json(), note)
  },
)

beside(
  "the app's own parsers",
  (app) =>
    app.addContentTypeParser([JSON_TYPE, XML], { parseAs: 'string' }, (request, Text, done) =>
      done(null, { Id: 0, Text }),
    ),
  async (t, app) => {
    for (const type of [JSON_TYPE, XML])
      t.same((await post(app, '/', type, 'raw', JSON_TYPE)).json(), { Id: 0, Text: 'raw' })
    t.equal((await post(app, '/', 'text/xml', noteXml)).body, noteXml)
  },
)

beside(
  "the app's parsers by pattern",
  (app) => {
    for (const pattern of [/^image\//, /^application\/j/]) {
      app.addContentTypeParser(pattern, { parseAs: 'string' }, (request, Text, done) => done(null, { Id: 0, Text }))
    }
  },
  async (t, app) => {
    t.same((await post(app, '/', JSON_TYPE, note)).json(), note)
    t.same((await post(app, '/', 'image/svg+xml', '<svg/>', JSON_TYPE)).json(), { Id: 0, Text: '<svg/>' })
  },
)

beside(
  "the app's own error handler",
  (app) => app.setErrorHandler((error, request, reply) => reply.code(422).send({ problem: error.code })),
  async (t, app) => {
    t.equal((await post(app, '/', XML, '<Note>')).body, '<Error><problem>FST_FMT_MALFORMED</problem></Error>')
    t.equal((await post(app, '/', JSON_TYPE, {})).body, '{"problem":"FST_ERR_VALIDATION"}')
  },
)

beside(
  "TypeBox's validator compiler",
  (app) => app.setValidatorCompiler(TypeBoxValidatorCompiler),
  async (t, app) => {
    const Tree = Type.Recursive((Self) =>
      Type.Object({
        at: Nullable(DateTime({ wireName: 'At' })),
        id: Type.Optional(Int64()),
        state: Type.Optional(Enumeration({ On: 1 })),
        one: Type.Optional(Variants([Note], { discriminator: 'kind' })),
        kids: Type.Array(Self, { xml: { wrapped: false } }),
      }),
    )
    app.post('/tree', { schema: { body: Tree, response: { 200: Tree } } }, async ({ body }) => body)
    const response = await post(
      app,
      '/tree',
      XML,
      '<t><At/><id>1</id><one><Id>4</Id><Text>hi</Text></one><kids><At>2001-01-01</At></kids></t>',
      JSON_TYPE,
    )
    t.same(response.json(), {
      At: null,
      id: 1,
      one: { kind: 'Note', ...note },
      kids: [{ At: '2001-01-01T00:00:00.000Z', kids: [] }],
    })
    for (const wrong of [
      { At: null, kids: [{}] },
      { At: null, kids: [], state: 'Off' },
    ])
      t.equal((await post(app, '/tree', JSON_TYPE, wrong)).statusCode, 400)
  },
)

t.test("a schema of another kind goes through the app's compilers in every format", async (t) => {
  class OnlyId {}
  const app = await appWith({}, (scope) => {
    scope.setValidatorCompiler(() => (value) => ({ value: { Id: Number(value.Id), secret: 1 } }))
    scope.setSerializerCompiler(() => (value) => JSON.stringify({ Id: value.Id }))
    scope.post('/', { schema: { body: new OnlyId(), response: { 200: new OnlyId() } } }, async ({ body }) => body)
  })
  t.equal((await post(app, '/', XML, noteXml)).body, '<response><Id>4</Id></response>')
})

t.test('an upload under a union is left as the multipart plugin made it', async (t) => {
  const body = Type.Object({ file: Type.Union([Type.Object({}), Type.Array(Type.Object({}))]) })
  const app = await appWith({}, async (scope) => {
    await scope.register(multipart, { attachFieldsToBody: true })
    scope.post('/', { schema: { body } }, async (request) => request.body.file.toBuffer())
  })
  const upload = '--b\r\nContent-Disposition: form-data; name="file"; filename="a"\r\n\r\nhi\r\n--b--'
  t.equal((await post(app, '/', 'multipart/form-data; boundary=b', upload)).body, 'hi')
})

t.test("the app's reply serializer still writes JSON", async (t) => {
  const app = await appWith({}, (scope) =>
    scope.setReplySerializer((value) => JSON.stringify(value, null, 1)).get('/', async () => ({ a: 1 })),
  )
  t.equal((await get(app, '/')).body, '{\n "a": 1\n}')
})

t.test('a response schema that a later plugin adds is applied', async (t) => {
  const app = await appWith({}, (scope) => {
    scope.addHook('onRoute', (route) => void (route.schema = { ...route.schema, response: { 200: Note } }))
    scope.get('/', async () => ({ ...note, secret: 1 }))
  })
  t.equal((await get(app, '/', XML)).body, noteXml)
})
