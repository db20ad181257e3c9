// A value of the wrong type is a validation error in every format: for the error handler, and for attachValidation.
import assert from 'node:assert/strict'
import multipart from '@fastify/multipart'
import { Type } from '@sinclair/typebox'
import fc from 'fast-check'
import { codec } from 'fastify-formats'
import { bsonFormat } from 'fastify-formats/bson'
import { csvFormat } from 'fastify-formats/csv'
import { formFormat } from 'fastify-formats/form'
import { jsonFormat } from 'fastify-formats/json'
import { ndjsonFormat } from 'fastify-formats/ndjson'
import { DateTime, Decimal, Enumeration, Int64, JsonText, Nullable } from 'fastify-formats/schemas'
import { xmlFormat } from 'fastify-formats/xml'
import t from 'tap'
import { FORM, JSON_TYPE, XML, appWith, post, testReads, testRefusals } from '../../../support/app.js'
import { SEED, runs, samples } from '../../../support/contracts.js'

const ALL_ERRORS = { ajv: { customOptions: { allErrors: true } } }
const Text = Type.String()

/** Gives the app, and what its handler and its error handler saw last. */
async function watching(schema, route, serverOptions, settings) {
  const seen = {}
  const declare = async (app) => {
    for (const format of [bsonFormat, csvFormat, ndjsonFormat]) app.addFormat(format)
    await app.register(multipart, { attachFieldsToBody: 'keyValues' })
    app.setErrorHandler((error) => ((seen.thrown = error), {}))
    app.post('/', { schema, ...route }, async ({ body, query, validationError }) => {
      Object.assign(seen, { body, query, attached: validationError })
      return {}
    })
  }
  return { app: await appWith(settings, declare, serverOptions), seen }
}
const pathsOf = (error) => error.validation.map(({ instancePath }) => instancePath)

const rowOf = (type, short) =>
  Type.Object({
    id: type(Type.Integer(), { xml: { attribute: true } }),
    name: Type.String(short),
    at: type(DateTime()),
    more: Type.Object({ sum: type(Decimal()), big: type(Int64()), size: type(Enumeration({ S: 1 })) }),
    ok: type(Type.Boolean()),
  })
const Rows = Type.Array(rowOf((schema, options) => ({ ...schema, ...options }), { maxLength: 3 }))
const Typed = Type.Array(rowOf((_, options) => Type.String(options)))
const GOOD = {
  id: '7',
  name: 'Ann',
  at: '2030-01-31',
  'more/sum': '1.50',
  'more/big': '9',
  'more/size': 'S',
  ok: 'true',
}

for (const format of [jsonFormat, xmlFormat, formFormat, csvFormat, ndjsonFormat, bsonFormat]) {
  t.test(`${format.name}: every wrong value is listed, and stays as it was typed`, async (t) => {
    const all = await watching({ body: Rows }, { attachValidation: true }, ALL_ERRORS)
    const first = await watching({ body: Rows })
    const wrong = fc.array(fc.subarray(Object.keys(GOOD)), { minLength: 1, maxLength: 3 })
    const property = fc.asyncProperty(wrong, fc.constantFrom('two <b>', '12 kg'), async (bad, text) => {
      const rows = bad.map((keys) => {
        const row = { more: {} }
        for (const [path, good] of Object.entries(GOOD))
          (path.includes('/') ? row.more : row)[path.split('/').at(-1)] = keys.includes(path) ? text : good
        return row
      })
      const expected = bad.flatMap((keys, index) => keys.map((key) => `/${index}/${key}`))
      fc.pre(expected.length > 0)
      const payload = Buffer.from(codec(format, Typed).encode(rows))
      for (const { app } of [all, first]) await post(app, '/', format.mediaTypes[0], payload)
      assert.deepEqual([...new Set(pathsOf(all.seen.attached))].sort(), expected.sort())
      for (const path of expected)
        assert.equal(
          path
            .split('/')
            .slice(1)
            .reduce((at, key) => at[key], all.seen.body),
          text,
        )
      assert.equal(first.seen.body, undefined)
      assert.ok(expected.includes(...pathsOf(first.seen.thrown)) && first.seen.thrown.validationContext === 'body')
    })
    await t.resolves(fc.assert(property, { seed: SEED, numRuns: runs(40), includeErrorInReport: true }))
  })
}

