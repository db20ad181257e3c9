// The servers of the HTTP benchmark. Each runs in a process of its own: `servers.js <name> <size>`.
import { once } from 'node:events'
import { createServer } from 'node:http'
import acceptsSerializer from '@fastify/accepts-serializer'
import { XMLBuilder } from 'fast-xml-parser'
import Fastify from 'fastify'
import formats from 'fastify-formats'
import xmlBodyParser from 'fastify-xml-body-parser'
import { orderOf, shopOf } from './documents.js'

const [name, size] = process.argv.slice(2)
const { schema } = orderOf('flat', Number(size))
const app = Fastify({ bodyLimit: 2 ** 22 })
const listen = () => app.listen({ host: '127.0.0.1', port: 0 })
const echo = (route) => app.post('/', route, async (request) => request.body)
const withSchemas = { schema: { body: schema, response: { 200: schema } } }

const servers = {
  async plain() {
    echo(withSchemas)
    return listen()
  },
  async suite() {
    await app.register(formats)
    echo(withSchemas)
    return listen()
  },
  async service() {
    const { default: service } = await import('fastify-formats/service')
    await app.register(service, { contract: shopOf(schema), soap: '/', handlers: { Echo: ({ order }) => order } })
    return listen()
  },
  // npm's soap, on Node's own server, from our WSDL.
  async soap() {
    const [{ default: soap }, wsdl] = [
      await import('soap'),
      await (await fetch(`${await servers.service()}/?wsdl`)).text(),
    ]
    await app.close()
    const server = createServer().listen(0, '127.0.0.1')
    await once(server, 'listening')
    const port = { Echo: ({ order }) => ({ EchoResult: order }) }
    await new Promise((resolve) =>
      soap.listen(server, {
        path: '/',
        services: { Shop: { ShopSoap: port, ShopSoap12: port } },
        xml: wsdl,
        enableChunkedEncoding: false,
        callback: resolve,
      }),
    )
    return `http://127.0.0.1:${server.address().port}`
  },
  // It has no schema, since what it parses does not have the contract's shape.
  async pair() {
    const builder = new XMLBuilder()
    await app.register(xmlBodyParser)
    await app.register(acceptsSerializer, {
      serializers: [{ regex: /^application\/xml$/, serializer: (body) => builder.build(body) }],
    })
    echo({})
    return listen()
  },
}

process.send(await servers[name]())
process.on('message', () => {
  globalThis.gc()
  process.send(process.memoryUsage())
})
process.on('disconnect', () => process.exit())
