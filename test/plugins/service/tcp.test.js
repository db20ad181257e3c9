// The net.tcp endpoint, as a client that is not ours sees it.
import { once } from 'node:events'
import { setImmediate, setTimeout } from 'node:timers/promises'
import rateLimit from '@fastify/rate-limit'
import { Type } from '@sinclair/typebox'
import fc from 'fast-check'
import Fastify from 'fastify'
import service from 'fastify-formats/service'
import t from 'tap'
import { END, framingProperty, peer, preamble, sized } from '../../support/framing.js'
import { V11, V12 } from '../../support/service.js'
import { addressed, contractOf, serveOne, wrap } from '../../support/soap.js'

const Op = { input: Type.Object({ n: Type.Integer() }), output: Type.Integer() }
const text = (n, headers, version = V12) =>
  wrap(`<Op xmlns="urn:s"><n>${n}</n></Op>`, addressed({ MessageID: `urn:m:${n}`, ...headers }), version)
const call = (...given) => sized(6, text(...given))
const answer = (n, result = n * 2) => new RegExp(`<a:RelatesTo>urn:m:${n}</a:RelatesTo>.*<OpResult>${result}<`)

async function serve(t, { operation = Op, tcp = {}, handler = ({ n }) => n * 2, ...options } = {}) {
  const served = await serveOne(operation, { tcp, handler, ...options })
  t.teardown(() => served.app.close())
  async function open(options) {
    const client = await peer(served.port, preamble(options))
    t.equal(await client.next(), 'ack')
    return client
  }
  return { ...served, open }
}

/** A handler that waits until its call is released. */
function gate() {
  const waiting = new Map()
  const handler = ({ n }) => new Promise((resolve) => waiting.set(n, () => resolve(n * 2)))
  return { waiting, handler }
}

async function until(test) {
  while (!test()) await setTimeout(2)
}

t.test('calls overlap, the session ends when they have, and the connection takes another', async (t) => {
  const { waiting, handler } = gate()
  const client = await (await serve(t, { handler })).open()
  client.send(call(1), call(2), END, preamble({ encoding: [3, 0] }), call(3, {}, V11), END)
  await until(() => waiting.size === 2)
  waiting.get(2)()
  t.match(await client.next(), answer(2))
  waiting.get(1)()
  t.match([await client.next(), await client.next(), await client.next()], [answer(1), 'end', 'ack'])
  await until(() => waiting.has(3))
  client.socket.end()
  waiting.get(3)()
  t.match(await client.rest(), [new RegExp(`${V11}.*<OpResult>6<`), 'end'])
})

t.test('a streamed call comes in chunks', async (t) => {
  const client = await (await serve(t)).open({ mode: 1, encoding: sized(4, 'application/soap+xml; charset=utf-8') })
  const whole = text(4, { MessageID: null })
  client.send(sized(5, whole.slice(0, 9)), sized([], whole.slice(9)), Buffer.of(0))
  t.match([await client.next(), await client.next()], [/<OpResult>8</, 'end'])
  client.send(END, preamble())
  t.equal(await client.next(), 'ack')
})

t.test('a message that is refused gets a fault, and the session goes on', async (t) => {
  const client = await (await serve(t)).open()
  client.send(call('x'), call(1, { MessageID: null }), call(2, { To: 'net.tcp://h/other' }), sized(6, '<'), call(3))
  const answers = [
    await client.next(),
    await client.next(),
    await client.next(),
    await client.next(),
    await client.next(),
  ]
  for (const pattern of [/urn:m:x<.*must be an integer/, /HeaderRequired/, /Unreachable/, /well-formed/, answer(3)])
    t.equal(answers.filter((each) => pattern.test(each)).length, 1, String(pattern))
})

