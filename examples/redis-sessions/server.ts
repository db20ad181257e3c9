// A service whose clients may reach any of its processes. Start several with the same REDIS_URL and PASSWORD.
import { createClient } from '@redis/client'
import { Type } from '@sinclair/typebox'
import Fastify from 'fastify'
import { defineService } from 'fastify-formats/schemas'
import service from 'fastify-formats/service'
import { redisContexts, redisNonces, type Redis } from './stores.js'

const { REDIS_URL: url = 'redis://127.0.0.1:6379', PASSWORD: password, PORT: port = '3000' } = process.env
if (!password) throw new Error('set PASSWORD to the password of the user "clerk"')

const Desk = defineService({ name: 'Desk', namespace: 'urn:desk', operations: { WhoAmI: { output: Type.String() } } })

const app = Fastify()
const client = await createClient({ url })
  .on('error', (error) => app.log.error(error))
  .connect()
const redis: Redis = (command) => client.sendCommand(command)
app.addHook('onClose', () => client.close())

await app.register(service, {
  contract: Desk,
  handlers: { WhoAmI: (_input, request) => `${request.soap?.user} at process ${process.pid}` },
  soap: {
    path: '/desk',
    usernameToken: {
      password: (user) => (user === 'clerk' ? password : undefined),
      contexts: redisContexts(redis),
      nonces: redisNonces(redis),
    },
  },
})
console.log(await app.listen({ host: '127.0.0.1', port: Number(port) }))
