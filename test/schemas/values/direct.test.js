// Writing straight from the handler's value gives what writing its plain value does, faults too.
import assert from 'node:assert/strict'
import { Type } from '@sinclair/typebox'
import fc from 'fast-check'
import { codec, wcf } from 'fastify-formats'
import { bsonFormat } from 'fastify-formats/bson'
import { jsonFormat } from 'fastify-formats/json'
import { Converted, DateTime, Decimal, Int64, Nullable } from 'fastify-formats/schemas'
import { xmlFormat } from 'fastify-formats/xml'
import t from 'tap'
import { appWith, echoing, posting } from '../../support/app.js'
import { SEED, runs, samples } from '../../support/contracts.js'
import { holding } from '../../support/samples.js'

/** The same format as an app would wrap it, so that it is given plain values. */
const viaPlain = (format) => ({
  ...format,
  direct: undefined,
  writer: (...given) => format.writer(...given).bind(null),
})

/** The value with its leaf number `at` replaced. */
function spoiled(value, replacement, counter) {
  if (Array.isArray(value)) return value.map((item) => spoiled(item, replacement, counter))
  if (value?.constructor !== Object) return counter.at-- === 0 ? replacement : value
  return Object.fromEntries(Object.entries(value).map(([key, member]) => [key, spoiled(member, replacement, counter)]))
}

function outcomeOf(write) {
  try {
    return write()
  } catch (error) {
    return `${error.code} ${error.message}`
  }
}

const odd = fc.constantFrom(undefined, null, '5', 'x', 1.5, 2n ** 64n, new Date(NaN), new Date(0), {}, [], true)
const dotnet = wcf({ namespace: 'Shop' })
for (const [name, format, options] of [
  ['JSON', jsonFormat],
  ["WCF's JSON", jsonFormat, dotnet.json],
  ['XML', xmlFormat, { indent: 1 }],
  ["WCF's XML", xmlFormat, dotnet.xml],
  ['BSON', bsonFormat],
]) {
  t.test(name, async (t) => {
    const property = fc.property(samples, odd, fc.nat(8), ({ schema, value }, replacement, at) => {
      const given = spoiled(value, replacement, { at })
      const [direct, plain] = [format, viaPlain(format)].map((each) =>
        outcomeOf(() => codec(each, schema, options).encode(given)),
      )
      assert.deepEqual(direct, plain)
    })
    t.doesNotThrow(() => fc.assert(property, { seed: SEED, numRuns: runs(400), includeErrorInReport: true }))
  })

  t.test(`${name}: transforms and defaults`, async (t) => {
    const Twice = Converted(Type.Integer(), { decode: (n) => n * 2, encode: (n) => n / 2 })
    const Inner = Type.Object({ at: DateTime({ wireName: 'At' }) }, { default: { At: '1970-01-01T00:00:00.000Z' } })
    const schema = Type.Object({
      a: Nullable(Twice),
      b: Type.Array(Twice),
      c: Type.Record(Type.String(), Twice),
      d: Inner,
      e: Int64({ default: 5n }),
    })
    const { encode, decode } = codec(format, schema, options)
    t.strictSame(decode(encode({ a: 2, b: [4], c: { k: 6 } })), {
      a: 2,
      b: [4],
      c: { k: 6 },
      d: { at: new Date(0) },
      e: 5n,
    })
  })
}

t.test('a rich value that a preValidation hook spoils is still refused', async (t) => {
  const preValidation = async ({ body }) => void (body.v = '0x1F')
  for (const [type, v] of [
    [DateTime(), '1970-01-01'],
    [Int64(), 1],
    [Decimal(), 1],
  ]) {
    const app = await appWith({}, echoing(holding(type), { preValidation }))
    t.match((await app.inject(posting({ v }))).json(), { statusCode: 400, message: /^body\/v must be/ })
  }
})
