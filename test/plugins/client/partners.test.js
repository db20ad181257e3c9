// Calling other people's services: references, drift, and what the caller can see.
import { Type } from '@sinclair/typebox'
import Fastify from 'fastify'
import t from 'tap'
import { createClient } from 'fastify-formats/client'
import { DateTime, Extend, Nullable, RawXml, Strict, Variants, defineService } from 'fastify-formats/schemas'
import service from 'fastify-formats/service'

const ENC = 'http://schemas.xmlsoap.org/soap/encoding/'
const envelope = (body, header = '') =>
  `<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/" xmlns:c="${ENC}" xmlns:i="http://www.w3.org/2001/XMLSchema-instance">${header}<s:Body>${body}</s:Body></s:Envelope>`
const answer = (result, after = '') => envelope(`<GetResponse xmlns="urn:p"><GetResult${result}</GetResponse>${after}`)
const holding = (content, after) => answer(`>${content}</GetResult>`, after)
const partner = (operation) => defineService({ name: 'P', namespace: 'urn:p', operations: { Get: operation } })
const replying =
  (text, status = 200, headers = { 'content-type': 'text/xml' }) =>
  async () =>
    new Response(text, { status, headers })
const call = (output, text, options) =>
  createClient(partner({ output }), { baseUrl: 'http://127.0.0.1', soap: '/', fetch: replying(text), ...options }).Get()

const Place = Type.Object({ town: Type.String() }, { title: 'Place' })
const Trip = Type.Object({ from: Place, to: Place, note: Type.Optional(Type.String()) })
const Tree = Type.Recursive((This) => Type.Object({ left: Type.Optional(This), right: Type.Optional(This) }))

t.test('href is followed', async (t) => {
  const alby = { from: { town: 'Alby' }, to: { town: 'Alby' } }
  for (const [name, text, value] of [
    ['backwards', holding('<from id="a"><town>Alby</town></from><to href="#a"/>'), alby],
    ['forwards', holding('<from href="#a"></from><to id="a"><town>Alby</town></to>'), alby],
    [
      'to elements after the wrapper, with the prefixes that they have there',
      answer(
        ' href="#0"/>',
        '<m id="0" xmlns:p="urn:p"><p:from href="#1"/><p:to href="#1"/><p:note href="#2"/></m><m id="1"><town>Alby</town></m><m id="2">hi</m>',
      ),
      { ...alby, note: 'hi' },
    ],
    [
      'to an element before the wrapper',
      envelope(
        '<m id="1" c:root="0"><town>Alby</town></m><GetResponse><GetResult><from href="#1"/><to c:ref="1"/></GetResult></GetResponse>',
      ),
      alby,
    ],
  ])
    t.strictSame(await call(Trip, text), value, name)
  const Link = Type.Object({ href: Type.String({ xml: { attribute: true } }) })
  t.strictSame(await call(Link, answer(' href="#top"/>')), { href: '#top' }, 'but not if it is a member')
  const places = answer(
    ' c:arrayType="p:Place[2]"><town href="#1"/><x href="#1"/></GetResult>',
    '<m id="1"><town>Alby</town></m>',
  )
  t.strictSame(await call(Type.Array(Place), places), [alby.to, alby.to], 'in an array, whatever its items are called')
})

t.test('a reference that cannot be followed is refused', async (t) => {
  const level = (_, n) => `<m id="${n}"><left href="#${n + 1}"/><right href="#${n + 1}"/></m>`
  const chain = (_, n) => `<m id="${n}" href="#${n + 1}"/>`
  for (const [targets, message] of [
    ['', /no element has as its id/],
    ['<m id="0"/><m id="0"/>', /has the id "0" twice/],
    ['<m id="0"><left href="#0"/></m>', /which contains it/],
    [`${Array.from({ length: 40 }, level).join('')}<m id="40"/>`, /would make the document too large/],
    [Array.from({ length: 5000 }, chain).join(''), /deep/],
  ])
    await t.rejects(call(Tree, answer(' href="#0"/>', targets)), { code: 'FST_FMT_BAD_REPLY', message })
  await t.rejects(call(Type.Array(Type.Integer()), holding('<item c:position="[3]">1</item>')), /sparse/)
})

