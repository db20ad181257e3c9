import { once } from 'node:events'
import { request } from 'node:http'
import { Readable } from 'node:stream'
import { buffer, text } from 'node:stream/consumers'
import swagger from '@fastify/swagger'
import { Validator } from '@seriousme/openapi-schema-validator'
import { Type } from '@sinclair/typebox'
import { createClient } from 'fastify-formats/client'
import help, { openapiTransform } from 'fastify-formats/help'
import {
  ByteStream,
  Bytes,
  DateTime,
  DateTimeOffset,
  DateTimeText,
  Decimal,
  Enumeration,
  Flags,
  Int64,
  Nullable,
} from 'fastify-formats/schemas'
import t from 'tap'
import { FORM, JSON_TYPE, XML, get, post } from '../../../support/app.js'
import { Int, Item, Text, contractOf, dotnet, webApp } from '../../../support/web.js'

const GUID = '0f8fad5b-d9cb-469f-a165-70867728950e'
const item = { Id: 1, Name: 'a', On: true }
const REFUSED = Symbol('refused')

for (const [name, schema, rows] of [
  [
    'int',
    Int,
    [
      [undefined, 0],
      ['%20%2B5', 5],
      ['', REFUSED],
      ['1.0', REFUSED],
      ['2147483648', REFUSED],
      ['1&v=2', REFUSED],
    ],
  ],
  [
    'bool',
    Type.Boolean(),
    [
      [undefined, false],
      ['TRUE', true],
      ['False', false],
      ['1', REFUSED],
    ],
  ],
  [
    'long',
    Int64(),
    [
      [undefined, 0n],
      ['9007199254740993', 9007199254740993n],
    ],
  ],
  [
    'double',
    Type.Number(),
    [
      ['1E3', 1000],
      ['-INF', -Infinity],
      ['1,5', REFUSED],
    ],
  ],
  [
    'decimal',
    Decimal(),
    [
      ['1.50', '1.50'],
      ['1e3', REFUSED],
    ],
  ],
  [
    'string',
    Text,
    [
      [undefined, null],
      ['', ''],
    ],
  ],
  ['a string that cannot be null', Type.String(), [[undefined, REFUSED]]],
  ['an int with a default', Type.Integer({ default: 7 }), [[undefined, 7]]],
  [
    'enum',
    Enumeration({ Low: 0, High: 5 }),
    [
      ['high', 'High'],
      ['5', 'High'],
      [undefined, REFUSED],
      ['4', REFUSED],
    ],
  ],
  [
    'flags',
    Flags({ A: 1, B: 2 }),
    [
      ['b,%20A', ['A', 'B']],
      ['2', ['B']],
    ],
  ],
  [
    'Guid',
    Type.String({ format: 'uuid' }),
    [
      [`{${GUID.toUpperCase()}}`, GUID],
      [GUID.replaceAll('-', ''), GUID],
      [undefined, GUID.replace(/\w/g, '0')],
    ],
  ],
  [
    'TimeSpan',
    Type.String({ format: 'duration' }),
    [
      ['1.02:03:04.5', 'P1DT2H3M4.5S'],
      ['02:30', 'PT2H30M'],
      ['10:20:30', 'PT10H20M30S'],
      ['3', 'P3D'],
      ['PT5S', 'PT5S'],
      ['25:00', REFUSED],
    ],
  ],
  [
    'DateTime',
    DateTime(),
    [
      ['12/31/2020%208:05%20PM', new Date('2020-12-31T20:05Z')],
      ['2020-1-2', new Date('2020-01-02')],
      ['Jan%202,%202020', new Date('2020-01-02')],
      [undefined, new Date('0001-01-01')],
      ['31/12/2020', REFUSED],
    ],
  ],
  [
    'DateTimeText',
    DateTimeText(),
    [
      ['2020-12-31%2010:00%2B1', '2020-12-31T10:00:00+01:00'],
      ['2020-12-31', '2020-12-31T00:00:00'],
    ],
  ],
  [
    'DateTimeOffset',
    DateTimeOffset(),
    [['2020-12-31T10:00:00-02:30', { dateTime: new Date('2020-12-31T12:30Z'), offsetMinutes: -150 }]],
  ],
  [
    'bytes',
    Nullable(Bytes()),
    [
      ['AQI%3D', Uint8Array.of(1, 2)],
      [undefined, new Uint8Array()],
    ],
  ],
]) {
  t.test(`a parameter: ${name}`, async (t) => {
    let seen
    const app = await webApp({
      Op: {
        uriTemplate: 'x?v={value}',
        input: Type.Object({ value: schema }),
        run: ({ value }) => void (seen = value),
      },
    })
    for (const [given, expected] of rows) {
      const { statusCode } = await app.inject(`/s.svc/x${given === undefined ? '' : `?V=${given}`}`)
      t.strictSame(statusCode === 400 ? REFUSED : seen, expected, given)
    }
  })
}

