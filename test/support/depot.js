// The WCF contract of test/interop/dotnet/Bindings.cs, with handlers that do what its host does.
import { Type } from '@sinclair/typebox'
import Fastify from 'fastify'
import formats, { wcf } from 'fastify-formats'
import { Bytes, DateTime, Decimal, Enumeration, Int64, Nullable, defineService } from 'fastify-formats/schemas'
import service from 'fastify-formats/service'

export const dotnet = wcf({ namespace: 'Bindings' })

const Text = Nullable(Type.String())
const Line = Type.Object({ Count: Type.Integer(), Sku: Text }, { title: 'Line' })
const Missing = Type.Object({ Number: Int64() }, { title: 'Missing' })
const Order = Type.Object(
  {
    Key: Type.String({ format: 'uuid' }),
    Lines: Type.Array(Nullable(Line)),
    Name: Text,
    Note: Text,
    Number: Int64(),
    Placed: DateTime(),
    Seal: Bytes(),
    Sizes: Type.Array(Type.Integer()),
    Stage: Enumeration({ Open: 0, Shipped: 1 }, { title: 'Stage' }),
    Total: Decimal(),
    Wait: Type.String({ format: 'duration' }),
    Weight: Type.Number(),
  },
  { title: 'Order' },
)

export const Depot = defineService({
  name: 'Depot',
  namespace: 'urn:depot',
  operations: {
    Ship: { input: Type.Object({ order: Order }), output: Order },
    Cancel: {
      input: Type.Object({ number: Int64() }),
      output: Type.Integer(),
      faults: { Missing: { detail: Missing } },
    },
    Stamp: {
      input: Type.Object({ Label: Text }),
      output: Text,
      soap: { headers: { Clerk: Text }, replyHeaders: { Trace: Text } },
    },
    Notify: { input: Type.Object({ text: Text }), soap: { oneWay: true } },
    LastNotice: { output: Text },
  },
})

/** What the C# client sends. */
export const order = {
  Key: '0f8fad5b-d9cb-469f-a165-70867728950e',
  Lines: [{ Count: 2, Sku: '007' }, null],
  Name: 'Zoë <✓> 𝄞',
  Note: null,
  Number: 9007199254740993n,
  Placed: new Date('2030-01-31T08:00:00.123Z'),
  Seal: Buffer.from(Array.from({ length: 3001 }, (_, at) => at)),
  Sizes: [0, -1, 70000],
  Stage: 'Open',
  Total: '-12.50',
  Wait: 'PT1H30M',
  Weight: 0.1,
}

/** The service at `/depot`, on HTTP and net.tcp. `shipped` gathers each order with its sender's address, and `logs` the warnings. */
export async function depotApp(soap) {
  const [shipped, logs] = [[], []]
  let [notice, tcp] = [null]
  const handlers = {
    Ship({ order }, request) {
      shipped.push({ order, ip: request.ip })
      return { ...order, Stage: 'Shipped' }
    },
    Cancel: ({ number }, _request, _reply, fail) => fail('Missing', { Number: number }, `there is no order ${number}`),
    Stamp({ Label }, request, reply) {
      reply.soapHeader('Trace', `seen ${request.soap.headers.Clerk}`)
      return `${Label}!`
    },
    Notify: ({ text }) => void (notice = text),
    LastNotice: () => notice,
  }
  const app = Fastify({ logger: { level: 'warn', stream: { write: (line) => logs.push(line) } } })
  await app.register(formats, dotnet)
  await app.register(service, {
    contract: Depot,
    handlers,
    soap: { path: '/depot', ...soap },
    tcp: { port: 0, onListen: ({ port }) => (tcp = `net.tcp://127.0.0.1:${port}`) },
  })
  await app.ready()
  return { app, tcp, shipped, logs }
}
