import { Type } from '@sinclair/typebox'
import { codec, wcf } from 'fastify-formats'
import { jsonFormat } from 'fastify-formats/json'
import {
  Bytes,
  Converted,
  DateTime,
  Decimal,
  Enumeration,
  Extend,
  Int64,
  Nullable,
  Variants,
} from 'fastify-formats/schemas'
import JSON5 from 'json5'
import t from 'tap'
import One from 'typebox'
import {
  FORM,
  JSON_TYPE,
  XML,
  XSI,
  appWith,
  get,
  post,
  receive,
  reply,
  testReads,
  testRefusals,
} from '../../support/app.js'
import { holding } from '../../support/samples.js'

const toPoint = (text) => {
  const [lat, lon] = text.split(',').map(Number)
  if (!Number.isFinite(lat + lon)) throw new Error('expected latitude,longitude')
  return { lat, lon }
}
const Location = Type.Transform(Type.String())
  .Decode(toPoint)
  .Encode(({ lat, lon }) => `${lat},${lon}`)
const Pet = Type.Object({ name: Type.String() }, { title: 'Pet' })
const Pets = Variants([Pet, Extend(Pet, { lives: Type.Integer({ default: 9 }) }, { title: 'Cat' })], {
  discriminator: 'odata.type',
})
const All = Type.Object({
  at: DateTime(),
  id: Int64(),
  sum: Decimal(),
  raw: Bytes(),
  state: Enumeration({ Off: 0, On: 5 }),
  where: Location,
})
const all = {
  at: new Date(1000),
  id: 2n ** 53n + 1n,
  sum: '0.10',
  raw: Uint8Array.of(251, 255),
  state: 'On',
  where: { lat: 12.34, lon: -98.76 },
}
const allForm =
  'at=1970-01-01T00%3A00%3A01.000Z&id=9007199254740993&sum=0.10&raw=%2B%2F8%3D&state=On&where=12.34%2C-98.76'

for (const [type, document] of Object.entries({
  [JSON_TYPE]:
    '{"at":"1970-01-01T00:00:01.000Z","id":9007199254740993,"sum":0.10,"raw":"+/8=","state":"On","where":"12.34,-98.76"}',
  [XML]:
    '<response><at>1970-01-01T00:00:01.000Z</at><id>9007199254740993</id><sum>0.10</sum><raw>+/8=</raw><state>On</state><where>12.34,-98.76</where></response>',
  [FORM]: allForm,
})) {
  t.test(`every type in ${type}`, async (t) => {
    t.equal((await reply(All, all, type)).body, document)
    t.strictSame(await receive(All, type, document), { body: all })
  })
}

t.test('every type in a custom format, plain or typed', async (t) => {
  let [seen, given] = []
  const app = await appWith({}, (scope) => {
    const reader = () => (body) => Object.fromEntries(new URLSearchParams(String(body)))
    scope.addFormat({
      name: 'plain',
      mediaTypes: ['x/plain'],
      reader,
      writer: () => (value) => String(new URLSearchParams(value)),
    })
    scope.addFormat({
      name: 'typed',
      mediaTypes: ['x/typed'],
      typed: true,
      reader: () => () => ({ ...all, where: '12.34,-98.76' }),
      writer: () => (value) => ((given = value), ''),
    })
    scope.post('/', { schema: { body: All, response: { 200: All } } }, async ({ body }) => ({
      ...(seen = body),
      secret: 1,
    }))
  })
  t.equal((await post(app, '/', 'x/plain', allForm)).body, allForm)
  t.strictSame(seen, all)
  await post(app, '/', 'x/typed', 'x')
  t.strictSame([seen, given], [all, all])
})

