// The two WCF contracts of test/interop/dotnet/Shapes.cs, with handlers that do what its host does.
import { Type } from '@sinclair/typebox'
import Fastify from 'fastify'
import formats, { wcf } from 'fastify-formats'
import { Flags, Nullable, defineService } from 'fastify-formats/schemas'
import service from 'fastify-formats/service'

export const dotnet = wcf({ namespace: 'Shapes' })

const namespace = 'urn:shapes'
const Text = Nullable(Type.String())
const Rights = Flags({ Read: 1, Write: 2, Delete: 4 }, { title: 'Rights' })
const Item = Type.Object({ Id: Text, Count: Type.Integer() }, { title: 'Item' })
const Session = Type.Object({ User: Text, Step: Type.Integer() }, { title: 'Session' })
const Missing = Type.Object({ Id: Text }, { title: 'Missing' })
const Pair = Type.Object({ left: Text, right: Text })

export const Orders = defineService({
  name: 'Orders',
  namespace,
  operations: {
    Ping: {
      input: Type.Object({ text: Text }),
      output: Text,
      soap: { action: 'urn:custom:ping', replyAction: 'urn:custom:pong' },
    },
    Divide: {
      input: Type.Object({ a: Type.Integer(), b: Type.Integer() }),
      output: Type.Object({ DivideResult: Type.Integer(), rest: Type.Integer() }),
      soap: { result: false },
    },
    Swap: { input: Pair, output: Pair, soap: { result: false } },
    Sum: {
      input: Type.Object({ numbers: Type.Array(Type.Integer()) }),
      output: Type.Integer(),
      soap: { result: 'total' },
    },
    Place: {
      input: Type.Object({ Item, Note: Text }),
      output: Type.Object({ Number: Type.Integer(), Summary: Text }),
      soap: {
        request: { name: 'Order', namespace: 'urn:shapes:messages' },
        response: { name: 'Receipt', namespace: 'urn:shapes:messages' },
        result: false,
        headers: { Session },
        replyHeaders: { Session },
      },
    },
    Quote: {
      input: Type.Object({ Wanted: Item, Currency: Text }),
      output: Type.Object({ Offered: Item, Price: Text }),
      soap: { style: 'bare', headers: { Tenant: Text }, replyHeaders: { Trace: Text } },
    },
    Notify: { input: Type.Object({ text: Text }), soap: { oneWay: true } },
    LastNotice: { output: Text },
    Toggle: { input: Type.Object({ rights: Rights }), output: Rights },
    Find: { input: Type.Object({ id: Text }), output: Item, faults: { Missing: { detail: Missing } } },
  },
})

export const Stock = defineService({
  name: 'Stock',
  namespace: 'urn:shapes:stock',
  operations: { Count: { input: Type.Object({ id: Text }), output: Type.Integer() } },
})

/** New handlers for each service. */
export function shapesHandlers() {
  let notice = null
  const orders = {
    Ping: ({ text }) => text && `pong ${text}`,
    Divide: ({ a, b }) => ({ DivideResult: Math.trunc(a / b), rest: a % b }),
    Swap: ({ left, right }) => ({ left: right, right: left }),
    Sum: ({ numbers }) => numbers.reduce((total, each) => total + each, 0),
    Place({ Item, Note }, request, reply) {
      const { User, Step } = request.soap.headers.Session
      reply.soapHeader('Session', { User, Step: Step + 1 })
      return { Number: Item.Count * 100, Summary: `${Item.Id} for ${User}, ${Note}` }
    },
    Quote({ Wanted, Currency }, request, reply) {
      reply.soapHeader('Trace', `seen ${request.soap.headers.Tenant}`)
      return { Offered: { ...Wanted, Count: Wanted.Count - 1 }, Price: `5 ${Currency}` }
    },
    Notify({ text }) {
      notice = text
    },
    LastNotice: () => notice,
    Toggle: ({ rights }) => ['Read', 'Write', 'Delete'].filter((right) => !rights.includes(right)),
    Find: ({ id }, _request, _reply, fail) =>
      id === 'gone' ? fail('Missing', { Id: id }, `there is no item ${id}`) : { Id: id, Count: id.length },
  }
  return { orders, stock: { Count: ({ id }) => id.length } }
}

/** Both services at one endpoint. */
export async function shapesApp(soap = '/soap') {
  const app = Fastify()
  const { orders, stock } = shapesHandlers()
  await app.register(formats, dotnet)
  await app.register(service, { contract: Orders, soap, handlers: orders })
  await app.register(service, { contract: Stock, soap, handlers: stock })
  return app
}
