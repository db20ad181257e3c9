// The vocabulary inside typebox 1.x, and what the derived types of both TypeBoxes keep.
import { Type as Type0 } from '@sinclair/typebox'
import { codec } from 'fastify-formats'
import { ServiceError, createClient } from 'fastify-formats/client'
import * as schemas from 'fastify-formats/schemas'
import service from 'fastify-formats/service'
import * as typebox from 'fastify-formats/typebox'
import { xmlFormat } from 'fastify-formats/xml'
import t from 'tap'
import { Type } from 'typebox'
import { JSON_TYPE, XML, XSI, appWith, receive, reply } from '../../support/app.js'

const { Bytes, Converted, DateTime, DateTimeOffset, Decimal, Enumeration, Extend, Int64, Nullable, Variants } = typebox

t.test('both paths have the same vocabulary', async (t) => t.strictSame(Object.keys(typebox), Object.keys(schemas)))

const ISO = '2024-02-29T12:00:00.000Z'
const date = new Date(ISO)
const BIG = 9007199254740993n
const Shape = Type.Object({ label: Type.Optional(Type.String()) }, { title: 'Shape' })
const Circle = Extend(Shape, { radius: Decimal(), made: Type.Optional(DateTime()) }, { title: 'Circle' })
const Year = Type.Codec(DateTime())
  .Decode((date) => date.getUTCFullYear())
  .Encode((year) => new Date(Date.UTC(year)))
const Dated = Type.Object({ at: DateTime(), id: Int64({ wireName: 'Id', xml: { attribute: true } }) })
const NEW_YEAR = '2024-01-01T00:00:00.000Z'
const numbered = { decode: (year) => `#${year}`, encode: (text) => Number(text.slice(1)) }
const shapes = Variants({ Shape, Circle }, { discriminator: 'kind' })

// A member's schema, the handler's value, its JSON and its XML.
const members = {
  Optional: [Type.Optional(Int64()), BIG, `${BIG}`, `<v>${BIG}</v>`],
  Array: [Type.Array(Bytes()), [Buffer.from('a')], '["YQ=="]', '<v><item>YQ==</item></v>'],
  Nullable: [Nullable(DateTime()), date, `"${ISO}"`, `<v>${ISO}</v>`],
  Enumeration: [Enumeration({ Off: 0, On: 5 }), 'On', '"On"', '<v>On</v>'],
  DateTimeOffset: [
    DateTimeOffset(),
    { dateTime: date, offsetMinutes: 60 },
    `{"DateTime":"${ISO}","OffsetMinutes":60}`,
    `<v><DateTime>${ISO}</DateTime><OffsetMinutes>60</OffsetMinutes></v>`,
  ],
  Partial: [Type.Partial(Dated), { id: BIG }, `{"Id":${BIG}}`, `<v Id="${BIG}"></v>`],
  Pick: [Type.Pick(Dated, ['at']), { at: date }, `{"at":"${ISO}"}`, `<v><at>${ISO}</at></v>`],
  Codec: [Year, 2024, `"${NEW_YEAR}"`, `<v>${NEW_YEAR}</v>`],
  'Converted around a Codec': [Converted(Year, numbered), '#2024', `"${NEW_YEAR}"`, `<v>${NEW_YEAR}</v>`],
  'Extend, with optional members': [Circle, { radius: '1.50' }, '{"radius":1.50}', '<v><radius>1.50</radius></v>'],
  Variants: [
    shapes,
    { kind: 'Circle', radius: '2' },
    '{"kind":"Circle","radius":2}',
    `<v ${XSI} xsi:type="Circle"><radius>2</radius></v>`,
  ],
  Cyclic: [
    Type.Cyclic({ Node: Type.Object({ id: Int64(), next: Type.Optional(Type.Ref('Node')) }) }, 'Node'),
    { id: 1n, next: { id: BIG } },
    `{"id":1,"next":{"id":${BIG}}}`,
    `<v><id>1</id><next><id>${BIG}</id></next></v>`,
  ],
}