const Base = Type.Object({ id: Type.Integer() }, { title: 'Base' })
const text = Type.String()
// A member's schema, its element, the value that is kept, and the mismatches as paths and texts.
for (const [name, schema, content, kept, mismatches] of [
  ['a new name', Type.Union([Type.Literal('a'), Type.Literal('b')]), '<v>c</v>', 'c', [['v', 'c']]],
  ['a string that is too long', Type.String({ maxLength: 1 }), '<v>abc</v>', 'abc', [['v', 'abc']]],
  ['a number that is none', Type.Integer(), '<v>n/a</v>', undefined, [['v', 'n/a']]],
  ['a number beyond its bound', Type.Integer({ maximum: 1 }), '<v>2</v>', undefined, [['v', '2']]],
  ['a date that is none', Nullable(DateTime()), '<v>0000-00-00</v>', undefined, [['v', '0000-00-00']]],
  ['a missing element', text, '', undefined, [['v']]],
  ['a nil', text, '<v i:nil="true"/>', undefined, [['v']]],
  ['elements for a string', text, '<v><b>x</b></v>', undefined, [['v']]],
  ['a second element', text, '<v>a</v><v>b</v>', 'a', [['v']]],
  [
    'a bad item',
    Type.Array(Type.Integer()),
    '<v><item>1</item><item>x</item><item>3</item></v>',
    [1, 3],
    [['v/1', 'x']],
  ],
  ['too few items', Type.Array(text, { minItems: 2 }), '<v><item>a</item></v>', ['a'], [['v']]],
  ['an element that a strict type lacks', Strict(Base), '<v x="1"><new/><id>1</id></v>', { id: 1 }, [['v'], ['v/new']]],
  [
    'a type that was added later',
    Variants([Base, Extend(Base, { x: text }, { title: 'More' })], { discriminator: 'kind' }),
    '<v i:type="Newer"><id>1</id><y/></v>',
    { kind: 'Base', id: 1 },
    [['v']],
  ],
])
  t.test(`drift: ${name}`, async (t) => {
    const [output, reply] = [
      Type.Object({ v: schema, last: DateTime() }),
      holding(`${content}<last>2024-02-29T00:00:00Z</last>`),
    ]
    await t.rejects(call(output, reply), {
      code: 'FST_FMT_BAD_REPLY',
      message: /\/v\b/,
      reply: { contentType: 'text/xml', body: reply },
    })
    const heard = []
    const onMismatch = ({ path, text }) => heard.push([path.replace(/^.*?GetResult\//, ''), ...(text ? [text] : [])])
    const last = new Date('2024-02-29')
    t.strictSame(await call(output, reply, { onMismatch }), kept === undefined ? { last } : { v: kept, last })
    t.strictSame(heard, mismatches)
  })

t.test('onMismatch serves JSON too, may throw, and does not mend a broken document', async (t) => {
  const heard = []
  const contract = partner({
    method: 'GET',
    url: '/',
    output: Type.Object({ at: DateTime(), n: Type.Integer(), s: text }),
  })
  const fetch = replying('{"at":"soon","n":"x","s":"ok"}', 200, { 'content-type': 'application/json' })
  const client = createClient(contract, {
    baseUrl: 'http://127.0.0.1',
    fetch,
    onMismatch: ({ path }) => heard.push(path),
  })
  t.strictSame([await client.Get(), heard], [{ s: 'ok' }, ['body/at', 'body/n']])
  const own = new Error('mine')
  const onMismatch = () => {
    throw own
  }
  t.equal(await client.Get({}, { onMismatch }).catch((error) => error), own)
  await t.rejects(call(text, holding('a').slice(0, -9), { onMismatch }), { code: 'FST_FMT_BAD_REPLY' })
})

t.test('a fault keeps its code and reason, whatever else it has', async (t) => {
  const operation = {
    output: text,
    faults: { Bad: { detail: Tree } },
    soap: { replyHeaders: { Count: Type.Integer() } },
  }
  const fault = (detail) => `<s:Fault><faultcode>s:Client</faultcode><faultstring>no</faultstring>${detail}</s:Fault>`
  for (const reply of [
    envelope(fault('<detail><Bad id="0"><left href="#0"/></Bad></detail>')),
    envelope(fault('<detail><x i:nil="true">y</x></detail>')),
    envelope(fault(''), '<s:Header><Count xmlns="urn:p">many</Count></s:Header>'),
    envelope(fault(''), '<s:Header><Odd xmlns="urn:o" s:mustUnderstand="1"/></s:Header>'),
  ]) {
    const client = createClient(partner(operation), {
      baseUrl: 'http://127.0.0.1',
      soap: '/',
      fetch: replying(reply, 500),
    })
    await t.rejects(client.Get(), { code: 'Client', reason: 'no', status: 500 })
  }
})

t.test('what is harmless is taken', async (t) => {
  t.equal(await call(text, `\r\n <?xml version="1.0"?>${holding('a')}`), 'a')
  const rpc = (result) =>
    createClient(partner({ output: Nullable(text), soap: { style: 'rpc' } }), {
      baseUrl: 'http://127.0.0.1',
      soap: '/',
      fetch: replying(envelope(result)),
    }).Get()
  t.equal(await rpc('<Out><GetResult>a</GetResult></Out>'), 'a')
  await t.rejects(rpc('<Out><other>a</other></Out>'), { code: 'FST_FMT_BAD_REPLY' })
})

t.test('the caller sees headers and exchanges, and cookies are kept', async (t) => {
  const app = Fastify()
  const Login = {
    input: Type.Object({ user: text, password: text }),
    output: Type.Object({ cookie: text, sessionId: text }),
  }
  const contract = partner({ ...Login, method: 'GET', url: '/app/get' })
  const cookies = [
    ['a=1; Path=/', 'b=2; Path=/else', 'c=3; Secure; Path=/', 'd=4; Path=/'],
    ['d=; Max-Age=0; Path=/'],
    [],
  ]
  let count = 0
  function Get(_input, request, reply) {
    reply.header('set-cookie', cookies[count++ % 3]).header('x-count', count)
    return { cookie: request.headers.cookie ?? '', sessionId: 'S3CRET' }
  }
  await app.register(service, { contract, handlers: { Get }, soap: '/soap' })
  const baseUrl = await app.listen({ host: '127.0.0.1', port: 0 })
  t.teardown(() => app.close())
  const usernameToken = { username: 'ann', password: 'S3CRET' }
  for (const options of [
    {},
    { format: 'xml' },
    { soap: '/soap', xml: { declaration: true } },
    { soap: '/soap', encoding: 'binary' },
  ]) {
    const [counts, shown, sent] = [[], [], []]
    const client = createClient(contract, {
      ...{ baseUrl, cookies: true, headers: { authorization: 'Bearer S3CRET' }, ...options },
      onHeaders: (headers, status) => counts.push([Number(headers.get('x-count')) % 3, status]),
      onExchange: (exchange) => shown.push(exchange),
    })
    while (sent.length < cookies.length) sent.push((await client.Get({ user: 'ann', password: 'S3CRET' })).cookie)
    t.strictSame(sent, ['', 'a=1; d=4', 'a=1'])
    t.strictSame(counts, [
      [1, 200],
      [2, 200],
      [0, 200],
    ])
    t.notMatch(JSON.stringify(shown), /S3CRET|a=1/)
    t.match(shown[0].request.url + shown[0].request.body, /user(=|>)ann/)
    t.match(shown[0].reply, { status: 200, body: /sessionId/ })
    t.equal(shown[0].request.body.startsWith('<?xml'), options.xml !== undefined)
  }
  const shown = []
  const fetch = () => Promise.reject(new Error('down'))
  await t.rejects(call(text, '', { usernameToken, fetch, onExchange: (exchange) => shown.push(exchange) }), /down/)
  t.match(shown, [{ request: { body: /Username>ann.*Password[^>]*>\*\*\*</ }, reply: undefined }])
})

t.test('an operation that takes any Body goes by its action', async (t) => {
  const Any = Type.Object({ message: RawXml({ xml: { any: true } }) })
  const operations = { Relay: { input: Any, output: Any, soap: { style: 'bare' } }, Get: { output: text } }
  const contract = defineService({ name: 'P', namespace: 'urn:p', operations })
  const app = Fastify()
  await app.register(service, { contract, handlers: { Relay: (input) => input, Get: () => 'own' }, soap: '/soap' })
  const client = createClient(contract, { baseUrl: await app.listen({ host: '127.0.0.1', port: 0 }), soap: '/soap' })
  t.teardown(() => app.close())
  for (const message of ['<Get xmlns="urn:p"/><b>1</b>', '']) t.strictSame(await client.Relay({ message }), { message })
  t.equal(await client.Get(), 'own')
  t.match((await app.inject('/soap?wsdl')).body, /part name="message" type="\w+:MessageBody"/)
})