for (const [name, bytes, expected, logged] of [
  ['a later version', preamble({ version: 2 }), ['UnsupportedVersion']],
  ['the simplex mode', preamble({ mode: 3 }), ['UnsupportedMode']],
  ['another path', preamble({ via: 'net.tcp://127.0.0.1/other' }), ['EndpointNotFound']],
  ['a long address', preamble({ via: 'x'.repeat(2049) }), ['ViaTooLong']],
  ['MTOM', preamble({ encoding: [3, 6] }), ['ContentTypeInvalid']],
  ['Windows security', preamble({ end: sized(9, 'application/negotiate') }), ['UpgradeInvalid'], /SecurityMode\.None/],
  ['TLS that is not set', preamble({ end: sized(9, 'application/ssl-tls') }), ['UpgradeInvalid'], /set tcp\.tls/],
  ['HTTP', Buffer.from('GET / HTTP/1.1\r\n\r\n'), ['InvalidRecordSequence']],
  ['a message before the preamble', call(1), ['InvalidRecordSequence']],
  [
    'a large size',
    Buffer.from([...preamble(), 6, 255, 255, 255, 255, 7]),
    ['ack', 'MaxMessageSizeExceededFault'],
    /over 500 bytes/,
  ],
  [
    'many chunks',
    Buffer.from([...preamble({ mode: 1 }), 5, ...Array(1002).fill(1)]),
    ['ack', 'MaxMessageSizeExceededFault'],
  ],
  [
    'an unsized message in a session',
    Buffer.from([...preamble(), ...sized(5, 'x'), 0]),
    ['ack', 'InvalidRecordSequence'],
  ],
]) {
  t.test(`a framing fault for ${name}`, async (t) => {
    const { port, logs, seen } = await serve(t, { tcp: { bodyLimit: 500 } })
    t.strictSame(await (await peer(port, bytes)).rest(), expected)
    t.match(logs.join(), logged ?? new RegExp(`"fault":"${expected.at(-1)}"`))
    t.strictSame(seen, [])
  })
}

t.test('a dictionary that outgrows its limit ends the session', async (t) => {
  const client = await (await serve(t, { tcp: { maxDictionarySize: 10 } })).open({ encoding: [3, 8] })
  client.send(sized(6, sized([], sized([], 'a'.repeat(11)))))
  t.equal((await client.rest()).at(-1), 'MaxMessageSizeExceededFault')
})

t.test("a call passes its operation's hooks, from the peer's address, and is counted once", async (t) => {
  const hooks = []
  const { open, logs } = await serve(t, {
    operation: { ...Op, method: 'GET', url: '/op' },
    handler: { config: { rateLimit: { max: 2, timeWindow: 60_000 } }, handler: ({ n }) => n * 2 },
    async before(app) {
      await app.register(rateLimit, { global: false })
      for (const name of ['onRequest', 'preHandler', 'onResponse'])
        app.addHook(name, async ({ ip, method, url }) => void hooks.push(`${name} ${ip} ${method} ${url}`))
    },
  })
  const client = await open()
  client.send(call(7654321))
  t.match(await client.next(), answer(7654321))
  t.strictSame(
    hooks,
    ['onRequest', 'preHandler', 'onResponse'].map((name) => `${name} 127.0.0.1 GET /op`),
  )
  t.notMatch(logs.join(), '7654321')
  client.send(call(2))
  t.match(await client.next(), answer(2))
  client.send(call(3))
  t.match(await client.next(), /urn:m:3<.*Rate limit exceeded/)
})

t.test('a hook that answers by itself gives a fault, and none of its bytes reach the session', async (t) => {
  const onRequest = (_request, reply) => {
    reply.hijack().raw.writeEarlyHints({ link: '</a>; rel=preload' })
    reply.raw.writeHead(403).end('no')
  }
  const client = await (await serve(t, { handler: { onRequest, handler: () => 1 } })).open()
  client.send(call(1))
  t.match(await client.next(), /urn:m:1<.*>Forbidden</)
})

t.test('no more than maxCalls are in flight, with one-way handlers that still run', async (t) => {
  const { waiting, handler } = gate()
  const operation = { input: Op.input, soap: { oneWay: true } }
  const client = await (await serve(t, { operation, handler, tcp: { maxCalls: 2 } })).open()
  client.send(call(1), call(2), call(3), END)
  await until(() => waiting.size === 2)
  await setTimeout(30)
  t.strictSame([...waiting.keys()], [1, 2])
  waiting.get(1)()
  await until(() => waiting.has(3))
  for (const release of waiting.values()) release()
  t.equal(await client.next(), 'end', 'nothing else is sent')
})

t.test('a client that does not read is not read from', async (t) => {
  const operation = { ...Op, output: Type.String() }
  const { open, seen } = await serve(t, { operation, handler: () => 'x'.repeat(2 ** 19), tcp: { maxCalls: 2 } })
  const client = await open()
  client.socket.pause()
  client.send(...Array.from({ length: 120 }, (_, n) => call(n)))
  for (let count = -1; count !== seen.length; await setTimeout(100)) count = seen.length
  t.ok(seen.length < 60, `${seen.length} of 120 have run`)
  client.socket.resume().end()
  t.equal((await client.rest()).length, 121)
})