for (const [name, [v, value, json, xml]] of Object.entries(members)) {
  t.test(`on a route: ${name}`, async (t) => {
    const schema = Type.Object({ v }, { title: 'A' })
    const body = { v: value }
    t.same(await receive(schema, JSON_TYPE, `{"v":${json}}`), { body })
    t.same(await receive(schema, XML, `<A>${xml}</A>`), { body })
    t.equal((await reply(schema, body, JSON_TYPE)).body, `{"v":${json}}`)
    t.equal((await reply(schema, body, XML)).body.replace(` ${XSI}`, ''), `<A>${xml.replace(` ${XSI}`, '')}</A>`)
  })
}

t.test('bad input is refused', async (t) => {
  t.match(await receive(Circle, XML, '<Circle/>'), { statusCode: 400, message: /radius/ })
  t.match(await receive(Type.Object({ n: Int64({ maximum: 5 }) }), JSON_TYPE, '{"n":6}'), { statusCode: 400 })
})

t.test('typebox knows the schemas as its own', async (t) => {
  t.ok(Type.IsUnsafe(DateTime()))
  t.ok(Type.IsObject(Circle))
  t.ok(Type.IsUnion(shapes))
  t.ok(shapes.anyOf.every(Type.IsObject))
})

t.test('a service and its client, on the web and by SOAP', async (t) => {
  const Get = {
    ...{ method: 'GET', url: '/:id', input: Type.Object({ id: Int64(), at: Type.Optional(DateTime()) }) },
    ...{ output: Dated, faults: { Gone: { status: 410, detail: Type.Object({ since: DateTime() }) } } },
  }
  const Ping = { method: 'POST', url: '/' }
  const contract = typebox.defineService({ name: 'A', namespace: 'urn:a', operations: { Get, Ping } })
  const handlers = {
    Get: ({ id }, _request, _reply, fail) => (id < 0n ? fail('Gone', { since: date }) : { id, at: date }),
    Ping() {},
  }
  const app = await appWith({}, (app) => app.register(service, { contract, handlers, soap: '/soap' }))
  const baseUrl = await app.listen({ host: '127.0.0.1', port: 0 })
  t.teardown(() => app.close())
  for (const options of [{}, { format: 'xml' }, { soap: '/soap' }]) {
    const client = createClient(contract, { baseUrl, ...options })
    t.strictSame(await client.Get({ id: BIG }), { id: BIG, at: date })
    const error = await client.Get({ id: -1n }).catch((error) => error)
    t.strictSame([error.fault, error.detail], ['Gone', { since: date }])
    t.strictSame(
      [contract, Get, Ping].map((each) => ServiceError.isFault(error, each)),
      [true, true, false],
    )
  }
  for (const other of [
    new ServiceError('', { status: 500 }),
    new ServiceError('', { status: 404, fault: 'toString' }),
    { fault: 'Gone' },
    null,
  ])
    t.notOk(ServiceError.isFault(other, contract))
})

t.test('derived types', async (t) => {
  const named = { title: 'Book', xml: { namespace: 'urn:b' } }
  const book = (T) => T.Object({ id: T.Integer({ wireName: 'Id', xml: { attribute: true } }), n: T.Integer() }, named)
  const write = (schema) => codec(xmlFormat, schema).encode({ id: 1, n: 2 })
  const KEPT = '<Book xmlns="urn:b" Id="1"><n>2</n></Book>'
  const LOST = '<response Id="1"><n>2</n></response>'
  const reshaped = (T, options) => [
    T.Partial(book(T), options),
    T.Required(book(T), options),
    T.Pick(book(T), ['id', 'n'], options),
    T.Omit(book(T), ['none'], options),
  ]
  const joined = (options) => [
    Type0.Composite([book(Type0), Type0.Object({})], options),
    Type0.Intersect([book(Type0), Type0.Object({})], options),
    Type.Interface([book(Type)], {}, options),
    Type.Evaluate(Type.Intersect([book(Type), Type.Object({})]), options),
  ]
  for (const schema of reshaped(Type0)) t.equal(write(schema), KEPT)
  for (const schema of [...reshaped(Type), ...joined()]) t.equal(write(schema), LOST)
  for (const schema of [...reshaped(Type, named), ...joined(named)]) t.equal(write(schema), KEPT)
  t.equal(write(Type0.Composite([book(Type0), book(Type0)])), '<response><id>1</id><n>2</n></response>')
})
