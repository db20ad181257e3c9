// The servers of the HTTP benchmark. Each runs in a process of its own: `servers.js <name> <schema>`.
import { once } from 'node:events'
import { createServer } from 'node:http'
import { Type } from '@sinclair/typebox'
import Fastify from 'fastify'
import formats from 'fastify-formats'
import { DOTNET, Shop, schemas } from './rows.js'

const [name, kind] = process.argv.slice(2)
const schema = schemas[kind]
const app = Fastify({ bodyLimit: 2 ** 22 })
const listen = () => app.listen({ host: '127.0.0.1', port: 0 })

function echo(route = { schema: { body: schema, response: { 200: schema } } }) {
  app.post('/', route, async (request) => request.body)
  return listen()
}

const servers = {
  plain: echo,
  async suite() {
    await app.register(formats)
    return echo()
  },
  async wcf() {
    await app.register(formats, DOTNET)
    return echo()
  },
  async bson() {
    await app.register(import('fastify-formats/bson'))
    return echo()
  },
  async service() {
    await app.register(formats, DOTNET)
    await app.register(import('fastify-formats/service'), {
      contract: Shop,
      soap: '/',
      handlers: { Echo: ({ order }) => order },
    })
    return listen()
  },
  // The one operation that is called stands among 299 others.
  async operations() {
    const operations = {}
    for (let index = 0; index < 300; index++) {
      const place =
        kind === 'templates'
          ? { uriTemplate: `orders${index}/{id}?n={n}` }
          : { url: `/orders${index}/:id`, body: 'order' }
      const input = Type.Object({ id: Type.String(), n: Type.Integer(), order: schemas.rich })
      operations[`Echo${index}`] = { method: 'POST', ...place, input, output: schemas.rich }
    }
    await app.register(formats, DOTNET)
    await app.register(import('fastify-formats/service'), {
      prefix: '/Shop.svc',
      contract: { ...Shop, operations },
      handlers: Object.fromEntries(Object.keys(operations).map((name) => [name, ({ order }) => order])),
    })
    return listen()
  },
  async tcp() {
    let url
    await app.register(formats, DOTNET)
    await app.register(import('fastify-formats/service'), {
      contract: Shop,
      tcp: { port: 0, onListen: ({ port }) => (url = `net.tcp://127.0.0.1:${port}/`) },
      handlers: { Echo: ({ order }) => order },
    })
    await app.ready()
    return url
  },
  // npm's soap, on Node's own server, from our WSDL.
  async soap() {
    const { default: soap } = await import('soap')
    const xml = await (await fetch(`${await servers.service()}/?wsdl`)).text()
    await app.close()
    const server = createServer().listen(0, '127.0.0.1')
    await once(server, 'listening')
    const port = { Echo: ({ order }) => ({ EchoResult: order }) }
    const services = { Shop: { ShopSoap: port, ShopSoap12: port } }
    await new Promise((callback) =>
      soap.listen(server, { path: '/', services, xml, enableChunkedEncoding: false, callback }),
    )
    return `http://127.0.0.1:${server.address().port}`
  },
  // It has no schema, since what it parses does not have the contract's shape.
  async pair() {
    const builder = new (await import('fast-xml-parser')).XMLBuilder()
    await app.register(import('fastify-xml-body-parser'))
    await app.register(import('@fastify/accepts-serializer'), {
      serializers: [{ regex: /^application\/xml$/, serializer: (body) => builder.build(body) }],
    })
    return echo({})
  },
}

const answers = {
  time: () => Object.values(process.cpuUsage()).reduce((user, system) => user + system),
  memory: () => (globalThis.gc(), process.memoryUsage()),
}
process.send(await servers[name]())
process.on('message', (question) => process.send(answers[question]()))
process.on('disconnect', () => process.exit())
