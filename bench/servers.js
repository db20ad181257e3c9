// The servers of the HTTP benchmark. Each runs in a process of its own: `servers.js <name> <size>`.
import acceptsSerializer from '@fastify/accepts-serializer'
import { XMLBuilder } from 'fast-xml-parser'
import Fastify from 'fastify'
import formats from 'fastify-formats'
import xmlBodyParser from 'fastify-xml-body-parser'
import { orderOf } from './documents.js'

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
