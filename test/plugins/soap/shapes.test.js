import { Type } from '@sinclair/typebox'
import Fastify from 'fastify'
import { wcf } from 'fastify-formats'
import { Choice, Enumeration, Flags, Nullable } from 'fastify-formats/schemas'
import service from 'fastify-formats/service'
import t from 'tap'
import { contractOf, serveOne, wrap } from '../../support/soap.js'

const [text, count] = [Type.String(), Type.Integer()]
const Name = Type.Object({ name: text })
const Typed = (xml) => Type.Object({ a: text }, { title: 'T', xml })
const dotnet = wcf({ namespace: 'urn:d' })

for (const [name, operation, input, output, request, response, settings] of [
  [
    'other names',
    {
      input: Name,
      output: text,
      soap: { request: { name: 'ask', namespace: 'urn:t' }, response: { name: 'said' }, result: 'it' },
    },
    { name: '' },
    'b',
    '<ask xmlns="urn:t"><name></name></ask>',
    '<said xmlns="urn:s"><it>b</it></said>',
  ],
  [
    'out parameters',
    { output: Type.Object({ OpResult: text, n: count }), soap: { result: false } },
    {},
    { OpResult: 'a', n: 1 },
    '<Op xmlns="urn:s"></Op>',
    '<OpResponse xmlns="urn:s"><OpResult>a</OpResult><n>1</n></OpResponse>',
  ],
  [
    "JAX-WS's lists",
    {
      input: Name,
      output: Type.Array(count, { xml: { wrapped: false } }),
      soap: { qualified: false, result: 'return' },
    },
    { name: 'a' },
    [1, 2],
    '<a:Op xmlns:a="urn:s"><name>a</name></a:Op>',
    '<a:OpResponse xmlns:a="urn:s"><return>1</return><return>2</return></a:OpResponse>',
  ],
  [
    'rpc',
    { input: Name, output: count, soap: { style: 'rpc', request: { name: 'go' } } },
    { name: 'a' },
    1,
    '<a:go xmlns:a="urn:s"><name>a</name></a:go>',
    '<a:goResponse xmlns:a="urn:s"><OpResult>1</OpResult></a:goResponse>',
  ],
  [
    'bare, with two elements and with none',
    { input: Type.Object({ A: text, B: count }), soap: { style: 'bare' } },
    { A: 'a', B: 1 },
    undefined,
    '<A xmlns="urn:s">a</A><B xmlns="urn:s">1</B>',
    '',
  ],
  [
    'an empty request',
    { output: Name, soap: { style: 'bare' } },
    {},
    { name: 'a' },
    '',
    '<name xmlns="urn:s">a</name>',
  ],
  [
    'attributes and choices',
    { input: Type.Object({ id: Type.Integer({ xml: { attribute: true } }), by: Choice({ a: text, b: text }) }) },
    { id: 1, by: { b: '' } },
    undefined,
    '<Op xmlns="urn:s" id="1"><b></b></Op>',
    '<OpResponse xmlns="urn:s"></OpResponse>',
  ],
  [
    "a type's name is not its parameter's",
    {
      input: Type.Object({ p: Typed({ name: 'X', namespace: 'urn:t' }) }),
      output: Type.String({ xml: { name: 'X' } }),
    },
    { p: { a: '' } },
    '',
    '<Op xmlns="urn:s" xmlns:a="urn:t"><p><a:a></a:a></p></Op>',
    '<OpResponse xmlns="urn:s"><OpResult></OpResult></OpResponse>',
  ],
  [
    'unless it has a typeNamespace',
    { input: Type.Object({ p: Typed({ name: 'X', namespace: 'urn:e', typeNamespace: 'urn:t', qualified: false }) }) },
    { p: { a: '' } },
    undefined,
    '<a:Op xmlns:a="urn:s" xmlns:b="urn:e"><b:X><a></a></b:X></a:Op>',
    '<OpResponse xmlns="urn:s"></OpResponse>',
  ],
  [
    "an enum's namespace is its type's",
    {
      input: Type.Object({
        p: Type.Object({ e: Enumeration({ A: 0 }, { title: 'E', xml: { namespace: 'urn:e' } }) }, { title: 'P' }),
      }),
    },
    { p: { e: 'A' } },
    undefined,
    '<Op xmlns="urn:s" xmlns:a="urn:d"><p><a:e>A</a:e></p></Op>',
    '<OpResponse xmlns="urn:s"></OpResponse>',
    dotnet,
  ],
  [
    'an optional output',
    { output: Type.Optional(text) },
    {},
    undefined,
    '<Op xmlns="urn:s"></Op>',
    '<OpResponse xmlns="urn:s"></OpResponse>',
  ],
]) {
  t.test(name, async (t) => {
    const it = await serveOne(operation, { handler: () => output, settings })
    t.equal((await it.post(request)).body, wrap(response))
    t.strictSame(await it.client().Op(input), output)
    t.strictSame([it.sent, it.seen], [[wrap(request)], [input, input]])
    t.match(await it.wsdl(), '</wsdl:definitions>')
  })
}

