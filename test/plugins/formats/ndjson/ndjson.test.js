import assert from 'node:assert/strict'
import { Type } from '@sinclair/typebox'
import fc from 'fast-check'
import { codec } from 'fastify-formats'
import ndjson, { ndjsonFormat } from 'fastify-formats/ndjson'
import query from 'fastify-formats/query'
import { Converted, Decimal, Int64 } from 'fastify-formats/schemas'
import t from 'tap'
import { appWith, get, post } from '../../../support/app.js'
import { SEED, runs, samples } from '../../../support/contracts.js'
import { jsonFormat } from 'fastify-formats/json'

const NDJSON = 'application/x-ndjson'
const Rows = Type.Array(Type.Object({ Id: Int64(), Text: Type.String(), Price: Decimal() }))
const FILE = '{"Id":9007199254740993,"Text":"a\\nb","Price":1.10}\n{"Id":2,"Text":"é","Price":0}\n'

const app = await appWith({ limits: { items: 3 } }, async (scope) => {
  await scope.register(ndjson).register(query)
  scope.post('/', { schema: { body: Rows, response: { 200: Rows } } }, async ({ body }) => body)
  scope.post('/any', async ({ body }) => body)
  scope.get('/', { schema: { response: { 200: Rows } }, config: { queryable: true } }, async () =>
    (async function* () {
      yield* codec(ndjsonFormat, Rows).decode(FILE)
    })(),
  )
})

t.test('both ways, as people save it', async (t) => {
  const saved = `\uFEFF\r\n${FILE.replaceAll('}\n', '} \r\n\r\n').trim()}`
  for (const file of [FILE, saved, Buffer.from(saved, 'utf16le')])
    t.equal((await post(app, '/', NDJSON, file)).body, FILE)
  t.equal((await post(app, '/any', 'application/jsonl', '1\n{"a":2}')).body, '[1,{"a":2}]')
})

t.test('it is streamed, with the members that are selected', async (t) => {
  const { body, headers } = await get(app, '/?$select=Price', NDJSON)
  t.same([body, headers['content-length']], ['{"Price":1.10}\n{"Price":0}\n', undefined])
  t.equal((await get(app, '/?$top=0', NDJSON)).body, '')
})

t.test('a fault has its line', async (t) => {
  t.match((await post(app, '/', NDJSON, `\n${FILE}{}`)).json().message, /^body\/2 must have required .* \(line 4\)$/)
  for (const [file, code, message] of [
    [`${FILE}\n{"Id":`, 'MALFORMED', 'body/2 is not one whole JSON value (line 4)'],
    [`${FILE}{"Id":"x"}`, 'INVALID_VALUE', 'body/2/Id must be a 64-bit integer, found "x" (line 3)'],
    ['{"__proto__":{}}', 'MALFORMED', '(line 1)'],
    [FILE + FILE, 'TOO_MANY_ITEMS', 'limit of 3'],
  ])
    t.match((await post(app, '/', NDJSON, file)).json(), { statusCode: 400, code: `FST_FMT_${code}`, message })
})

t.test('a list gives what JSON gives, whatever its items', async (t) => {
  const property = fc.property(samples, ({ schema, value }) => {
    const [lines, json] = [ndjsonFormat, jsonFormat].map((format) => codec(format, Type.Array(schema)))
    assert.deepEqual(lines.decode(lines.encode([value, value])), json.decode(json.encode([value, value])))
  })
  t.doesNotThrow(() => fc.assert(property, { seed: SEED, numRuns: runs(200), includeErrorInReport: true }))
  const Ids = Converted(Type.Array(Int64()), { decode: (ids) => new Set(ids), encode: (ids) => [...ids] })
  t.equal(codec(ndjsonFormat, Ids).encode(new Set([1n, 2n])), '1\n2\n')
})