t.test('every type in the path, the query and headers', async (t) => {
  let seen
  const querystring = Type.Object({
    ...All.properties,
    ids: Type.Array(Int64()),
    page: Type.Integer({ default: 1 }),
    since: Type.Optional(DateTime()),
  })
  const schema = {
    params: Type.Object({ where: Location }),
    querystring,
    headers: Type.Object({ 'x-id': Int64({ default: 5n }) }),
  }
  const app = await appWith({}, (scope) =>
    scope.get(
      '/map/:where',
      { schema },
      async ({ params, query, headers }) => ((seen = [params, query, headers['x-id']]), {}),
    ),
  )
  await get(app, `/map/12.34,-98.76?${allForm}&ids=1&since=`)
  t.strictSame(seen, [{ where: all.where }, { ...all, ids: [1n], page: 1 }, 5n])
  t.match((await get(app, `/map/north?${allForm}&ids=1`)).json(), {
    statusCode: 400,
    message: 'params/where cannot be converted: expected latitude,longitude',
  })
  t.match((await get(app, `/map/1,2?${allForm}&ids=1&ids=x`)).json(), {
    statusCode: 400,
    message: /^querystring\/ids\/1 must be a 64-bit/,
  })
})

const json = (schema, text, v, settings) => [text, holding(schema), `{"v":${text}}`, { v }, settings]
testReads(t, JSON_TYPE, [
  ...[
    '"2001-02-03T04:05:06"',
    '"2001-02-03T06:05:06+02:00"',
    '"2001-02-03 04:05:06.0000000Z"',
    '"\\/Date(981173106000-0500)\\/"',
  ].map((text) => json(DateTime(), text, new Date(981173106000))),
  json(DateTime(), '"0001-01-01T00:00:00"', new Date(-62135596800000)),
  json(Int64(), '"-9223372036854775808"', -(2n ** 63n)),
  json(Int64(), '1e18', 10n ** 18n),
  json(Decimal(), '1.50E+1', '15.0'),
  json(Decimal(), '1e-7', '0.0000001'),
  json(Decimal(), '0.12345678901234567890123456789', '0.12345678901234567890123456789'),
  json(Bytes(), '[1,255]', Uint8Array.of(1, 255)),
  json(Type.Array(DateTime()), '"1970-01-01"', [new Date(0)]),
  json(Type.Tuple([Decimal(), Type.Number(), Type.String(), Type.Unknown()]), '[1.0,1.0,"1.0 \\" 2.0",{"a":1.0}]', [
    '1.0',
    1,
    '1.0 " 2.0',
    { a: 1 },
  ]),
  json(Type.Array(Type.Union([DateTime(), Type.Integer(), Type.Null()])), '["1970-01-01",5,null]', [
    new Date(0),
    5,
    null,
  ]),
  json(Pets, '{"name":"a"}', { 'odata.type': 'Pet', name: 'a' }),
  json(Pets, '{"name":"a","odata.type":"Cat"}', { 'odata.type': 'Cat', name: 'a', lives: 9 }),
  json(
    Pets,
    '{"lives":1,"__type":"Cat:#Zoo","name":"b"}',
    { 'odata.type': 'Cat', name: 'b', lives: 1 },
    wcf({ namespace: 'Zoo' }),
  ),
  json(
    One.Codec(One.Integer())
      .Decode((n) => [n])
      .Encode(([n]) => n),
    '2',
    [2],
  ),
])

