// Sessions with state, and callbacks.
import { setImmediate, setTimeout } from 'node:timers/promises'
import { Type } from '@sinclair/typebox'
import fc from 'fast-check'
import { createClient } from 'fastify-formats/client'
import t from 'tap'
import { END, peer, preamble, sized } from '../../support/framing.js'
import { imported } from '../../support/importing.js'
import { V12 } from '../../support/service.js'
import { addressed, contractOf, serveOne, wrap } from '../../support/soap.js'

const input = Type.Object({ n: Type.Integer() })
const Op = { input, output: Type.Integer() }
const OneWay = { input, soap: { oneWay: true } }
const callbacks = { Ask: { ...Op, faults: { Busy: { detail: Type.Object({ wait: Type.Integer() }) } } }, Tell: OneWay }
const call = (n) => sized(6, wrap(`<Op xmlns="urn:s"><n>${n}</n></Op>`, addressed({ MessageID: `urn:m:${n}` }), V12))
function answerTo(callback, n) {
  const headers = addressed({
    Action: 'urn:s/S/AskResponse',
    MessageID: null,
    RelatesTo: /MessageID>([^<]+)/.exec(callback)[1],
  })
  return sized(6, wrap(`<AskResponse xmlns="urn:s"><AskResult>${n}</AskResult></AskResponse>`, headers, V12))
}
const asking = ({ n }, { soap }) => soap.callback.Ask({ n })
const never = () => new Promise(() => {})

async function until(test) {
  while (!test()) await setTimeout(2)
}

/** `events` has 'open' and 'close' for each session. */
async function serve(t, handler, { operation = Op, ...options } = {}) {
  const events = []
  const session = { open: () => (events.push('open'), { count: 0 }), close: () => void events.push('close') }
  const served = await serveOne(operation, { handler, tcp: {}, session, more: { callbacks }, ...options })
  t.teardown(() => served.app.close())
  async function open(...records) {
    const client = await peer(served.port, preamble(), ...records)
    await client.next()
    return client
  }
  return { ...served, events, open }
}

t.test('the calls of a session run one at a time and in order, whatever their hooks and handlers take', async (t) => {
  const steps = []
  const pause = async (n) => void (n % 3 === 0 ? await setTimeout(1) : n % 3 === 1 && (await setImmediate()))
  const handler = async ({ n }) => (steps.push(n), await pause(n >> 2), steps.push(n), n)
  let hooks = 0
  const before = (app) => app.addHook('onRequest', () => pause(hooks++))
  for (const operation of [Op, OneWay]) {
    const { tcpClient, events } = await serve(t, handler, { operation, before, tcp: { maxCalls: 3 } })
    const property = fc.asyncProperty(fc.array(fc.nat(99), { minLength: 1, maxLength: 12 }), async (numbers) => {
      const client = tcpClient()
      await Promise.all(numbers.map((n) => client.Op({ n })))
      await client.close()
      await until(() => events.length === 2)
      return `${events.splice(0)} ${steps.splice(0)}` === `open,close ${numbers.flatMap((n) => [n, n])}`
    })
    await t.resolves(fc.assert(property, { seed: 1, numRuns: 15 }))
  }
})

for (const [name, end, handler = ({ n }) => n] of [
  ['an End record', (client) => client.send(END)],
  ['a closed socket', (client) => client.socket.end()],
  ['a reset', (client) => client.socket.resetAndDestroy()],
  ['a framing error', (client) => client.send(Buffer.of(99))],
  ['the idle timeout', () => {}],
  ['app.close()', (_client, app) => app.close()],
  ['a reset while the handler hangs', (client) => client.socket.resetAndDestroy(), never],
  ['a closed socket while the handler hangs', (client) => client.socket.destroy(), never],
  ['a reset while the handler waits for an answer', (client) => client.socket.resetAndDestroy(), asking],
]) {
  t.test(`the end of a session is told once: ${name}`, async (t) => {
    const { app, open, events, seen } = await serve(t, handler, {
      tcp: { idleTimeout: /idle/.test(name) ? 200 : undefined },
    })
    const client = await open(call(1))
    await until(() => seen.length === 1)
    await end(client, app)
    await until(() => events.length === 2)
    await app.close()
    t.strictSame(events, ['open', 'close'])
  })
}

t.test('one socket carries several sessions, each with its own state', async (t) => {
  const { open, events } = await serve(t, (_input, { soap }) => ++soap.session.count)
  const client = await open(call(1), call(2), END, preamble(), call(3), END)
  client.socket.end()
  t.match(await client.rest(), [/Result>1</, /Result>2</, 'end', 'ack', /Result>1</, 'end'])
  t.strictSame(events, ['open', 'close', 'open', 'close'])
})