const Save = {
  ...{ method: 'POST', uriTemplate: 'save/{id}', output: Nullable(Item) },
  input: Type.Object({ id: Text, z: Nullable(Item), count: Int }),
  run: ({ z, count }) => z && { ...z, Id: z.Id + count },
}
const operations = {
  Wrapped: { ...Save, bodyStyle: 'wrapped' },
  Request: { ...Save, uriTemplate: 'request/{id}', bodyStyle: 'wrappedRequest' },
  Response: { ...Save, uriTemplate: 'response/{id}?n={count}', bodyStyle: 'wrappedResponse' },
  Bare: { ...Save, uriTemplate: 'bare/{id}?n={count}' },
  Out: {
    uriTemplate: 'out',
    bodyStyle: 'wrapped',
    output: Type.Object({ OutResult: Int, Left: Text }),
    soap: { result: false },
    run: () => ({ OutResult: 1, Left: 'x' }),
  },
  Void: { method: 'POST', uriTemplate: 'void', run() {} },
  Strict: {
    method: 'PUT',
    uriTemplate: 'strict',
    input: Type.Object({ v: Type.Object({ N: Type.Integer({ mustBeSent: true }) }) }),
    run() {},
  },
  Fail: {
    ...{ uriTemplate: 'fail/{how}', input: Type.Object({ how: Text }), output: Item },
    faults: { Gone: { status: 410, detail: Nullable(Item) }, Soap: { detail: Text } },
    run({ how }, _request, _reply, fail) {
      if (how === 'gone' || how === 'empty') fail('Gone', how === 'gone' ? item : null)
      if (how === 'soap') fail('Soap', 'secret')
      throw Object.assign(new Error('secret'), how === 'status' && { statusCode: 409 })
    },
  },
  Copy: {
    method: 'POST',
    uriTemplate: 'copy',
    input: Type.Object({ file: ByteStream() }),
    output: ByteStream(),
    run: ({ file }) => file,
    route: { bodyLimit: 100 },
  },
}

async function listening(t, given, options) {
  const app = await webApp(given, options)
  t.teardown(() => app.close())
  return `${await app.listen({ host: '127.0.0.1', port: 0 })}/s.svc`
}

t.test('bodies', async (t) => {
  const app = await webApp(operations)
  const answer = async (path, type, payload) =>
    (({ statusCode, body }) => (statusCode === 200 ? body : statusCode))(
      await post(app, `/s.svc/${path}`, type, payload),
    )
  t.equal(
    await answer('save/1', JSON_TYPE, '{"z":{"Name":"a"},"count":"2"}'),
    '{"WrappedResult":{"Id":2,"Name":"a","On":false}}',
  )
  t.equal(await answer('save/1', FORM, ''), '{"WrappedResult":null}')
  t.equal(
    await answer('request/1', XML, '<Request xmlns="http://tempuri.org/"><z/></Request>'),
    '{"Id":0,"Name":null,"On":false}',
  )
  t.equal(await answer('bare/1', JSON_TYPE, 'null'), '')
  t.equal(await answer('bare/1', 'text/plain', '{}'), 400)
  t.equal(await answer('bare/1', JSON_TYPE, '{"Id":'), 400)
  t.equal(await answer('void', 'image/png', 'ignored'), '')
  t.equal((await app.inject('/s.svc/out')).body, '{"OutResult":1,"Left":"x"}')
  t.match(await app.inject({ method: 'PUT', url: '/s.svc/strict', payload: {} }), {
    statusCode: 400,
    body: /required property &#39;N/,
  })
})

