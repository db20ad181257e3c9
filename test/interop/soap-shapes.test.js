import { setTimeout } from 'node:timers/promises'
import { Type } from '@sinclair/typebox'
import Fastify from 'fastify'
import { createClient } from 'fastify-formats/client'
import { Nullable, defineService } from 'fastify-formats/schemas'
import service from 'fastify-formats/service'
import t from 'tap'
import { Orders, Stock, dotnet, shapesApp } from '../support/shapes.js'
import { compile, monoHost, run, serve } from './tools.js'

const program = await compile(t, 'Shapes')

const host = (t) => monoHost(t, (origin) => [program, 'host', `${origin}/soap`])

t.test("a WCF client gets the same from our service as from WCF's", async (t) => {
  const call = async (origin) => (await run('mono', [program, 'client', `${origin}/soap`])).stdout.trim().split('\n')
  const ours = await call(await serve(t, await shapesApp()))
  t.strictSame(ours, [
    'action|pong <&>|null',
    'out|3|2',
    'ref|r|l',
    'renamed|6|0',
    'wrapped|ann|2|300|nail for ann, soon',
    'bare|seen north|nail|2|5 EUR',
    'one-way|hello',
    'flags|Read, Delete|Read, Write, Delete|0',
    'fault|gone|there is no item gone|Client',
    'id|True|0',
    'id|True|150',
    'second contract|4',
  ])
  t.strictSame(ours, await call(await host(t)))
})

t.test("our client calls each shape on WCF's ServiceHost", async (t) => {
  const options = { baseUrl: await host(t), soap: '/soap', timeout: 10_000, ...dotnet }
  const orders = createClient(Orders, options)
  t.strictSame([await orders.Ping({ text: '<é&>' }), await orders.Ping({ text: null })], ['pong <é&>', null])
  t.strictSame(await orders.Divide({ a: 17, b: 5 }), { DivideResult: 3, rest: 2 })
  t.strictSame(await orders.Swap({ left: 'l', right: 'r' }), { left: 'r', right: 'l' })
  t.equal(await orders.Sum({ numbers: [1, 2, 3] }), 6)

  const heard = []
  const sending = (soapHeaders) => ({ soapHeaders, onSoapHeaders: (headers) => heard.push(headers) })
  const item = { Id: 'nail', Count: 3 }
  t.strictSame(await orders.Place({ Item: item, Note: 'soon' }, sending({ Session: { User: 'ann', Step: 1 } })), {
    Number: 300,
    Summary: 'nail for ann, soon',
  })
  t.strictSame(await orders.Quote({ Wanted: item, Currency: 'EUR' }, sending({ Tenant: 'north' })), {
    Offered: { Id: 'nail', Count: 2 },
    Price: '5 EUR',
  })
  t.strictSame(heard, [{ Session: { User: 'ann', Step: 2 } }, { Trace: 'seen north' }])

  t.equal(await orders.Notify({ text: 'hello' }), undefined)
  for (let tries = 0; tries < 100 && (await orders.LastNotice()) === null; tries++) await setTimeout(50)
  t.equal(await orders.LastNotice(), 'hello')

  t.strictSame(await orders.Toggle({ rights: ['Write'] }), ['Read', 'Delete'])
  t.strictSame(await orders.Toggle({ rights: ['Read', 'Write', 'Delete'] }), [])
  const missing = { message: 'there is no item gone', fault: 'Missing', detail: { Id: 'gone' } }
  await t.rejects(orders.Find({ id: 'gone' }), missing)
  for (const id of ['', 'x'.repeat(150)]) t.strictSame(await orders.Find({ id }), { Id: id, Count: id.length })
  t.equal(await createClient(Stock, options).Count({ id: 'nail' }), 4)
})

t.test('an ASMX client', async (t) => {
  // XmlSerializer leaves out a member that is null, and writes a list's item as nil.
  const Text = Type.Optional(Type.String())
  const Account = Type.Object({ User: Text, Calls: Type.Integer() })
  const Person = Type.Object({ Name: Text, Title: Text }, { title: 'Person' })
  const contract = defineService({
    name: 'People',
    namespace: 'http://tempuri.org/',
    operations: {
      Greet: {
        input: Type.Object({ name: Text, title: Text }),
        output: Text,
        soap: { action: 'http://tempuri.org/Greet', headers: { Account }, replyHeaders: { Account } },
      },
      Look: {
        input: Type.Object({
          names: Type.Optional(Type.Array(Nullable(Type.String()), { xml: { itemName: 'string' } })),
        }),
        output: Type.Array(Person),
        soap: { action: 'http://tempuri.org/Look' },
      },
    },
  })
  const handlers = {
    Greet({ name, title = 'dear' }, request, reply) {
      const { User, Calls } = request.soap.headers.Account
      reply.soapHeader('Account', { User, Calls: Calls + 1 })
      return name && `${User} greets ${title} ${name} in ${request.soap.version}`
    },
    Look({ names }) {
      if (!names) throw Object.assign(new Error('names are needed'), { statusCode: 400 })
      return names.map((Name) => (Name === null ? { Title: 'nobody' } : { Name }))
    },
  }
  const url = await serve(t, Fastify().register(service, { contract, soap: '/People.asmx', handlers }))
  const { stdout } = await run('mono', [await compile(t, 'Asmx', ['System.Web.Services']), `${url}/People.asmx`])
  const lines = (version, code) => [
    `ann greets Dr Bo in ${version}`,
    `ann greets dear Bo in ${version}`,
    ...['null', '3', 'a&b|null', 'null|nobody', '0'],
    `${code}|names are needed`,
  ]
  t.strictSame(stdout.trim().split('\n'), [...lines('1.1', 'Client'), ...lines('1.2', 'Sender')])
})