t.test('the one-way calls of a client that is gone still run, before the session ends', async (t) => {
  const { open, events, seen } = await serve(t, async ({ n }) => (await setTimeout(20), events.push(n)), {
    operation: OneWay,
  })
  const client = await open(call(1), call(2), call(3))
  await until(() => seen.length === 1)
  client.socket.resetAndDestroy()
  await until(() => events.includes('close'))
  t.strictSame(events, ['open', 1, 2, 3, 'close'])
})

t.test('a session that fails to open is not closed, and an error in close is logged', async (t) => {
  let [opens, closes] = [0, 0]
  const session = {
    open: () => (opens++ === 0 ? Promise.reject(new Error('not yet')) : 7),
    close: () => Promise.reject(new Error(`close ${++closes}`)),
  }
  const { app, tcpClient, logs } = await serve(t, (_input, { soap }) => soap.session, { session })
  const client = tcpClient()
  await t.rejects(client.Op({ n: 1 }), /not yet/)
  t.equal(await client.Op({ n: 1 }), 7)
  await client.close()
  await app.close()
  t.equal(closes, 1)
  t.match(logs.join(), /session.close failed/)
})

t.test('a call over HTTP, or a streamed one, is a session of its own and has no way back', async (t) => {
  const handler = ({ n }, request) => (n === 0 ? asking({ n }, request) : ++request.soap.session.count)
  const { client, tcpClient, events } = await serve(t, handler)
  for (const each of [client(), tcpClient({ tcp: { streamed: true } })]) {
    t.strictSame([await each.Op({ n: 1 }), await each.Op({ n: 1 })], [1, 1])
    await t.rejects(each.Op({ n: 0 }), /the callback Ask needs a net.tcp session/)
  }
  await until(() => events.length === 12)
  t.equal(events.filter((each) => each === 'close').length, 6)
})

for (const leave of ['resetAndDestroy', 'destroy']) {
  t.test(`after ${leave}, a connection whose handler hangs neither counts nor keeps the app open`, async (t) => {
    const { app, port, seen, open } = await serve(t, never, { session: undefined, tcp: { maxConnections: 1 } })
    for (let count = 1; count <= 4; count++) {
      const client = await open(call(count))
      await until(() => seen.length === count)
      client.socket[leave]()
      await setTimeout(20)
    }
    t.equal(await (await peer(port, preamble())).next(), 'ack')
    await t.resolves(app.close())
  })
}

t.test('an answer is read although it stands behind more calls than maxCalls', async (t) => {
  for (const session of [{}, undefined]) {
    const { tcpClient } = await serve(t, asking, { session, tcp: { maxCalls: 2 } })
    const client = tcpClient({ callbacks: { Ask: async ({ n }) => (await setTimeout(n % 3), n * 2) } })
    const numbers = [...Array(40).keys()]
    t.strictSame(
      await Promise.all(numbers.map((n) => client.Op({ n }))),
      numbers.map((n) => n * 2),
    )
    await client.close()
  }
})

t.test('answers may come in any order, and one that is late is dropped', async (t) => {
  const handler = async ({ n }, { soap: { callback } }) => {
    if (n === 1) return (await Promise.all([callback.Ask({ n: 1 }), callback.Ask({ n: 2 })])).reduce((a, b) => a - b)
    return n === 2 ? callback.Ask({ n }) : n
  }
  const client = await (await serve(t, handler, { tcp: { callbackTimeout: 300 } })).open(call(1))
  const [first, second] = [await client.next(), await client.next()]
  t.match(first, /Action[^>]*>urn:s\/S\/Ask<.*ReplyTo.*To[^>]*>[^<]*anonymous<.*<Ask xmlns="urn:s"[^>]*><n>1</)
  client.send(answerTo(second, 3), answerTo(first, 10), call(2))
  t.match(await client.next(), /OpResult>7</)
  const late = await client.next()
  t.match(await client.next(), /Fault.*timeout of 300 ms/)
  client.send(answerTo(late, 1), call(3))
  t.match(await client.next(), /OpResult>3</)
})

t.test("a callback's faults and wrong values reach the server's handler as errors", async (t) => {
  const [errors, reported] = [[], []]
  const handler = ({ n }, { soap }) => soap.callback.Ask({ n: n === 4 ? 'x' : n }).catch((error) => errors.push(error))
  const { tcpClient } = await serve(t, handler)
  const Ask = ({ n }, { fail }) =>
    [() => fail('Busy', { wait: 5 }, 'later'), () => JSON.parse('secret'), () => 'text'][n - 1]()
  const [client, deaf] = [
    tcpClient({ callbacks: { Ask }, onCallbackError: (error) => reported.push(error) }),
    tcpClient(),
  ]
  for (const n of [1, 2, 3, 4]) await client.Op({ n })
  await deaf.Op({ n: 1 })
  await Promise.all([client.close(), deaf.close()])
  const hidden = { code: 'Receiver', message: /^The client could not process the callback$/ }
  t.match(errors, [
    { fault: 'Busy', detail: { wait: 5 }, message: 'later' },
    hidden,
    hidden,
    { message: /the callback Ask/ },
    { message: /no handler for Ask/ },
  ])
  t.match(reported, [{ name: 'SyntaxError' }, { message: /answer to Ask.*integer/ }])
})