t.test('connections, the preamble and idleness have limits', async (t) => {
  const { waiting, handler } = gate()
  const { port, open } = await serve(t, { handler, tcp: { maxConnections: 2, idleTimeout: 300, preambleTimeout: 500 } })
  const [slow, busy] = [await peer(port, Buffer.of(0)), await open()]
  busy.send(call(1), Buffer.of(6, 100))
  t.strictSame(await (await peer(port, preamble())).rest(), ['ServerTooBusy'])
  t.strictSame(await slow.rest(), [])
  waiting.get(1)()
  t.match(await busy.rest(), [answer(1), 'end'], 'a call in flight is no idleness, but half a message is')
})

t.test('closing the app lets calls finish, before onClose, and ends sessions', async (t) => {
  const { waiting, handler } = gate()
  let hasClosed = false
  const before = (app) => app.addHook('onClose', async () => (hasClosed = true))
  const { app, open, port } = await serve(t, { handler, before })
  const [idle, busy] = [await open(), await open()]
  busy.send(call(1))
  await until(() => waiting.has(1))
  const closing = app.close()
  t.strictSame(await idle.rest(), ['end'])
  await t.rejects(peer(port), { code: 'ECONNREFUSED' })
  t.equal(hasClosed, false)
  waiting.get(1)()
  t.match(await busy.rest(), [answer(1), 'end'])
  await closing
})

t.test('a handler can tell that its client is gone', async (t) => {
  let raw
  const handler = (_input, _request, reply) => once((raw = reply.raw), 'close').then(() => 1)
  const client = await (await serve(t, { handler })).open()
  client.send(call(1))
  await until(() => raw)
  client.socket.resetAndDestroy()
  await once(raw, 'close')
  t.equal(raw.destroyed, true)
})

for (const [mode, messages] of [
  [2, [call(1), call(2)]],
  [1, [Buffer.concat([sized(5, text(1).slice(0, 130)), sized([], text(1).slice(130)), Buffer.of(0)])]],
]) {
  t.test(
    `a session of mode ${mode} that is cut at any byte runs only whole messages, and leaves nothing`,
    async (t) => {
      const { app, port, seen, logs } = await serve(t)
      const resources = () => process.getActiveResourcesInfo().filter((name) => /TCPSocket|Timeout/.test(name)).length
      const [before, start] = [resources(), preamble({ mode })]
      const whole = Buffer.concat([start, ...messages, END])
      const wrong = []
      for (let cut = 0; cut <= whole.length; cut++) {
        const client = await peer(port)
        client.socket.end(whole.subarray(0, cut))
        await client.rest()
        const complete = messages.filter((_, at) => Buffer.concat([start, ...messages.slice(0, at + 1)]).length <= cut)
        if (seen.splice(0).length !== complete.length) wrong.push(cut)
      }
      t.strictSame(wrong, [])
      for (let turn = 0; turn < 100 && resources() > before; turn++) await setImmediate()
      t.ok(resources() <= before, 'no socket or timer is left')
      t.notMatch(logs.join(), /"level":[456]0/)
      await app.close()
    },
  )
}

t.test('the framing reader, fuzzed', async (t) =>
  t.doesNotThrow(() => fc.assert(framingProperty, { seed: 1, numRuns: 300 })),
)

t.test('services share a port, under a prefix and with no HTTP endpoint', async (t) => {
  let port
  const app = Fastify()
  t.teardown(() => app.close())
  for (const factor of [2, 3]) {
    const tcp = { port: 0, path: `/Times${factor}`, onListen: (address) => (port = address.port) }
    await app.register(service, {
      prefix: '/api',
      contract: contractOf({ Op }),
      handlers: { Op: ({ n }) => n * factor },
      tcp,
    })
  }
  await app.ready()
  for (const factor of [2, 3]) {
    const client = await peer(port, preamble({ via: `net.tcp://proxy/times${factor}/` }), call(5))
    t.match([await client.next(), await client.next()], ['ack', answer(5, 5 * factor)])
  }
  t.equal((await app.inject({ method: 'POST', url: '/api/net.tcp/0/Times2/S/Op' })).statusCode, 404)
})

t.test('settings that cannot work fail at start-up', async (t) => {
  for (const [tcp, message] of [
    [{ port: undefined }, /"tcp.port" must be a port number/],
    [{ maxCall: 1 }, /unknown setting "tcp.maxCall"/],
    [{ idleTimeout: 2 ** 31 }, /"tcp.idleTimeout" must be milliseconds/],
    [{ tls: {} }, /tcp.tls needs a key and a cert/],
    [{ port: (await serve(t)).port }, /EADDRINUSE/],
  ])
    await t.rejects(serveOne(Op, { tcp }), message)
})
