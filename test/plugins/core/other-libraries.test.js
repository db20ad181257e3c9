// Schemas of Zod and ArkType. The suite reads and writes by their JSON Schema, and the app's compilers judge.
import swagger from '@fastify/swagger'
import { Validator } from '@seriousme/openapi-schema-validator'
import { type } from 'arktype'
import Fastify from 'fastify'
import formats from 'fastify-formats'
import bson from 'fastify-formats/bson'
import csv from 'fastify-formats/csv'
import help, { openapiTransform } from 'fastify-formats/help'
import query from 'fastify-formats/query'
import * as provider from 'fastify-type-provider-zod'
import t from 'tap'
import { z } from 'zod'
import { FORM, JSON_TYPE, XML, get, post } from '../../support/app.js'

const ark = {
  validatorCompiler:
    ({ schema }) =>
    (data) => {
      const value = schema(data)
      return value instanceof type.errors ? { error: new Error(value.summary) } : { value }
    },
  serializerCompiler:
    ({ schema }) =>
    (data) =>
      JSON.stringify(schema.onDeepUndeclaredKey('delete').assert(data)),
}

async function appOf({ validatorCompiler, serializerCompiler }, declare, settings) {
  const app = Fastify().setValidatorCompiler(validatorCompiler).setSerializerCompiler(serializerCompiler)
  await app.register(formats, settings).register(csv).register(bson).register(query).register(help)
  await app.register(swagger, { openapi: { openapi: '3.1.0' }, transform: openapiTransform })
  declare(app)
  return app
}

const zodLine = z.object({
  sku: z.string().refine((sku) => sku !== 'no', 'is refused'),
  count: z.int(),
  gift: z.boolean(),
  note: z.string().nullable(),
  tags: z.array(z.string()),
})
const arkLine = type({
  sku: type.string.narrow((sku, context) => sku !== 'no' || context.reject({ message: 'is refused' })),
  count: 'number.integer',
  gift: 'boolean',
  note: 'string | null',
  tags: 'string[]',
})
const line = { sku: '007', count: 2, gift: false, note: null, tags: ['1'] }

for (const [name, compilers, Lines] of [
  ['Zod', provider, z.array(zodLine.meta({ id: 'Line' }))],
  ['ArkType', ark, arkLine.configure({ title: 'Line' }, 'self').array()],
]) {
  t.test(name, async (t) => {
    const app = await appOf(compilers, (app) => {
      const response = { 200: Lines }
      app.post('/', { schema: { body: Lines, response } }, async ({ body }) =>
        body.map((each) => ({ ...each, pin: 'k4711' })),
      )
      app.get('/', { schema: { response }, config: { queryable: true } }, async () => [line, { ...line, count: 9 }])
    })
    for (const mediaType of [XML, FORM, 'text/csv', 'application/bson']) {
      const written = await post(app, '/', JSON_TYPE, JSON.stringify([line]), mediaType)
      t.match(written.headers['content-type'], mediaType)
      t.notMatch(written.body, 'k4711')
      t.strictSame((await post(app, '/', mediaType, written.rawPayload, JSON_TYPE)).json(), [line], mediaType)
    }
    t.match((await post(app, '/', FORM, '[0].sku=no&[0].count=1')).json(), { statusCode: 400, message: /is refused/ })
    t.match((await post(app, '/', FORM, '[0].sku=a&[0].count=x')).json(), {
      code: 'FST_ERR_VALIDATION',
      message: /count/,
    })
    t.equal(
      (await get(app, '/?$filter=count gt 2&$select=count', XML)).body,
      '<ArrayOfLine><Line><count>9</count></Line></ArrayOfLine>',
    )
    t.match((await app.inject('/help')).body, /&(lt|#60);ArrayOfLine/)
    const document = app.swagger()
    t.same(await new Validator().validate(structuredClone(document)), { valid: true })
    t.match(JSON.stringify(document.paths['/'].post.requestBody.content[XML]), /"count":\{"type":"integer"/)
  })
}

t.test("Zod's defaults, coercions, transforms and codecs run once, in Zod", async (t) => {
  const Cents = z.codec(z.string(), z.int(), {
    decode: (text) => text * 100,
    encode: (cents) => (cents / 100).toFixed(2),
  })
  const body = z.object({
    page: z.int().default(1),
    upper: z.string().transform((text) => text.toUpperCase()),
    box: z.preprocess((text) => text === 'on', z.boolean()),
    big: z.coerce.bigint(),
    at: z.coerce.date(),
    either: z.union([z.int().transform(String), z.boolean()]),
    price: Cents,
  })
  const Reply = z.array(z.object({ at: z.date(), price: Cents.meta({ xml: { attribute: true } }) }))
  let seen
  const app = await appOf(provider, (app) =>
    app.post('/', { schema: { body, response: { 200: Reply } } }, async (request) => [(seen = request.body)]),
  )
  const send = (accept) =>
    post(app, '/', FORM, 'upper=a&box=on&big=9007199254740993&at=1970-01-01&either=5&price=1.50', accept)
  t.equal((await send('text/csv')).body, '\uFEFFat,price\r\n1970-01-01T00:00:00.000Z,1.50\r\n')
  t.match((await send(XML)).body, '<item price="1.50"><at>1970-01-01T00:00:00.000Z</at></item>')
  t.strictSame(seen, {
    page: 1,
    upper: 'A',
    box: true,
    big: 9007199254740993n,
    at: new Date(0),
    either: '5',
    price: 150,
  })
})

t.test('Zod: unions, recursion, a query, and a reply that Zod refuses', async (t) => {
  const Node = z.object({
    shape: z.discriminatedUnion('kind', [
      z.object({ kind: z.literal('a'), v: z.int() }),
      z.object({ kind: z.literal('b'), v: z.string() }),
    ]),
    get kids() {
      return z.array(Node)
    },
  })
  const app = await appOf(
    provider,
    (app) => {
      app.post('/', { schema: { body: Node, response: { 200: Node } } }, async ({ body }) => body)
      app.get(
        '/ids',
        { schema: { querystring: z.object({ ids: z.array(z.int()) }) } },
        async (request) => request.query,
      )
      app.get('/bad', { schema: { response: { 200: z.object({ pin: z.string().max(1) }) } } }, async () => ({
        pin: 'k4711',
      }))
    },
    { querystring: 'form' },
  )
  const tree = { shape: { kind: 'a', v: 7 }, kids: [{ shape: { kind: 'b', v: '7' }, kids: [] }] }
  for (const mediaType of [XML, FORM]) {
    const { body } = await post(app, '/', JSON_TYPE, JSON.stringify(tree), mediaType)
    t.strictSame((await post(app, '/', mediaType, body, JSON_TYPE)).json(), tree)
  }
  t.strictSame((await app.inject('/ids?ids[]=1')).json(), { ids: [1] })
  const refused = await get(app, '/bad', XML)
  t.equal(refused.statusCode, 500)
  t.notMatch(refused.body, 'k4711')
})
