// Our client's connections on net.tcp.
import { execFile } from 'node:child_process'
import { once } from 'node:events'
import { createServer } from 'node:net'
import { setTimeout } from 'node:timers/promises'
import { promisify } from 'node:util'
import { Type } from '@sinclair/typebox'
import { createClient } from 'fastify-formats/client'
import t from 'tap'
import { selfSigned } from '../../support/certificate.js'
import { END, sized } from '../../support/framing.js'
import { V12 } from '../../support/service.js'
import { WSA, contractOf, serveOne, wrap } from '../../support/soap.js'

const Op = { input: Type.Object({ n: Type.Integer() }), output: Type.Integer() }
/** It answers after `n` milliseconds, with the client's port. */
const late = ({ n }, request) => setTimeout(n, request.socket.remotePort)

async function serve(t, tcp = {}, operation = Op, handler = late) {
  const served = await serveOne(operation, { tcp, handler })
  t.teardown(() => served.app.close())
  return served
}

t.test('calls share a connection until it is closed, and closing lets them finish', async (t) => {
  const client = (await serve(t)).tcpClient()
  const first = await client.Op({ n: 0 })
  const ports = Promise.all([30, 0, 10].map((n) => client.Op({ n })))
  await setTimeout(1)
  await client.close()
  t.strictSame(await ports, [first, first, first])
  t.not(await client.Op({ n: 0 }), first)
  t.strictSame(Object.keys(client), ['Op'])
  await client[Symbol.asyncDispose]()
})

t.test('each of many overlapping calls gets its own reply', async (t) => {
  const client = (await serve(t, {}, Op, ({ n }) => setTimeout(n % 7, -n))).tcpClient()
  const numbers = Array.from({ length: 200 }, (_, n) => n + 1)
  t.strictSame(
    await Promise.all(numbers.map((n) => client.Op({ n }))),
    numbers.map((n) => -n),
  )
})

t.test('a session that the server has ended is replaced', async (t) => {
  const client = (await serve(t, { idleTimeout: 20 })).tcpClient()
  const first = await client.Op({ n: 0 })
  await setTimeout(150)
  t.not(await client.Op({ n: 0 }), first)
})

t.test('a timeout ends one call only', async (t) => {
  const client = (await serve(t)).tcpClient()
  const other = client.Op({ n: 100 })
  await t.rejects(client.Op({ n: 300 }, { timeout: 20 }), { name: 'TimeoutError' })
  t.type(await other, 'number')
})

t.test('a one-way call is over once it is sent, in both modes', async (t) => {
  const { tcpClient, seen } = await serve(t, {}, { input: Op.input, soap: { oneWay: true } })
  for (const streamed of [false, true]) {
    const client = tcpClient({ tcp: { streamed } })
    t.equal(await client.Op({ n: Number(streamed) }), undefined)
    await client.close()
  }
  t.strictSame(seen, [{ n: 0 }, { n: 1 }])
})

t.test('errors say what is wrong', async (t) => {
  const { key, cert } = selfSigned()
  const [plain, secure] = [await serve(t), await serve(t, { tls: { key, cert } })]
  await t.rejects(plain.tcpClient({ soap: '/other' }).Op({ n: 0 }), {
    code: 'FST_FMT_FRAMING',
    subcode: 'EndpointNotFound',
  })
  await t.rejects(plain.tcpClient({ maxReplySize: 20 }).Op({ n: 0 }), { code: 'FST_FMT_REPLY_TOO_LARGE' })
  await t.rejects(secure.tcpClient().Op({ n: 0 }), { subcode: 'UpgradeInvalid', message: /tcp\.tls/ })
  await t.rejects(secure.tcpClient({ tcp: { tls: true } }).Op({ n: 0 }), { code: 'DEPTH_ZERO_SELF_SIGNED_CERT' })
  await t.rejects(secure.tcpClient({ tcp: { tls: { ca: cert, servername: 'other' } } }).Op({ n: 0 }), {
    code: 'ERR_TLS_CERT_ALTNAME_INVALID',
  })
  t.strictSame(secure.seen, [])
  await plain.app.close()
  await t.rejects(plain.tcpClient().Op({ n: 0 }), { code: 'ECONNREFUSED' })
})

/** A client of a server that answers with `reply(ids)`, once it has `count` requests. */
async function clientOf(t, count, reply) {
  const server = createServer((socket) => {
    let text = ''
    socket.write(Buffer.of(11))
    socket.on('data', function gather(chunk) {
      const ids = (text += chunk).match(/urn:uuid:[\da-f-]{36}/g) ?? []
      if (ids.length === count)
        socket
          .off('data', gather)
          .resume()
          .end(Buffer.concat(reply(ids)))
    })
  }).listen(0, '127.0.0.1')
  await once(server, 'listening')
  t.teardown(() => server.close())
  const baseUrl = `net.tcp://127.0.0.1:${server.address().port}`
  return createClient(contractOf({ Op }), { baseUrl, soap: '/', encoding: 'text' })
}

t.test('a fault with no RelatesTo is for the call that gets no other reply', async (t) => {
  const fault = wrap('<s:Fault><s:Reason><s:Text>no</s:Text></s:Reason></s:Fault>', '', V12)
  const result = (id) =>
    wrap(
      '<OpResponse xmlns="urn:s"><OpResult>5</OpResult></OpResponse>',
      `<RelatesTo xmlns="${WSA}">${id}</RelatesTo>`,
      V12,
    )
  const client = await clientOf(t, 2, ([first]) => [sized(6, fault), sized(6, result(first))])
  t.match(await Promise.allSettled([client.Op({ n: 1 }), client.Op({ n: 2 })]), [
    { value: 5 },
    { reason: { reason: 'no', status: 500 } },
  ])
})

for (const [name, bytes, code] of [
  ['ends', END, 'FST_FMT_CONNECTION_CLOSED'],
  ['stops within a message', Buffer.of(6, 9, 60), 'FST_FMT_CONNECTION_CLOSED'],
  ['sends no XML', sized(6, 'no'), 'FST_FMT_BAD_REPLY'],
  ['sends no record', Buffer.of(99), 'FST_FMT_BAD_REPLY'],
]) {
  t.test(`a server that ${name}`, async (t) => t.rejects((await clientOf(t, 1, () => [bytes])).Op({ n: 1 }), { code }))
}

t.test('an idle connection does not keep the process alive', async (t) => {
  const program = `import { Type } from '@sinclair/typebox'
    import { createClient } from 'fastify-formats/client'
    const contract = { name: 'S', namespace: 'urn:s', operations: { Op: { input: Type.Object({ n: Type.Integer() }), output: Type.Integer() } } }
    const client = createClient(contract, { baseUrl: 'net.tcp://127.0.0.1:${(await serve(t)).port}', soap: '/soap' })
    console.log(await client.Op({ n: 20 }) === await client.Op({ n: 20 }))`
  const { stdout } = await promisify(execFile)(process.execPath, ['--input-type=module', '-e', program], {
    env: {},
    timeout: 20_000,
  })
  t.equal(stdout, 'true\n')
})
