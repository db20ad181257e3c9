// For generated contracts and values, what is written is read back the same.
import assert from 'node:assert/strict'
import fc from 'fast-check'
import { codec, wcf } from 'fastify-formats'
import { bsonFormat } from 'fastify-formats/bson'
import { formFormat } from 'fastify-formats/form'
import { jsonFormat } from 'fastify-formats/json'
import { xmlFormat } from 'fastify-formats/xml'
import t from 'tap'
import { FORM, JSON_TYPE, XML, appWith, post } from '../../support/app.js'
import { SEED, runs, samples } from '../../support/contracts.js'
import { holding } from '../../support/samples.js'

const hasLineBreakInKey = (value) =>
  Object.entries(Object(value) === value ? value : {}).some(
    ([key, member]) => !/^.*$/.test(key) || hasLineBreakInKey(member),
  )

const dotnet = wcf({ namespace: 'Shop' })

for (const [name, format, options] of [
  ['JSON', jsonFormat],
  ['XML', xmlFormat],
  ['indented XML', xmlFormat, { indent: 2, wrap: 'w', declaration: true, namespace: 'urn:c' }],
  ['XML with exact names', xmlFormat, { names: 'exact', doctype: '<!DOCTYPE r>' }],
  ['forms', formFormat],
  ['forms with repeated keys', formFormat, { keys: 'repeated' }],
  ['forms with brackets', formFormat, { keys: 'brackets' }],
  ['BSON', bsonFormat],
  ["WCF's JSON", jsonFormat, dotnet.json],
  ["WCF's XML", xmlFormat, dotnet.xml],
]) {
  t.test(name, (t) => {
    const property = fc.property(samples, ({ schema, value }) => {
      // BSON has no null at the root, and `{ Value: null }` may be a value of its own.
      fc.pre(format !== bsonFormat || value !== null)
      // `/Date(ms+hhmm)/` always has a zone, and has no ticks below a millisecond.
      fc.pre(options?.dates !== 'wcf' || !JSON.stringify(schema).includes('"dateTime"'))
      const { encode, decode } = codec(format, schema, options)
      assert.deepEqual(decode(encode(value)), value, String(encode(value)))
    })
    t.doesNotThrow(() => fc.assert(property, { seed: SEED, numRuns: runs(400), includeErrorInReport: true }))
    t.end()
  })
}

t.test("through a route and the app's validator", async (t) => {
  const property = fc.asyncProperty(samples, async ({ schema, value }) => {
    // Fastify's serializer drops a record's key that has a line break, since TypeBox's pattern does not match it.
    fc.pre(!hasLineBreakInKey(value))
    const body = holding(schema)
    let seen
    const app = await appWith({}, (scope) =>
      scope.post('/', { schema: { body, response: { 200: body } } }, async (request) => (seen = request.body)),
    )
    let [type, payload] = [JSON_TYPE, codec(jsonFormat, body).encode({ v: value })]
    for (const accept of [XML, FORM, JSON_TYPE, JSON_TYPE]) {
      const response = await post(app, '/', type, payload, accept)
      assert.equal(response.statusCode, 200, response.body)
      assert.deepEqual(seen, { v: value }, payload)
      ;[type, payload] = [accept, response.body]
    }
  })
  await t.resolves(fc.assert(property, { seed: SEED, numRuns: 100, includeErrorInReport: true }))
})