const wrong = (schema, text, message) => [text, holding(schema), `{"v":${text}}`, 'INVALID_VALUE', message]
testRefusals(t, JSON_TYPE, [
  ...['"2001-02-30"', '"01/02/2001"', '"2001-02-03T25:00"', '5', 'null', '"/Date(9999999999999999)/"'].map((text) =>
    wrong(DateTime(), text, /^body\/v must be an ISO 8601/),
  ),
  ...['9223372036854775808', '1.5', '"0x1"', 'true'].map((text) => wrong(Int64(), text, /64-bit/)),
  wrong(Int64({ minimum: 2n ** 60n }), '1152921504606846975', /at least 1152921504606846976/),
  wrong(Decimal({ maximum: '0.1' }), '0.10000000000000000001', /at most 0.1/),
  wrong(Decimal(), '1e99999', /decimal/),
  ...['"a"', '"a*=="', '[256]'].map((text) => wrong(Bytes(), text, /base64/)),
  wrong(Enumeration({ On: 1 }), '"on"', /"On"/),
  wrong(Pets, '{"odata.type":"Dog"}', /^body\/v\/odata.type must be one of "Pet", "Cat"/),
  [
    'a variant that lacks a member',
    holding(Pets),
    { v: { 'odata.type': 'Cat' } },
    'VALIDATION',
    /^body\/v must have required property 'name'$/,
  ],
  ['an integer beyond its format', holding(Type.Integer({ format: 'uint8' })), { v: 256 }, 'VALIDATION', /<= 255/],
  ['broken JSON', holding(Decimal()), '{"v":01.0}', 'CTP_INVALID_JSON_BODY', /not valid JSON/],
  ['a poisoned prototype', holding(Decimal()), '{"v":1.0,"__proto__":{}}', 'CTP_INVALID_JSON_BODY', /not valid JSON/],
])
testRefusals(t, XML, [
  ['an unknown variant', Pets, `<r ${XSI} xsi:type="Dog"/>`, 'INVALID_VALUE', /"Pet", "Cat", found "Dog"/],
])

t.test('variants on the wire', async (t) => {
  const cat = { name: 'a', lives: 1, 'odata.type': 'Cat' }
  const bodies = await Promise.all([JSON_TYPE, XML, FORM].map(async (type) => (await reply(Pets, cat, type)).body))
  t.same(bodies, [
    '{"odata.type":"Cat","name":"a","lives":1}',
    `<Pet ${XSI} xsi:type="Cat"><name>a</name><lives>1</lives></Pet>`,
    'Pet.odata.type=Cat&Pet.name=a&Pet.lives=1',
  ])
})

t.test('variants and bases may be recursive', async (t) => {
  const Folder = Type.Recursive((Self) => Type.Object({ sub: Type.Array(Self) }, { title: 'Folder' }))
  const Entry = Type.Recursive((Self) =>
    Variants([Extend(Folder, {}, { title: 'Root' }), Type.Object({ to: Self }, { title: 'Link' })], {
      discriminator: 'is',
    }),
  )
  const value = { is: 'Link', to: { is: 'Root', sub: [{ sub: [] }] } }
  for (const type of [JSON_TYPE, XML, FORM])
    t.strictSame(await receive(Entry, type, (await reply(Entry, value, type)).body), { body: value })
})

t.test('Converted survives addSchema', async (t) => {
  const app = await appWith({}, (scope) => {
    scope.addSchema({ ...Converted(Type.String(), { decode: toPoint, encode: ({ lat }) => `${lat},0` }), $id: 'Point' })
    scope.post(
      '/',
      { schema: { body: holding(Type.Ref('Point')), response: { 200: Type.Ref('Point') } } },
      async ({ body }) => body.v,
    )
  })
  t.equal((await post(app, '/', JSON_TYPE, { v: '1,2' })).body, '"1,0"')
})

t.test('one setting changes how dates are written', async (t) => {
  const dates = {
    write: (date) => date.getTime() / 1000,
    read: (value) => (typeof value === 'number' ? new Date(value * 1000) : undefined),
  }
  t.equal((await reply(Type.Array(DateTime()), [all.at], JSON_TYPE, { json: { dates } })).body, '[1]')
  t.equal(
    (await reply(undefined, { at: all.at }, JSON_TYPE, { json: { dates: 'wcf' } })).body,
    '{"at":"\\/Date(1000)\\/"}',
  )
  t.strictSame(await receive(Type.Array(DateTime()), JSON_TYPE, '[1,"1970-01-01"]', { json: { dates } }), {
    body: [all.at, new Date(0)],
  })
})

