import { Type } from '@sinclair/typebox'
import Fastify from 'fastify'
import formats from 'fastify-formats'
import { Int64 } from 'fastify-formats/schemas'
import t from 'tap'
import { FORM, JSON_TYPE, XML, appWith, get, testUnchanged, typeOf } from '../../../support/app.js'
import { Note, holding, note, noteXml, returnsNote } from '../../../support/samples.js'

const VENDOR = 'application/vnd.v1+json'
const one = (name) => Type.Object({ [name]: Type.Optional(Type.String()) })
const mapOf = (schemas) => ({
  content: Object.fromEntries(Object.entries(schemas).map(([type, schema]) => [type, { schema }])),
})
const offering = (schemas, type) => (app) =>
  app.get('/', { schema: { response: { 200: mapOf(schemas) } } }, (request, reply) =>
    (type ? reply.type(type) : reply).send({ a: 'a', b: 'b' }),
  )
const withHook = (preSerialization) =>
  appWith({}, (app) => app.get('/', { ...returnsNote, preSerialization }, async () => note))

t.test('preSerialization hooks see the Content-Type, whenever they were added', async (t) => {
  const seen = []
  const look = async (request, reply) => void seen.push(reply.getHeader('content-type'))
  const app = Fastify().addHook('preSerialization', look)
  await app.register(formats)
  app
    .get('/', { preSerialization: look }, async () => note)
    .get('/typed', (request, reply) => reply.type('text/xml').send(note))
  for (const [url, accept] of [['/'], ['/', XML], ['/typed']]) await get(app, url, accept)
  t.same(seen, [...Array(2).fill(`${JSON_TYPE}; charset=utf-8`), ...Array(2).fill(`${XML}; charset=utf-8`), 'text/xml'])
})

t.test('a preSerialization hook may still change the format', async (t) => {
  for (const change of [(reply) => reply.format('xml'), (reply) => reply.type(XML)]) {
    const response = await get(await withHook(async (request, reply) => void change(reply)), '/', FORM)
    t.same([typeOf(response), response.body], [XML, noteXml])
  }
  t.equal(
    (await get(await withHook(async (request, reply) => void reply.code(201)), '/', XML)).body,
    '<response><Id>4</Id><Text>hi</Text></response>',
  )
  t.same((await get(await withHook(async (request, reply) => void reply.type('text/csv')), '/', XML)).json(), note)
})

t.test('reply.serialize gives JSON, and leaves the reply as it is', async (t) => {
  const app = await withHook(
    async (request, reply, payload) => void reply.header('x-json', reply.serialize({ ...payload, secret: 1 })),
  )
  t.match(await get(app, '/', XML), { body: noteXml, headers: { 'x-json': JSON.stringify(note) } })
  const rich = await appWith({}, (scope) =>
    scope.get('/', { schema: { response: { 200: holding(Int64({ wireName: 'V' })) } } }, async (request, reply) =>
      reply.serialize({ v: 2n ** 60n }),
    ),
  )
  t.equal((await get(rich, '/')).body, '{"V":1152921504606846976}')
})

const wrapping = async (request, reply) => void reply.serializer((data) => JSON.stringify({ data }))
for (const accept of [JSON_TYPE, XML]) {
  const request = { url: '/', headers: { accept } }
  const routes = (app) => app.get('/', returnsNote, async () => note)
  const check = (type) => (t, response) => t.same([typeOf(response), response.json()], [type, { data: note }])
  testUnchanged(
    t,
    `an earlier hook's serializer stays under ${accept}`,
    { before: (app) => app.addHook('onRequest', wrapping), routes, request },
    check(undefined),
  )
  testUnchanged(
    t,
    `a preSerialization hook's serializer stays under ${accept}`,
    { routes: (app) => routes(app.addHook('preSerialization', wrapping)), request },
    check(JSON_TYPE),
  )
}

testUnchanged(
  t,
  'a map gives application/json, though a vendor type is first',
  { routes: offering({ [VENDOR]: one('a'), [JSON_TYPE]: one('b') }) },
  { b: 'b' },
)
testUnchanged(
  t,
  'a type that a map lacks gets no schema',
  { routes: offering({ [JSON_TYPE]: one('a') }, VENDOR) },
  { a: 'a', b: 'b' },
)
testUnchanged(
  t,
  'a type that a map lacks gets */*',
  { routes: offering({ [JSON_TYPE]: one('a'), '*/*': one('b') }, VENDOR) },
  { b: 'b' },
)
testUnchanged(
  t,
  'JSON that a map lacks gets no schema',
  { routes: offering({ [XML]: one('a') }, JSON_TYPE) },
  { a: 'a', b: 'b' },
)
testUnchanged(
  t,
  'the reply serializer goes before a map',
  { routes: (app) => offering({ [JSON_TYPE]: one('a') })(app.setReplySerializer(() => '1')) },
  1,
)

t.test('in XML too, a map gives a type its own schema or none', async (t) => {
  const bodyUnder = async (type) => (await get(await appWith({}, offering({ [XML]: one('a') }, type)), '/')).body
  t.equal(await bodyUnder('application/vnd.v1+xml'), '<response><a>a</a><b>b</b></response>')
  t.equal(await bodyUnder('text/xml'), '<response><a>a</a></response>')
})

t.test("an error goes through the chosen entry of a map, not through JSON's", async (t) => {
  const schema = { response: { 409: mapOf({ [JSON_TYPE]: one('a'), [VENDOR]: one('b'), [XML]: one('message') }) } }
  const failure = Object.assign(new Error('no'), { statusCode: 409, a: 'a', b: 'b' })
  const app = await appWith({}, (scope) => scope.get('/', { schema }, () => Promise.reject(failure)))
  const bodies = await Promise.all([JSON_TYPE, VENDOR, XML].map(async (type) => (await get(app, '/', type)).body))
  t.same(bodies, ['{"a":"a"}', '{"b":"b"}', '<response><message>no</message></response>'])
})

t.test('a Content-Type that ends with a semicolon gets a well-formed charset', async (t) => {
  for (const type of [JSON_TYPE, XML]) {
    const app = await appWith({}, (scope) =>
      scope.get('/', { schema: { response: { 200: Note } } }, (request, reply) =>
        reply.type(`${type}; v=2; `).send(note),
      ),
    )
    t.match((await get(app, '/')).headers['content-type'], /; v="?2"?; charset=utf-8$/)
  }
})

testUnchanged(
  t,
  'a string under a union with an object is text',
  {
    routes: (app) =>
      app.get('/', { schema: { response: { 200: Type.Union([Type.String(), Note]) } } }, async () => 'a'),
  },
  (t, response) => t.same([typeOf(response), response.body], ['text/plain', 'a']),
)