t.test('errors tell nothing, and faults tell their detail', async (t) => {
  const app = await webApp(operations)
  for (const [how, statusCode, body] of [
    ['gone', 410, /^\{"Id":1/],
    ['empty', 410, /^$/],
    ['status', 409, /^$/],
    ['thrown', 400, /^<!DOCTYPE(?!.*secret)/],
    ['soap', 400, /^<!DOCTYPE(?!.*secret)/],
  ])
    t.match(await app.inject(`/s.svc/fail/${how}`), { statusCode, body }, how)
  const own = await webApp(operations, {
    before: (app) => app.setErrorHandler((_error, _request, reply) => reply.code(503).send('later')),
  })
  t.match(await own.inject('/s.svc/fail/thrown'), { statusCode: 503, body: 'later' })
})

t.test("the format is chosen in WCF's order", async (t) => {
  const app = await webApp(operations, { settings: { automatic: true } })
  for (const [accept, type, expected] of [
    [undefined, 'text/xml', 'text/xml'],
    ['*/*', XML, JSON_TYPE],
    ['text/html', XML, XML],
    ['text/html,application/xml;q=0.9,*/*;q=0.8', JSON_TYPE, XML],
    ['*/*, text/json', XML, 'text/json'],
  ]) {
    const { headers } = await post(app, '/s.svc/bare/1', type, type === JSON_TYPE ? '{}' : '<Item/>', accept)
    t.match(headers, { 'content-type': `${expected}; charset=utf-8`, vary: 'Accept' }, accept)
  }
  t.match((await get(await webApp(operations), '/s.svc/out', XML)).headers['content-type'], JSON_TYPE)
})

for (const options of [
  { format: 'json' },
  { format: 'xml' },
  { soap: '/soap' },
  { script: 'wcf' },
  { script: 'asmx' },
]) {
  t.test(`the client calls every body style with ${JSON.stringify(options)}`, async (t) => {
    const before = (app) => app.setSerializerCompiler(() => JSON.stringify)
    const baseUrl = await listening(t, operations, {
      soap: '/soap',
      script: options.script,
      settings: { automatic: true },
      before: options.soap && before,
    })
    const client = createClient(contractOf(operations), { baseUrl, ...dotnet, ...options })
    for (const name of ['Wrapped', 'Request', 'Response', 'Bare']) {
      t.strictSame(await client[name]({ id: 'a', z: item, count: 2 }), { ...item, Id: 3 }, name)
      t.equal(await client[name]({ id: 'a', z: null, count: 0 }), null)
    }
    t.strictSame(await client.Out(), { OutResult: 1, Left: 'x' })
    t.equal(await client.Void(), undefined)
    await t.rejects(client.Fail({ how: 'gone' }), { fault: 'Gone', detail: item })
    for (const file of [Buffer.from('abc'), Readable.from([Buffer.from('a'), Buffer.from('bc')])])
      t.equal(await text(await client.Copy({ file })), 'abc')
  })
}

t.test('a stream is not buffered, and is bounded', async (t) => {
  const baseUrl = await listening(t, {
    ...operations,
    Size: { ...operations.Copy, uriTemplate: 'size', run: ({ file }) => buffer(file) },
  })
  const upload = request(`${baseUrl}/copy`, { method: 'POST', headers: { 'content-type': JSON_TYPE } })
  upload.write('first')
  const [response] = await once(upload, 'response')
  t.equal(String(await once(response, 'data')), 'first', 'the reply starts before the request ends')
  await once(upload.end() && response.resume(), 'end')
  const large = request(`${baseUrl}/size`, { method: 'POST' })
  large.write('x'.repeat(101))
  t.equal((await once(large.end(), 'response'))[0].resume().statusCode, 413)
})

t.test('JSONP', async (t) => {
  const app = await webApp(operations, { jsonp: true })
  t.match(await app.inject('/s.svc/out?CallBack=a.b'), {
    body: 'a.b({"OutResult":1,"Left":"x"});',
    headers: { 'content-type': 'application/x-javascript' },
  })
  t.match(await app.inject('/s.svc/fail/gone?callback=f'), { statusCode: 200, body: /^f\(\{.*\},410\);$/ })
  t.match(await app.inject('/s.svc/out?callback=alert(1)//'), { statusCode: 400, headers: { 'content-type': /html/ } })
  const xml = await webApp(operations, { jsonp: true, settings: { default: 'xml' } })
  t.match((await xml.inject('/s.svc/out?callback=f')).body, /^<OutResponse/)
})

t.test('script services', async (t) => {
  const Find = {
    uriTemplate: 'Find?like={like}&name={name}',
    input: Type.Object({ like: Nullable(Item), name: Text }),
    output: Type.Array(Item),
    run: ({ like, name }) => [{ ...item, ...like, Name: name }],
  }
  const [ajax, asmx] = await Promise.all(['wcf', 'asmx'].map((script) => webApp({ ...operations, Find }, { script })))
  t.equal(
    (await ajax.inject('/s.svc/Find?like={"Id":7,"On":true}&name="a"')).body,
    '{"d":[{"__type":"Item:#Store","Id":7,"Name":"a","On":true}]}',
  )
  t.equal((await asmx.inject('/s.svc/Find?name=b')).body, '{"d":[{"__type":"Store.Item","Id":1,"Name":"b","On":true}]}')
  t.equal((await post(ajax, '/s.svc/void', JSON_TYPE, '')).body, '{"d":null}')
  t.match((await post(asmx, '/s.svc/save/1', JSON_TYPE, "{z: {Name: 'it\\'s'}, count: 1}")).json(), {
    d: { Id: 1, Name: "it's" },
  })
  t.match(await post(asmx, '/s.svc/save/1', JSON_TYPE, '{z: null}'), { statusCode: 500, body: /count is required/ })
  t.match(await ajax.inject('/s.svc/fail/thrown'), {
    statusCode: 500,
    headers: { jsonerror: 'true' },
    body: /^\{"ExceptionDetail":null(?!.*secret)/,
  })
})

t.test('the help page and OpenAPI show the templates', async (t) => {
  const modes = ['a', 'b'].map((mode) => [
    mode,
    { uriTemplate: `m/{*rest}?do=${mode}`, input: Type.Object({ rest: Text }), run() {} },
  ])
  const before = (app) =>
    app.register(help).register(swagger, { openapi: { openapi: '3.1.0' }, transform: openapiTransform })
  const app = await webApp({ ...operations, ...Object.fromEntries(modes) }, { before })
  const { body } = await app.inject('/help')
  t.match(body, '/s.svc/bare/{id}?n={count}')
  t.notMatch(body, 'refused')
  const document = app.swagger()
  t.same(await new Validator().validate(structuredClone(document)), { valid: true })
  const { paths } = document
  t.same(paths['/s.svc/bare/{id}'].post.parameters.map(({ name }) => name).sort(), ['id', 'n'])
  t.same(Object.keys(paths['/s.svc/save/{id}'].post.responses[200].content[JSON_TYPE].schema.properties), [
    'WrappedResult',
  ])
  t.same(Object.keys(paths['/s.svc/copy'].post.requestBody.content), ['application/octet-stream'])
  t.same(Object.keys(paths).slice(-2), ['/s.svc/m/{rest}', '/s.svc/m/{rest}#do=b'])
})