t.test('callbacks can be kept, and fail without harm once the client has left', async (t) => {
  const [subscribers, told] = [new Set(), []]
  const { tcpClient, events } = await serve(t, (_input, { soap }) => subscribers.add(soap.callback).size)
  const client = tcpClient({ callbacks: { Tell: ({ n }) => told.push(n) } })
  t.strictSame([await client.Op({ n: 1 }), await client.Op({ n: 1 })], [1, 1])
  const [callback] = subscribers
  for (const n of [1, 2, 3]) void callback.Tell({ n })
  await until(() => told.length === 3)
  t.strictSame(told, [1, 2, 3])
  await client.close()
  await until(() => events.includes('close'))
  void callback.Tell({ n: 4 })
  await t.rejects(callback.Ask({ n: 4 }), { code: 'FST_FMT_CONNECTION_CLOSED' })
})

t.test('app.close() lets a handler have the answer that it waits for', async (t) => {
  const { app, open } = await serve(t, asking)
  const client = await open(call(1))
  const [callback, closed] = [await client.next(), app.close()]
  await setTimeout(20)
  client.send(call(2), answerTo(callback, 9))
  t.match(await client.rest(), [/OpResult>9</, 'end'])
  await closed
})

t.test('a session with a callback in flight, cut at any byte, ends once and leaves nothing', async (t) => {
  const outcomes = []
  const handler = (given, request) => asking(given, request).catch(({ code }) => (outcomes.push(code), 0))
  const { open, events, logs } = await serve(t, handler)
  const resources = () => process.getActiveResourcesInfo().filter((name) => /TCPSocket|Timeout/.test(name)).length
  const [before, wrong] = [resources(), []]
  for (let cut = 0, length = 0; cut <= length; cut++) {
    const client = await open(call(1))
    const whole = Buffer.concat([answerTo(await client.next(), 5), END])
    length = whole.length
    client.socket.end(whole.subarray(0, cut))
    const [reply] = await client.rest()
    const expected = cut >= length - 1 ? 'open,close  5' : 'open,close FST_FMT_CONNECTION_CLOSED 0'
    if (`${events.splice(0)} ${outcomes.splice(0)} ${/OpResult>(\d)/.exec(reply)?.[1]}` !== expected) wrong.push(cut)
  }
  t.strictSame(wrong, [])
  for (let turn = 0; turn < 100 && resources() > before; turn++) await setImmediate()
  t.ok(resources() <= before, 'no socket or timer is left')
  t.notMatch(logs.join(), /"level":[56]0/)
})

t.test('the WSDL has the callbacks, and a client that is imported from it answers them', async (t) => {
  const { wsdl } = await serve(t, asking)
  const text = await wsdl()
  t.match(text, /usingSession="true".*name="Ask"><wsdl:output [^>]*><wsdl:input /s)
  const { module, errors } = await imported({ 's.wsdl': text })
  const { services, endpoints, hosts } = module
  t.strictSame([errors, Object.keys(endpoints), hosts.S.session], [[], ['SNetTcp'], {}])
  t.match(services.S.callbacks, { Ask: { faults: { Busy: {} } }, Tell: { soap: { oneWay: true } } })
  const client = createClient(services.S, {
    ...endpoints.SNetTcp,
    baseUrl: endpoints.SNetTcp.baseUrl.replace('localhost', '127.0.0.1'),
    callbacks: { Ask: ({ n }) => n + 1n },
  })
  t.equal(await client.Op({ n: 1n }), 2n)
  await client.close()
  t.notMatch(await (await serve(t, asking, { tcp: undefined })).wsdl(), /Ask/, 'HTTP alone cannot carry them')
})

t.test('settings that cannot work', async (t) => {
  await t.rejects(serveOne(Op, { session: { opne() {} } }), /unknown setting "session.opne"/)
  await t.rejects(
    serveOne(Op, { more: { callbacks: { Ask: { method: 'GET', url: '/' } } } }),
    /S.Ask: a callback has no method/,
  )
  t.throws(
    () => contractOf({ Op }, { callbacks: { Ask: { ...Op, soap: { oneWay: true } } } }),
    /S.Ask: a one-way operation has no output/,
  )
  const client = (options) => () =>
    createClient(contractOf({ Op }, { callbacks }), { baseUrl: 'net.tcp://127.0.0.1', soap: '/', ...options })
  t.throws(client({ callbacks: { Aks() {} } }), /S has no callback Aks/)
  t.throws(client({ callbacks: { Ask: 1 } }), /"callbacks.Ask" must be a function/)
  t.throws(
    client({ callbacks: {}, baseUrl: 'http://127.0.0.1' }),
    /"callbacks" needs a baseUrl that starts with net.tcp/,
  )
  t.throws(client({ callbacks: {}, tcp: { streamed: true } }), /streamed/)
})
