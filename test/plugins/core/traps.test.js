// Places where Fastify, Ajv or Node would give a wrong result if they were used the obvious way.
import { Type } from '@sinclair/typebox'
import Fastify from 'fastify'
import { DateTime, Nullable } from 'fastify-formats/schemas'
import t from 'tap'
import { FORM, JSON_TYPE, XML, appWith, get, post, receive, reply, testReads } from '../../support/app.js'
import { Note, holding, note, noteXml } from '../../support/samples.js'

const closed = (members) => Type.Object(members, { additionalProperties: false })
const Tagged = Type.Union([
  closed({ a: Type.Optional(Type.String()), tag: Type.Literal('a') }),
  closed({ b: Type.Optional(Type.String()), tag: Type.Literal('b') }),
])

t.test("Ajv's coercion changes no value that fits", (t) => {
  const scalars = [
    [Type.Boolean(), false],
    [Type.Integer(), 0],
    [Type.String(), ''],
    [Type.Union([Type.Literal(0), Type.Literal(1)]), 0],
  ]
  const rows = scalars.flatMap(([type, falsy]) =>
    [Type.Union([type, Type.Null()]), Type.Union([Type.Null(), type])].flatMap((union) => [
      [union, null],
      [union, falsy],
    ]),
  )
  rows.push(
    ...[5, '5', true, null].map((value) => [
      Type.Union([Type.String(), Type.Number(), Type.Boolean(), Type.Null()]),
      value,
    ]),
    [Type.Union([Type.Array(Type.String()), Type.String()]), 'a'],
    [Type.Union([Type.Literal(0), Type.Literal(false)]), false],
    [Nullable(Type.Array(Type.String())), null],
    [Tagged, { b: 'kept', tag: 'b' }],
  )
  testReads(
    t,
    JSON_TYPE,
    rows.map(([type, v]) => [`${JSON.stringify(v)} in ${JSON.stringify(type)}`, holding(type), { v }, { v }]),
  )
  t.end()
})

t.test('a union is still validated', async (t) => {
  const Id = holding(Type.Union([Type.Integer({ minimum: 1 }), Type.String({ format: 'uuid' })]))
  t.same(
    await receive(Id, JSON_TYPE, { v: '5' }),
    { body: { v: 5 } },
    'a string that is no uuid is not handed on as one',
  )
  t.equal((await receive(Id, JSON_TYPE, { v: 0 })).statusCode, 400)
  t.equal(
    (await receive(holding(Nullable(Type.Integer({ minimum: 1 }))), XML, '<r><v>0</v></r>')).message,
    'body/v must be >= 1',
  )
})

t.test('defaults apply inside a nullable object', async (t) => {
  const schema = holding(Nullable(Type.Object({ n: Type.Integer({ default: 1 }) })))
  t.same(await receive(schema, JSON_TYPE, { v: {} }), { body: { v: { n: 1 } } })
})

t.test("Ajv is shown neither our keywords nor Type.Date(), and keeps the app's options", async (t) => {
  const schema = Type.Object({ at: Type.Date(), n: Type.Integer({ xml: { attribute: true }, order: 1 }) })
  const strict = { ajv: { customOptions: { coerceTypes: false } } }
  t.strictSame(await receive(schema, XML, '<r n="1"><at>1970-01-01</at></r>', {}, strict), {
    body: { at: new Date(0), n: 1 },
  })
  t.equal(
    (await receive(schema, JSON_TYPE, { at: '1970-01-01', n: '1' }, {}, strict)).message,
    'body/n must be integer',
  )
})

