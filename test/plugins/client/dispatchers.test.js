// The manual's way to a proxy and to a client certificate.
import { once } from 'node:events'
import { createServer } from 'node:http'
import { connect } from 'node:net'
import { Type } from '@sinclair/typebox'
import Fastify from 'fastify'
import t from 'tap'
import { Agent, ProxyAgent, fetch } from 'undici'
import { createClient } from 'fastify-formats/client'
import { defineService } from 'fastify-formats/schemas'
import service from 'fastify-formats/service'
import { selfSigned } from '../../support/certificate.js'

t.test("undici's dispatchers carry a certificate, and pass a proxy", async (t) => {
  const [server, own] = [selfSigned(), selfSigned()]
  const contract = defineService({ name: 'P', namespace: 'urn:p', operations: { Who: { output: Type.String() } } })
  const app = Fastify({ https: { ...server, ca: own.cert, requestCert: true } })
  const Who = (_input, request) => request.socket.getPeerCertificate().subject.CN
  await app.register(service, { contract, handlers: { Who }, soap: '/soap' })
  const baseUrl = await app.listen({ host: '127.0.0.1', port: 0 })

  let tunnels = 0
  const proxy = createServer().on('connect', (_request, socket) => {
    tunnels++
    const far = connect(app.server.address().port, '127.0.0.1', () => socket.write('HTTP/1.1 200 OK\r\n\r\n'))
    for (const [from, to] of [
      [socket, far],
      [far, socket],
    ])
      from.on('error', () => to.destroy()).pipe(to)
  })
  await once(proxy.listen(0, '127.0.0.1'), 'listening')

  const tls = { ...own, ca: server.cert }
  const uri = `http://127.0.0.1:${proxy.address().port}`
  const dispatchers = [
    new Agent({ connect: tls }),
    new ProxyAgent({ uri, requestTls: tls }),
    new Agent({ connect: { ca: tls.ca } }),
  ]
  t.teardown(async () => (await Promise.all(dispatchers.map((each) => each.destroy())), proxy.close(), app.close()))
  const [direct, proxied, anonymous] = dispatchers.map((dispatcher) =>
    createClient(contract, { baseUrl, soap: '/soap', fetch: (url, init) => fetch(url, { ...init, dispatcher }) }),
  )
  t.strictSame([await direct.Who(), tunnels], ['localhost', 0])
  t.strictSame([await proxied.Who(), tunnels], ['localhost', 1])
  await t.rejects(anonymous.Who())
})