t.test('a tolerant reading of any document agrees with the strict one', async (t) => {
  const spoil = fc.tuple(fc.nat(), fc.constantFrom('', 'x', '='))
  const property = fc.asyncProperty(samples, spoil, async ({ schema, value }, [at, text]) => {
    const body = Type.Object({ v: schema })
    const [strict, tolerant] = [await watching({ body }), await watching({ body }, { attachValidation: true })]
    for (const format of [xmlFormat, formFormat]) {
      let index = at % 3
      const payload = codec(format, body)
        .encode({ v: value })
        .replace(/(?<=>)[^<]+|(?<==)[^&"]+(?=&|$)/g, (old) => (index-- === 0 ? text : old))
      for (const { app, seen } of [strict, tolerant]) {
        for (const key in seen) delete seen[key]
        await post(app, '/', format.mediaTypes[0], payload)
      }
      const error = tolerant.seen.attached ?? tolerant.seen.thrown
      assert.equal(error?.code, strict.seen.thrown?.code, payload)
      if (!error) assert.deepEqual(tolerant.seen.body, strict.seen.body)
    }
  })
  await t.resolves(fc.assert(property, { seed: SEED, numRuns: runs(25), includeErrorInReport: true }))
})

const Booking = Type.Object({ guest: Text, nights: Type.Integer() })
const upload = new FormData()
upload.set('guest', 'Ann')
upload.set('nights', '')
for (const [name, type, payload, nights, place] of [
  ['a blank', FORM, 'guest=Ann&nights=', ''],
  ['a repeated field', FORM, 'guest=Ann&nights=1&nights=2', ['1', '2']],
  ['an empty element', XML, '<a><nights/><guest>Ann</guest></a>', '', /line 1, column 4\)$/],
  ['elements for a number', XML, '<a><nights><n>1</n></nights><guest>Ann</guest></a>', { n: '1' }],
  ['an upload', undefined, upload, ''],
]) {
  t.test(`attachValidation takes ${name}`, async (t) => {
    const { app, seen } = await watching({ body: Booking }, { attachValidation: true })
    await app.inject({ method: 'POST', url: '/', payload, headers: type && { 'content-type': type } })
    t.same(seen.body, { guest: 'Ann', nights })
    t.match(seen.attached, { code: 'FST_FMT_INVALID_VALUE', statusCode: 400, message: place ?? /^body\/nights / })
    t.same(pathsOf(seen.attached), ['/nights'])
  })
}

t.test('attachValidation takes a query and a value that cannot be decoded, but no ill-formed body', async (t) => {
  const schema = {
    querystring: Type.Object({ at: Type.Optional(DateTime()) }),
    body: Type.Object({ a: JsonText(Booking) }),
  }
  const { app, seen } = await watching(schema, { attachValidation: true })
  await post(app, '/?at=soon', JSON_TYPE, '{"a":""}')
  t.match(seen, { query: { at: 'soon' }, attached: { validationContext: 'querystring' } })
  await post(app, '/', FORM, 'a=no')
  t.match(seen, { body: { a: 'no' }, attached: { validation: [{ instancePath: '/a' }] } })
  await post(app, '/', XML, '<a>')
  t.equal(seen.thrown.code, 'FST_FMT_MALFORMED')
})

t.test('at most 100 mistakes are listed, and none quotes its value', async (t) => {
  const { app, seen } = await watching({ body: Type.Object({ a: Type.Array(Type.Integer()) }) }, {}, ALL_ERRORS)
  await post(app, '/', FORM, 'a=secret&'.repeat(5000))
  t.equal(seen.thrown.validation.length, 100)
  t.notMatch(JSON.stringify(seen.thrown.validation), 'secret')
})

const Address = Type.Object({ street: Text, floor: Type.Integer(), lift: Type.Boolean() })
const Mail = Type.Object({ to: Type.String({ format: 'email' }) })
const holding = (g) => Type.Object({ g })
testReads(t, FORM, [
  ['a blank optional group', holding(Type.Optional(Address)), 'g.street=&g.floor=', {}],
  ['a blank nullable group', holding(Nullable(Address)), 'g[street]=&g[floor]=', { g: null }],
  ['a blank group within one', holding(Type.Optional(Type.Object({ Address }))), 'g.Address.floor=', {}],
  ['a blank address', holding(Type.Optional(Mail)), 'g.to=', {}],
  ['a blank group of optional members', holding(Type.Optional(Type.Partial(Address))), 'g.floor=', {}],
  ['a blank row', holding(Type.Array(Mail)), 'g[0].to=&g[1].to=a@b.org&g[2].to=', { g: [{ to: 'a@b.org' }] }],
  [
    'blanks that are a value',
    holding(Type.Optional(Type.Object({ street: Text }))),
    'g.street=',
    { g: { street: '' } },
  ],
])
testRefusals(t, FORM, [
  ['a blank required group', holding(Address), 'g.street=&g.floor=', 'INVALID_VALUE', /g\/floor/],
  ['a group that is half filled in', holding(Nullable(Address)), 'g.street=A&g.floor=', 'INVALID_VALUE', /g\/floor/],
])
