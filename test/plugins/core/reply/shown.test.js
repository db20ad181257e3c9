// What a reply shows, in the cases that generated schemas do not have.
import { runInNewContext } from 'node:vm'
import { Type } from '@sinclair/typebox'
import Fastify from 'fastify'
import formats from 'fastify-formats'
import csv from 'fastify-formats/csv'
import query from 'fastify-formats/query'
import { Bytes, Converted, DateTime, Int64, Nullable, RawXml } from 'fastify-formats/schemas'
import t from 'tap'
import { FORM, JSON_TYPE, XML, appWith, get, reply, typeOf } from '../../../support/app.js'
import { serveOne } from '../../../support/soap.js'

const [text, integer] = [Type.String(), Type.Integer()]
const [Short, Long] = [Type.Object({ id: integer }), Type.Object({ id: integer, hash: text })]
const user = { id: 1, hash: 'secret' }
const warnings = []
process.removeAllListeners('warning').on('warning', ({ code, message }) => warnings.push({ code, message }))

class Page extends Array {
  toJSON() {
    return { size: this.length }
  }
}
class Day extends Date {
  toJSON() {
    return 'a day'
  }
}
const digits = { toString: () => '1.10', toJSON: () => '1.10' }
const holding = (v) => Type.Object({ v })

for (const [name, schema, value, json, xml] of [
  ['the first option', Type.Union([Short, Long]), user, '{"id":1}', '<id>1</id>'],
  ['a rich option', Type.Union([Type.Object({ id: Int64() }), Long]), user, '{"id":1}', '<id>1</id>'],
  [
    'an option by its format',
    Type.Union([Type.Object({ id: integer, hash: Type.String({ format: 'email' }) }), Short]),
    user,
    '{"id":1}',
    '<id>1</id>',
  ],
  [
    'a closed option that does not fit',
    Type.Union([Type.Object({ hash: text }, { additionalProperties: false }), Short]),
    user,
    '{"id":1}',
    '<id>1</id>',
  ],
  ['a const', holding({ type: 'string', const: '***' }), { v: 'secret' }, '{"v":"***"}', '<v>***</v>'],
  ['a const object', holding({ const: { a: 1 } }), { v: user }, '{"v":{"a":1}}', '<v><a>1</a></v>'],
  ['an enum of objects', { ...Short, enum: [user] }, user, '{"id":1}', '<id>1</id>'],
  ['a schema with only required', holding({ required: ['id'] }), { v: user }, '{"v":{}}', '<v></v>'],
  ['toJSON of a list', holding({}), { v: Page.of(user) }, '{"v":{"size":1}}', '<v><size>1</size></v>'],
  ['toJSON of a date', holding({}), { v: new Day(0) }, '{"v":"a day"}', '<v>a day</v>'],
  ['digits', holding(Type.Union([Type.Number(), text])), { v: digits }, '{"v":"1.10"}', '<v>1.10</v>'],
  ['a string before bytes', holding(Type.Union([Bytes(), text])), { v: 'abc' }, '{"v":"abc"}', '<v>abc</v>'],
  [
    'a date from another realm',
    holding(DateTime()),
    { v: runInNewContext('new Date(0)') },
    '{"v":"1970-01-01T00:00:00.000Z"}',
    '<v>1970-01-01T00:00:00.000Z</v>',
  ],
  [
    'an if with no type',
    { if: { type: 'object', required: ['hash'] }, then: Short, else: Long },
    user,
    '{"id":1}',
    '<id>1</id>',
  ],
  [
    'null for an absent member, under a rich type',
    Type.Union([Type.Object({ id: Int64(), note: Type.Optional(text) }), holding(text)]),
    { ...user, note: null },
    '{"id":1}',
    '<id>1</id>',
  ],
]) {
  t.test(name, async (t) => {
    t.equal((await reply(schema, value, JSON_TYPE)).body, json)
    t.equal((await reply(schema, value, XML)).body.replace(/^<response[^>]*>|<\/response>$/g, ''), xml)
  })
}

const failing = Converted(text, { decode: String, encode: (value) => assert.fail(value) })
for (const [name, schema, value] of [
  [
    'no option',
    holding(Type.Union([Type.Object({ id: text, pin: text }), holding(text)])),
    { v: { ...user, pin: 'secret' } },
  ],
  ['a literal beside null', holding(Nullable(Type.Object({ id: Type.Literal(2), hash: text }))), { v: user }],
  ['a wrong type', holding(Int64()), { v: 'secret' }],
  ['a transform', holding(failing), { v: 'https://secret' }],
  ['markup', holding(RawXml()), { v: '<secret>' }],
  ['an object for a date', holding(Type.String({ format: 'date-time' })), { v: { toString: () => 'secret' } }],
]) {
  t.test(`a 500 for ${name} quotes no value`, async (t) => {
    for (const type of [XML, FORM]) {
      const { statusCode, body } = await reply(schema, value, type)
      t.same([statusCode, body.includes('secret')], [500, false], body)
    }
  })
}
function assert(value) {
  throw new Error(`not ${value}`)
}

t.test('start-up warns of an option that an earlier one hides', async (t) => {
  const warned = async (options) => {
    await new Promise(setImmediate)
    warnings.length = 0
    await reply(Type.Array(Type.Union(options)), [], JSON_TYPE)
    await new Promise(setImmediate)
    return warnings.slice()
  }
  t.match(await warned([Short, Long]), [{ code: 'FST_FMT_HIDDEN_OPTION', message: /^GET \/: option 1 .* 2, .*"hash"/ }])
  t.match(await warned([holding(Short), holding(Long)]), [{ message: /"hash"/ }])
  t.same(await warned([Long, Short]), [])
  t.same(await warned([{ ...Short, additionalProperties: false }, Long]), [])
  t.same(await warned([Type.Object({ id: Type.Literal(1) }), Long]), [])
})