t.test('the JSON engine can be swapped, and digits stay exact', async (t) => {
  const settings = { json: { parse: JSON5.parse, stringify: JSON5.stringify } }
  t.strictSame(await receive(holding(Type.Array(Type.Integer())), JSON_TYPE, '{v:[1,],}', settings), {
    body: { v: [1] },
  })
  t.match(await receive(undefined, JSON_TYPE, '{v', settings), { statusCode: 400, code: 'FST_FMT_MALFORMED' })
  const { encode, decode } = codec(
    jsonFormat,
    Type.Object({ id: Int64(), s: Type.String(), d: Type.Array(Decimal()) }),
    settings.json,
  )
  const value = { id: all.id, s: '1.0', d: ['0.50', '2.0'] }
  t.strictSame(decode("{id: 9007199254740993, // it's 1.0\n s: '1.0', d: [.50, +2.0,],}"), value)
  t.equal(encode(value), "{id:9007199254740993,s:'1.0',d:[0.50,2.0]}")
})

t.test('under wcf(), scalars at the root are documents', async (t) => {
  const settings = wcf({ namespace: 'A' })
  const root = (name, text) => `<${name} xmlns="http://schemas.microsoft.com/2003/10/Serialization/">${text}</${name}>`
  for (const [schema, value, xml, json] of [
    [Type.String(), 'a', root('string', 'a'), '"a"'],
    [Bytes(), Uint8Array.of(1), root('base64Binary', 'AQ=='), '[1]'],
    [Decimal(), '1.0', root('decimal', '1.0'), '1.0'],
    [DateTime(), new Date(0), root('dateTime', '1970-01-01T00:00:00Z'), '"\\/Date(0)\\/"'],
    [Type.Number(), -Infinity, root('double', '-INF'), '"-INF"'],
    [
      Nullable(Int64()),
      0n,
      root('long', '0').replace('">', '" xmlns:i="http://www.w3.org/2001/XMLSchema-instance">'),
      '0',
    ],
  ]) {
    t.same(
      [(await reply(schema, value, undefined, settings)).body, (await reply(schema, value, JSON_TYPE, settings)).body],
      [xml, json],
    )
    t.strictSame(await receive(schema, XML, xml, settings), { body: value })
    t.strictSame(await receive(schema, JSON_TYPE, json, settings), { body: value })
  }
})

t.test('a number that is already rounded is not written as an Int64', async (t) => {
  t.match((await reply(holding(Int64()), { v: 2 ** 60 })).json(), {
    statusCode: 500,
    message: /reply\/v must be a 64-bit/,
  })
})

t.test('a string with millions of escapes beside an exact number', (t) => {
  const { decode } = codec(jsonFormat, Type.Tuple([Type.String(), Decimal()]))
  t.equal(decode(`["${'\\n'.repeat(4e6)}",1.0]`)[1], '1.0')
  t.end()
})

t.test("a dictionary's integer keys may be negative", async (t) => {
  const [schema, settings] = [Type.Record(Type.Integer(), Type.String({ maxLength: 1 })), wcf()]
  t.equal((await reply(schema, { '-1': 'a' }, JSON_TYPE, settings)).body, '[{"Key":-1,"Value":"a"}]')
  t.equal((await receive(schema, JSON_TYPE, [{ Key: -1, Value: 'ab' }], settings)).statusCode, 400)
})

t.test('declarations that cannot work', (t) => {
  t.throws(() => Variants([Type.Object({})], { discriminator: 'is' }), /title/)
  t.throws(() => Variants([Pet, Pet], { discriminator: 'is' }), /title/)
  t.throws(() => Enumeration({ A: 'a' }), /integers/)
  t.same(Enumeration({ A: 0, 0: 'A' }).enum, ['A'], "a TypeScript enum's reverse entries are no names")
  t.end()
})
