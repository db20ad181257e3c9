import { once } from 'node:events'
import { connect, createSecureContext } from 'node:tls'
import { Type } from '@sinclair/typebox'
import { createClient } from 'fastify-formats/client'
import t from 'tap'
import { selfSigned } from '../../support/certificate.js'
import { peer, preamble, sized } from '../../support/framing.js'
import { contractOf, serveOne } from '../../support/soap.js'

const [server, member, stranger] = [selfSigned(), selfSigned(), selfSigned()]
const Op = { output: Type.String() }

async function serve(t, tls, tcp) {
  let port
  const it = await serveOne(Op, {
    tcp: { ...tcp, tls: { ...server, ...tls }, onListen: (address) => (port = address.port) },
    handler: (_input, { socket }) => `authorized: ${socket.authorized}`,
  })
  await it.app.ready()
  t.teardown(() => it.app.close())
  async function call(own) {
    const options = { baseUrl: `net.tcp://127.0.0.1:${port}`, soap: '/soap', tcp: { tls: { ca: server.cert, ...own } } }
    const client = createClient(contractOf({ Op }), options)
    const outcome = await client.Op().catch(() => 'refused')
    await client.close()
    return outcome
  }
  async function upgraded() {
    const client = await peer(port, preamble({ end: sized(9, 'application/ssl-tls') }))
    t.equal(await client.next(), 'upgrade')
    return client
  }
  return { ...it, call, upgraded }
}

for (const maxVersion of ['TLSv1.2', 'TLSv1.3']) {
  t.test(`requestCert admits only a certificate that ca has signed, in ${maxVersion}`, async (t) => {
    const { call, logs } = await serve(t, { ca: member.cert, requestCert: true, maxVersion })
    t.same([await call(), await call(stranger), await call(member)], ['refused', 'refused', 'authorized: true'])
    t.match(logs.join(), 'a TLS handshake failed')
  })
}

t.test('with rejectUnauthorized off, the socket tells a hook the result', async (t) => {
  const { call } = await serve(t, { ca: member.cert, requestCert: true, rejectUnauthorized: false })
  t.same([await call(stranger), await call(member)], ['authorized: false', 'authorized: true'])
})

t.test('the WSDL says whether a certificate is required', async (t) => {
  for (const requestCert of [true, false]) {
    const { app } = await serve(t, { requestCert })
    t.equal((await app.inject('/soap?wsdl')).body.includes('<RequireClientCertificate/>'), requestCert)
  }
})

t.test('minVersion, SNICallback and ALPNProtocols hold', async (t) => {
  const SNICallback = (_name, done) => done(null, createSecureContext(stranger))
  const { call, upgraded } = await serve(t, { minVersion: 'TLSv1.3', SNICallback, ALPNProtocols: ['wcf'] })
  t.equal(await call({ maxVersion: 'TLSv1.2' }), 'refused')
  const socket = (await upgraded()).socket.removeAllListeners('data')
  const secure = connect({ socket, ca: stranger.cert, servername: 'localhost', ALPNProtocols: ['wcf'] })
  await once(secure, 'secureConnect')
  t.equal(secure.alpnProtocol, 'wcf')
  secure.destroy()
})

t.test('a handshake that stops is ended by either timeout, and by app.close()', async (t) => {
  for (const [tls, tcp] of [[{ handshakeTimeout: 50 }], [{}, { preambleTimeout: 300 }]])
    t.equal(await (await (await serve(t, tls, tcp)).upgraded()).next(), 'closed')
  const { app, upgraded } = await serve(t)
  const client = await upgraded()
  await app.close()
  t.equal(await client.next(), 'closed')
})