const redact = (value) => JSON.stringify(value, (key, member) => (key === 'hash' ? undefined : member))
const Rich = Type.Object({ id: Int64(), hash: text, tag: Type.Optional(Type.String({ xml: { attribute: true } })) })
const SERIALIZERS = {
  setReplySerializer: { setUp: (app) => app.setReplySerializer(redact) },
  setSerializerCompiler: { setUp: (app) => app.setSerializerCompiler(() => redact) },
  "a route's compiler": { route: { serializerCompiler: () => redact } },
  'a factory': { server: { schemaController: { compilersFactory: { buildSerializer: () => () => redact } } } },
}

for (const [name, { setUp, route, server }] of Object.entries(SERIALIZERS)) {
  for (const row of [Long, Rich]) {
    t.test(`${name} decides what is shown${row === Rich ? ', with a rich type' : ''}`, async (t) => {
      const app = await appWith(
        {},
        async (scope) => {
          setUp?.(scope)
          await scope.register(query).register(csv)
          const options = { ...route, schema: { response: { 200: Type.Array(row) } }, config: { queryable: true } }
          scope.get('/', options, async () => [user])
          scope.get('/taken', options, async (request) => (request.takeQuery(), [user]))
        },
        server,
      )
      t.equal((await get(app, '/')).body, '[{"id":1}]')
      t.equal((await get(app, '/', XML)).body, '<response><item><id>1</id></item></response>')
      t.match((await get(app, '/', 'text/csv')).body, /\r\n1,,?\r\n$/)
      t.same((await get(app, '/?$select=hash')).json(), [{}])
      t.same((await get(app, "/?$filter=hash eq 'secret'")).json(), [])
      t.same((await get(app, '/?$filter=id eq 1')).json(), [{ id: 1 }])
      t.equal((await get(app, '/taken?$orderby=hash')).json().code, 'FST_FMT_UNTRANSLATABLE_QUERY')
      t.equal((await get(app, '/taken?$orderby=id')).statusCode, 200)
    })
  }
}

t.test("what the app's serializer adds is in XML too", async (t) => {
  const xmlUnder = async (serialize, schema = Short) => {
    const route = { schema: { response: { 200: schema } } }
    return get(
      await appWith({}, (app) => app.setReplySerializer(serialize).get('/', route, async () => user)),
      '/',
      XML,
    )
  }
  t.equal((await xmlUnder(JSON.stringify)).body, '<response><id>1</id><hash>secret</hash></response>')
  t.equal((await xmlUnder(({ id }) => `{"data":{"id":${id}}}`)).body, '<response><data><id>1</id></data></response>')
  t.equal(
    (await xmlUnder(() => '{"id":"x","n":12345678901234567890}')).body,
    '<response><id>x</id><n>12345678901234567890</n></response>',
  )
  t.match(await xmlUnder(() => 'id: 1'), { statusCode: 500, body: /FST_FMT_UNWRITABLE/ })
})

t.test("SOAP shows what the app's serializer shows", async (t) => {
  for (const web of [{}, { method: 'GET', url: '/op' }]) {
    for (const serialize of [redact, (data) => redact({ data })]) {
      const before = (app) => void app.setReplySerializer(serialize)
      const { post } = await serveOne({ ...web, output: Rich }, { handler: () => user, before })
      t.match((await post('<Op xmlns="urn:s"/>')).body, '<OpResult><id>1</id></OpResult>')
    }
  }
})

t.test('a route never answers in a format that it does not offer', async (t) => {
  const onlyCsv = { content: { 'text/csv': { schema: Short } } }
  const start = async (response, settings, handler = async () => user) => {
    const app = Fastify()
    await app.register(formats, settings).register(csv)
    return app.get('/', { schema: { response } }, handler).ready()
  }
  await t.rejects(start({ 200: onlyCsv }), { code: 'FST_FMT_BAD_SETUP', message: /^GET \/: .*response 200/ })
  await t.rejects(start({ 200: Short }, { response: ['csv'] }), { code: 'FST_FMT_BAD_SETUP' })
  for (const app of [
    await start({}, { response: ['csv'] }),
    await start({ 200: { content: { 'image/png': { schema: Short } } } }),
  ])
    t.match((await get(app, '/')).json(), { code: 'FST_FMT_UNWRITABLE' })
  const refusal = await get(await start({ 409: onlyCsv }, {}, (request, answer) => answer.code(409).send(user)), '/')
  t.same([typeOf(refusal), refusal.body], [JSON_TYPE, '{"id":1}'])
})

t.test('a string is written only by an entry that describes it', async (t) => {
  const content = { [XML]: { schema: text }, [JSON_TYPE]: { schema: Short } }
  t.equal((await reply({ content }, 'hello', JSON_TYPE)).body, 'hello')
  t.equal((await reply({ content }, 'hello', XML)).body, '<response>hello</response>')
})

t.test('a default of the wrong type is left out', async (t) => {
  const properties = {
    a: { type: 'integer', default: null },
    b: { type: 'object', default: 'x' },
    c: { ...text, default: 7 },
  }
  t.equal((await reply({ type: 'object', properties }, {}, XML)).body, '<response><c>7</c></response>')
})