t.test('shared schemas work without their symbols, and may come after the route', async (t) => {
  const Stamp = Type.Object(
    { at: DateTime({ xml: { attribute: true } }), by: Nullable(Type.Integer()) },
    { $id: 'Stamp' },
  )
  const app = await appWith({}, (scope) => {
    const schema = { body: Type.Array(Type.Ref('Stamp')), response: { 200: Type.Array(Type.Ref('Stamp')) } }
    scope.post('/ref', { schema }, async ({ body }) =>
      body.map(({ at, by }) => ({ at: new Date(at.getTime() + 1), by })),
    )
    scope.addSchema(Stamp)
    scope.post('/same', { schema: { body: Stamp } }, async ({ body }) => ({ year: body.at.getUTCFullYear() }))
  })
  t.same((await post(app, '/ref', XML, '<l><Stamp at="1970-01-01"><by/></Stamp></l>', JSON_TYPE)).json(), [
    { at: '1970-01-01T00:00:00.001Z', by: null },
  ])
  t.same((await post(app, '/same', JSON_TYPE, { at: '1999-01-01', by: null })).json(), { year: 1999 })
})

t.test('undeclared members appear in no format', async (t) => {
  const Deep = Type.Object({
    list: Type.Array(Note),
    map: Type.Record(Type.Integer(), Note),
    one: Type.Union([Note, Type.String()]),
  })
  const leaky = { ...note, secret: 'hush' }
  for (const type of [JSON_TYPE, XML, FORM]) {
    const { statusCode, body } = await reply(
      Deep,
      { list: [leaky], map: { 1: leaky, hush: note }, one: leaky, secret: 'hush' },
      type,
    )
    t.same([statusCode, body.includes('hush'), body.match(/hi/g).length], [200, false, 3], type)
  }
})

t.test('a string with a type, and bytes, pass untouched', async (t) => {
  const app = await appWith({}, (scope) => {
    scope.get('/typed', { schema: { response: { 200: Type.String() } } }, (request, reply) =>
      reply.type(XML).send('<a/>'),
    )
    scope.get('/bytes', { schema: { response: { 200: Note } } }, async () => Buffer.from('<'))
  })
  t.equal((await get(app, '/typed', JSON_TYPE)).body, '<a/>')
  t.equal((await get(app, '/bytes', XML)).body, '<')
})

t.test('a type that a body content map lacks is a 415', async (t) => {
  const body = { content: { [XML]: { schema: Note }, 'text/plain': { schema: Type.String({ maxLength: 2 }) } } }
  const app = await appWith({}, (scope) => {
    scope.addContentTypeParser('text/csv', { parseAs: 'string' }, (request, text, done) => done(null, text))
    scope.post('/', { schema: { body } }, async () => 'ok')
  })
  for (const type of [JSON_TYPE, 'text/xml', FORM, 'text/csv']) {
    t.match(
      await post(app, '/', type, '{}'),
      { statusCode: 415, headers: { accept: 'application/xml, text/plain' } },
      type,
    )
  }
  const statuses = [
    [XML, noteXml],
    [XML, '<Note/>'],
    ['text/plain', 'ab'],
    ['text/plain', 'abc'],
  ].map(async (sent) => (await post(app, '/', ...sent)).statusCode)
  t.same(await Promise.all(statuses), [200, 400, 200, 400])
})

t.test('Latin-1 is not read as UTF-8, and 0x80 in Windows-1252 is the euro sign', async (t) => {
  const bytes = Buffer.from('{"v":"\x80\xe9"}', 'latin1')
  t.equal((await receive(undefined, JSON_TYPE, bytes)).code, 'FST_FMT_INVALID_BYTES')
  t.same(await receive(undefined, `${JSON_TYPE}; charset=windows-1252`, bytes), { body: { v: '€é' } })
})

t.test('a method that Node knows can be added; others cannot', async (t) => {
  const app = await appWith({}, (scope) => {
    scope.addHttpMethod('REPORT', { hasBody: true })
    scope.route({
      method: 'REPORT',
      url: '/',
      schema: { body: Note, response: { 200: Note } },
      handler: async ({ body }) => body,
    })
  })
  t.equal(
    (await app.inject({ method: 'REPORT', url: '/', payload: noteXml, headers: { 'content-type': XML } })).body,
    noteXml,
  )
  t.throws(() => Fastify().addHttpMethod('FROBNICATE'))
})
