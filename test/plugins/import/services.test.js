// The messages of imported services, as their clients and servers write them.
import { Type } from '@sinclair/typebox'
import { ServiceError, createClient } from 'fastify-formats/client'
import { Decimal, Enumeration, Int64, Nullable, defineService } from 'fastify-formats/schemas'
import service from 'fastify-formats/service'
import t from 'tap'
import { appWith } from '../../support/app.js'
import { imported } from '../../support/importing.js'
import { V11, V12 } from '../../support/service.js'
import { SHOP, rpcWsdl } from '../../support/shop-wsdl.js'

const partOf = (name, envelope) => new RegExp(`<s:${name}>(.*)</s:${name}>`).exec(envelope)?.[1]
const bodies = ({ request, reply }) => [request, reply].map((envelope) => partOf('Body', envelope))

/** A client of the contract's own server. `wire` gathers what passes between them. */
async function connected(contract, handlers, options = { baseUrl: 'http://127.0.0.1', soap: '/Main' }) {
  const app = await appWith({}, (scope) => scope.register(service, { contract, handlers, soap: options.soap }))
  const wire = []
  async function fetch(url, { method, headers: given, body }) {
    const [headers, payload] = [Object.fromEntries(given), Buffer.from(body)]
    const reply = await app.inject({ method, url: String(url), headers, payload })
    wire.push({ headers, request: String(payload), status: reply.statusCode, reply: reply.body })
    return new Response(reply.rawPayload, { status: reply.statusCode, headers: reply.headers })
  }
  return { app, wire, client: createClient(contract, { ...options, fetch }) }
}

const { module, errors } = await imported({ 'shop.wsdl': SHOP })
const { services, endpoints } = module
const ORDER = { line: [{ sku: 'a', count: 2 }] }
const handlers = {
  Order({ line: [{ sku, count }] }, request, reply, fail) {
    if (count > 9) return fail('SoldOut', { sku })
    reply.soapHeader('Trace', `session ${request.soap.headers.Session}`)
    return BigInt(count)
  },
  Ping() {},
  Quote: ({ Code }) => ({ Price: `${Code.length}.50` }),
}

t.test('the ports of a port type are one service, with an endpoint each', async (t) => {
  t.strictSame([errors, Object.keys(services)], [[], ['Shop']])
  t.strictSame(endpoints, {
    Main: { baseUrl: 'http://127.0.0.1', soap: '/Main' },
    Newer: { baseUrl: 'http://127.0.0.1', soap: '/Newer', soapVersion: '1.2' },
  })
})

t.test('document/literal wrapped, with headers', async (t) => {
  const { client, wire } = await connected(services.Shop, handlers, endpoints.Main)
  t.equal(await client.Order(ORDER, { soapHeaders: { Session: 7 } }), 2n)
  const [{ headers, request, reply }] = wire
  t.strictSame(bodies(wire[0]), [
    '<Order xmlns="urn:t"><line><sku>a</sku><count>2</count></line></Order>',
    '<OrderResponse xmlns="urn:t"><number>2</number></OrderResponse>',
  ])
  t.equal(partOf('Header', request), '<Session xmlns="urn:t">7</Session>')
  t.equal(partOf('Header', reply), '<Trace xmlns="urn:t">session 7</Trace>')
  t.equal(headers.soapaction, '"urn:do:order"')
  t.match(request, V11)
})

t.test('SOAP 1.2', async (t) => {
  const { client, wire } = await connected(services.Shop, handlers, endpoints.Newer)
  t.equal(await client.Order(ORDER), 2n)
  t.match(wire[0], {
    headers: { 'content-type': /^application\/soap\+xml.*action="urn:do:order"/ },
    request: V12,
    reply: V12,
  })
})

t.test('a fault', async (t) => {
  const { client, wire } = await connected(services.Shop, handlers)
  const error = await client.Order({ line: [{ sku: 'b', count: 10 }] }).catch((error) => error)
  t.ok(ServiceError.isFault(error, services.Shop))
  t.strictSame([error.fault, error.detail], ['SoldOut', { sku: 'b' }])
  t.match(wire[0].reply, '<detail><SoldOut xmlns="urn:t"><sku>b</sku></SoldOut></detail>')
})

t.test('one-way', async (t) => {
  const { client, wire } = await connected(services.Shop, handlers)
  t.equal(await client.Ping({ from: 'me' }), undefined)
  t.strictSame(
    [wire[0].status, wire[0].reply, bodies(wire[0])[0]],
    [202, '', '<Ping xmlns="urn:t"><from>me</from></Ping>'],
  )
})

t.test('document/literal bare', async (t) => {
  const { client, wire } = await connected(services.Shop, handlers)
  t.strictSame(await client.Quote({ Code: 'abc' }), { Price: '3.50' })
  t.strictSame(bodies(wire[0]), ['<Code xmlns="urn:t">abc</Code>', '<Price xmlns="urn:t">3.50</Price>'])
})

t.test('rpc/literal has parts with no namespace', async (t) => {
  const { module } = await imported({ 'sums.wsdl': rpcWsdl('literal') })
  const { client, wire } = await connected(module.services.Shop, { Add: ({ a, b }) => a + b })
  t.equal(await client.Add({ a: 1, b: 2 }), 3)
  t.strictSame(bodies(wire[0]), [
    '<a:Add xmlns:a="urn:rpc"><a>1</a><b>2</b></a:Add>',
    '<a:AddResponse xmlns:a="urn:rpc"><sum>3</sum></a:AddResponse>',
  ])
})

t.test('the WSDL that we publish imports as a contract with the same wire', async (t) => {
  const int32 = Type.Integer({ format: 'int32' })
  const Item = Type.Object(
    {
      id: Int64({ xml: { attribute: true } }),
      price: Decimal(),
      level: Enumeration({ Low: 0, High: 5 }, { title: 'Level' }),
      tags: Type.Array(Type.String()),
      note: Nullable(Type.String()),
      rank: Type.Optional(int32),
    },
    { title: 'Item' },
  )
  const operations = {
    Twice: { input: Type.Object({ item: Item }), output: Type.Array(Item) },
    Fail: { faults: { Gone: { status: 410, detail: Type.Object({ why: Type.String() }) } } },
    Add: { input: Type.Object({ a: int32 }), output: int32, soap: { style: 'rpc' } },
  }
  async function exercise(contract) {
    const { app, client, wire } = await connected(contract, {
      Twice: ({ item }) => [item, item],
      Fail: (input, request, reply, fail) => fail('Gone', { why: 'sold' }),
      Add: ({ a }) => a + 1,
    })
    const item = { id: 2n ** 60n, price: '1.10', level: 'High', tags: ['a', 'b'], note: null }
    t.strictSame(await client.Twice({ item }), [item, item])
    await t.rejects(client.Fail(), { fault: 'Gone', detail: { why: 'sold' } })
    t.equal(await client.Add({ a: 1 }), 2)
    const messages = wire.map(({ headers, request, reply }) => [headers.soapaction, request, reply])
    return { messages, wsdl: (await app.inject('/Main?wsdl')).body }
  }
  const original = await exercise(defineService({ name: 'Stock', namespace: 'urn:stock', operations }))
  const { module, errors } = await imported({ 'stock.wsdl': original.wsdl })
  t.strictSame(errors, [])
  t.strictSame((await exercise(module.services.Stock)).messages, original.messages)
})
