import { Type } from '@sinclair/typebox'
import { BSONRegExp, Binary, Decimal128, Double, Int32, Long, ObjectId, UUID, deserialize, serialize } from 'bson'
import { codec } from 'fastify-formats'
import bson, { bsonFormat } from 'fastify-formats/bson'
import { Bytes, DateTime, Decimal, Int64, Nullable } from 'fastify-formats/schemas'
import t from 'tap'
import { JSON_TYPE, appWith, post } from '../../../support/app.js'
import { Note, holding, note } from '../../../support/samples.js'

const BSON = 'application/bson'
const read = (schema, v, options) => codec(bsonFormat, holding(schema), options).decode(serialize({ v })).v

t.test('native types', (t) => {
  const All = Type.Object({
    at: DateTime(),
    id: Int64(),
    sum: Decimal(),
    raw: Bytes(),
    small: Type.Integer(),
    big: Type.Integer(),
    real: Type.Number(),
  })
  const value = {
    at: new Date(5),
    id: 2n ** 62n + 1n,
    sum: '19.90',
    raw: Uint8Array.of(1),
    small: 1,
    big: 2 ** 40,
    real: 2,
  }
  const { encode, decode } = codec(bsonFormat, All)
  t.strictSame(deserialize(encode({ ...value, secret: 1 }), { promoteValues: false }), {
    ...{ at: value.at, id: Long.fromBigInt(value.id), sum: new Decimal128('19.90'), raw: new Binary(Buffer.of(1)) },
    ...{ small: new Int32(1), big: Long.fromNumber(2 ** 40), real: new Double(2) },
  })
  t.strictSame(decode(encode(value)), value)
  t.throws(() => encode({ ...value, sum: `1.${'1'.repeat(40)}` }), {
    statusCode: 500,
    message: /reply\/sum .*34 digits/,
  })
  t.end()
})

t.test('what other writers send', (t) => {
  const [id, uuid] = ['0123456789abcdef01234567', '0f8fad5b-d9cb-469f-a165-70867728950e']
  t.equal(read(Decimal(), 19.9), '19.9')
  t.equal(read(Int64(), 5), 5n)
  t.equal(read(Type.String(), new ObjectId(id)), id)
  t.equal(read(Type.String(), new UUID(uuid)), uuid)
  t.strictSame(read(Type.Unknown(), { a: 5n, b: 2n ** 60n, $ref: 'x', $id: 1 }), {
    a: 5,
    b: '1152921504606846976',
    $ref: 'x',
    $id: 1,
  })
  t.throws(() => read(Type.Integer(), 2n ** 53n + 1n), { statusCode: 400, message: /body\/v must be an integer/ })
  t.throws(() => read(Type.Unknown(), [new BSONRegExp('a')]), {
    statusCode: 400,
    message: /body\/v\/0 is a BSONRegExp/,
  })
  t.end()
})

t.test('roots that are no documents', (t) => {
  for (const [schema, value, document] of [
    [Type.Array(Note), [note], { 0: note }],
    [Type.Array(Note), [], {}],
    [Type.String(), 'a', { Value: 'a' }],
    [Nullable(Note), null, { Value: null }],
  ]) {
    const { encode, decode } = codec(bsonFormat, schema)
    t.strictSame(deserialize(encode(value)), document)
    t.strictSame(decode(serialize(document)), value)
  }
  t.end()
})

t.test("a document larger than the library's buffer is whole", (t) => {
  const v = 'x'.repeat(18 * 2 ** 20)
  t.equal(deserialize(codec(bsonFormat, holding(Type.String())).encode({ v })).v.length, v.length)
  t.end()
})

t.test('a cut or corrupt body is a 400, and the limits hold', async (t) => {
  const app = await appWith({ limits: { items: 3 } }, async (scope) =>
    (await scope.register(bson)).post('/', async () => ({})),
  )
  const send = async (bytes) => (await post(app, '/', BSON, Buffer.from(bytes), JSON_TYPE)).json()
  const whole = serialize({ ...note, list: [new Date(0), Buffer.of(1)] })
  for (let length = 0; length < whole.length; length++)
    t.equal((await send(whole.subarray(0, length))).code, 'FST_FMT_MALFORMED')
  const statuses = await Promise.all(
    [...whole.keys()].map(async (at) => (await send(Uint8Array.from(whole).with(at, 0xff))).statusCode ?? 200),
  )
  t.same([...new Set(statuses)].sort(), [200, 400])
  t.equal((await send(serialize({ v: [1, 2, 3, 4] }))).code, 'FST_FMT_TOO_MANY_ITEMS')
  t.equal((await send(serialize(Array.from({ length: 65 }).reduce((v) => ({ v }), 1)))).code, 'FST_FMT_TOO_DEEP')
})

t.test('a UUID or an ObjectId is its bytes under Bytes, and its text elsewhere', async (t) => {
  for (const id of [new UUID('00112233-4455-4677-8899-aabbccddeeff'), new ObjectId('00112233445566778899aabb')]) {
    const schema = Type.Object({ bytes: Bytes(), text: Type.String(), any: Type.Unknown() })
    const value = codec(bsonFormat, schema).decode(serialize({ bytes: id, text: id, any: [id] }))
    t.strictSame(value, { bytes: new Uint8Array(id.id), text: String(id), any: [String(id)] })
  }
})