t.test('a scalar parameter is read under the name that it had', async (t) => {
  const it = await serveOne({ input: Type.Object({ a: Type.Integer({ xml: { name: 'A', namespace: 'urn:t' } }) }) })
  for (const members of ['<A xmlns="urn:t">1</A>', '<a>1</a>']) await it.call(members)
  t.strictSame(it.seen, [{ a: 1 }, { a: 1 }])
})

t.test('headers of an operation, both ways', async (t) => {
  const soap = { headers: { Key: count }, replyHeaders: { Left: Type.Object({ n: count }) } }
  const handler = (input, request, reply) =>
    void reply.soapHeader('Left', { n: request.soap.headers.Key ?? 0, secret: 1 })
  const it = await serveOne({ soap }, { handler })
  const got = []
  await it.client({ soapHeaders: { Key: 7 } }).Op({}, { onSoapHeaders: (headers) => got.push(headers) })
  t.strictSame(got, [{ Left: { n: 7 } }])
  t.match(
    (
      await it.call('', {
        header: '<Key xmlns="urn:s" xmlns:i="http://www.w3.org/2001/XMLSchema-instance" i:nil="1"/>',
      })
    ).body,
    '<n>0</n>',
  )
  t.match(await it.wsdl(), /<wsdl:output><soap:body use="literal"\/><soap:header message="tns:LeftHeader"/)
  t.match((await (await serveOne({}, { handler })).call()).body, /declares no reply header "Left"/)
})

t.test('one-way: the answer comes first, and closing waits for the handler', async (t) => {
  let [finish, isDone] = []
  const handler = () =>
    new Promise((resolve) => (finish = resolve)).then(() =>
      Promise.reject(new Error('late', { cause: (isDone = true) })),
    )
  const it = await serveOne({ input: Type.Object({ n: count }), soap: { oneWay: true } }, { handler })
  t.match(
    [await it.call('<n>1</n>'), await it.call()],
    [
      { statusCode: 202, body: /^$/ },
      { statusCode: 400, body: /^$/ },
    ],
  )
  t.match(await it.call('<n>x</n>'), { statusCode: 400, body: /^$/ })
  setImmediate(finish)
  await it.app.close()
  t.ok(isDone)
  t.match(it.logs.join(), /one-way operation Op failed/)
})

t.test('services that share an endpoint', async (t) => {
  const app = Fastify()
  for (const [name, input] of [
    ['A', Name],
    ['B', Type.Object({})],
  ]) {
    const contract = contractOf({ Get: { input, output: text } }, { name })
    await app.register(service, { contract, soap: '/soap', handlers: { Get: () => name } })
  }
  const post = async (soapaction) =>
    (
      await app.inject({
        method: 'POST',
        url: '/soap',
        payload: wrap('<Get xmlns="urn:s"/>'),
        headers: { 'content-type': 'text/xml', soapaction },
      })
    ).body
  t.match(await post('"urn:s/B/Get"'), '<GetResult>B<')
  t.match(await post(''), /the action must be one of "urn:s\/A\/Get", "urn:s\/B\/Get"/)
  t.match((await app.inject('/soap?wsdl=B')).body, '<wsdl:portType name="B">')
  t.notMatch((await app.inject('/soap?wsdl')).body, '<wsdl:portType name="B">', 'their elements clash')
})

t.test("under wcf(), the WSDL has .NET's types", async (t) => {
  const may = Flags({ Read: 1, Write: 2 }, { title: 'May' })
  const output = Type.Object(
    { id: Type.String({ format: 'uuid' }), may, stock: Type.Record(text, Nullable(count)) },
    { title: 'Row' },
  )
  const wsdl = await (await serveOne({ output }, { settings: dotnet })).wsdl()
  for (const part of [
    /name="id" type="\w+:guid"/,
    /simpleType name="May"><xs:list>/,
    />2<\/EnumerationValue>/,
    /IsDictionary/,
  ])
    t.match(wsdl, part)
})

t.test('shapes that cannot work fail at start-up', async (t) => {
  for (const [operation, message] of [
    [{ soap: { acton: '' } }, /S.Op: unknown setting "soap.acton"/],
    [{ soap: { request: { name: 'a b' } } }, /soap.request cannot be/],
    [{ output: text, soap: { oneWay: true } }, /one-way operation has no output/],
    [{ output: text, soap: { result: false } }, /S.Op: output must be an object/],
    [{ input: Type.Object({ a: Type.String({ xml: { attribute: true } }) }), soap: { style: 'bare' } }, /one element/],
    [{ input: Name, body: 'name' }, /need a method and a url/],
    [{ method: 'GET', url: '/', faults: { A: { detail: text } } }, /needs a 4xx or 5xx status/],
  ])
    await t.rejects(serveOne(operation), message)
  await t.rejects(
    async () => Fastify().register(service, { contract: contractOf({ Op: {} }), handlers: { Op() {} } }),
    /needs the option soap/,
  )
  const twins = contractOf({ A: { soap: { action: '' } }, B: { soap: { action: '', request: { name: 'A' } } } })
  await t.rejects(
    Fastify()
      .register(service, { contract: twins, soap: '/', handlers: { A() {}, B() {} } })
      .ready(),
    /same element and action/,
  )
})
