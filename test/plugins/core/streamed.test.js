// `Streamed` on routes and in the client, over real connections.
import { once } from 'node:events'
import { Agent, request } from 'node:http'
import { json } from 'node:stream/consumers'
import { setTimeout as sleep } from 'node:timers/promises'
import { createGunzip, gzipSync } from 'node:zlib'
import { Type } from '@sinclair/typebox'
import Fastify from 'fastify'
import formats from 'fastify-formats'
import { createClient } from 'fastify-formats/client'
import csv, { csvFormat } from 'fastify-formats/csv'
import ndjson, { ndjsonFormat } from 'fastify-formats/ndjson'
import { Int64, Streamed, defineService } from 'fastify-formats/schemas'
import service from 'fastify-formats/service'
import t from 'tap'

const Row = Type.Object(
  { id: Int64(), mail: Type.String({ format: 'email', default: 'a@example.org' }) },
  { title: 'Row' },
)
const LINE = '{"id":1}\n'
const headers = { 'content-type': 'application/x-ndjson', accept: 'application/json' }

async function count({ body }) {
  let sum = 0n
  for await (const { id } of body) sum += id
  return { sum: Number(sum) }
}

async function appWith(t, handler, options) {
  const app = Fastify({ forceCloseConnections: true })
  for (const plugin of [formats, csv, ndjson]) await app.register(plugin)
  app.post(
    '/',
    { schema: { body: Streamed(Row), response: { 201: Streamed(Row) } }, bodyLimit: 1e9, ...options },
    handler,
  )
  t.teardown(() => app.close())
  return app
}

async function upload(app, agent = false) {
  const url = app.server.listening ? app.listeningOrigin : await app.listen({ host: '127.0.0.1', port: 0 })
  const body = request(url, { method: 'POST', agent, headers }).on('error', () => {})
  return {
    body,
    reply: once(body, 'response').then(
      ([response]) => json(response),
      () => undefined,
    ),
  }
}

t.test("each row passes the app's validator", async (t) => {
  const app = await appWith(t, async ({ body }, reply) => reply.code(201).send(body))
  const post = (type, payload) =>
    app.inject({ method: 'POST', url: '/', headers: { ...headers, 'content-type': type }, payload })
  for (const [type, payload] of [
    ['application/json', '[{"id":"9007199254740993"}]'],
    ['text/csv; charset=utf-16', Buffer.from('id\n9007199254740993', 'utf16le')],
    ['application/x-www-form-urlencoded', '[0].id=9007199254740993'],
  ])
    t.equal((await post(type, payload)).body, '[{"id":9007199254740993,"mail":"a@example.org"}]', type)
  t.match((await post('text/csv', 'id,mail\n\n1,no\n')).json(), {
    statusCode: 400,
    message: 'body/0/mail must match format "email" (row 3, column mail)',
  })
  t.match((await post('application/json', '[{"id":1,"__proto__":{}}]')).json(), { statusCode: 400 })
  t.match((await post('application/json', '"a"')).json(), { statusCode: 400 })
  t.match((await post('application/json', '')).json(), { statusCode: 400 })
})

t.test('the upload waits for the handler', async (t) => {
  let goOn
  const gate = new Promise((resolve) => (goOn = resolve))
  const app = await appWith(t, async ({ body }) => (await body.next(), await gate, count({ body })))
  const { body, reply } = await upload(app)
  const block = LINE.replace('\n', `${' '.repeat(2 ** 16)}\n`)
  let sent = 1
  while (sent < 2000 && (body.write(block) || (await Promise.race([once(body, 'drain'), sleep(200, false)])))) sent++
  t.ok(sent < 2000, 'writing stopped before 128 MB')
  goOn()
  body.end()
  t.same(await reply, { sum: sent - 1 })
})

t.test('an upload that is cut throws in the handler, also behind a decompression', async (t) => {
  for (const isZipped of [false, true]) {
    let settle
    const outcome = new Promise((resolve) => (settle = resolve))
    const preParsing = async (_request, _reply, payload) => (isZipped ? payload.pipe(createGunzip()) : payload)
    const app = await appWith(t, (incoming) => count(incoming).then(settle, settle), { preParsing })
    const { body } = await upload(app)
    body.write(isZipped ? gzipSync(LINE).subarray(0, -8) : LINE, () => setTimeout(() => body.destroy(), 50))
    t.match(await outcome, { statusCode: 400 })
  }
})

t.test('bodyLimit bounds the whole', async (t) => {
  const app = await appWith(t, count, { bodyLimit: 100 })
  t.equal((await app.inject({ method: 'POST', url: '/', headers, payload: LINE.repeat(20) })).statusCode, 413)
  const { body, reply } = await upload(app)
  body.write(LINE.repeat(20))
  t.match(await reply, { code: 'FST_ERR_CTP_BODY_TOO_LARGE' })
  body.end()
})

t.test('after a handler that stops early, the connection serves the next request, or is closed', async (t) => {
  const app = await appWith(t, async ({ body }) => ({ id: Number((await body.next()).value.id) }))
  const agent = new Agent({ keepAlive: true, maxSockets: 1 })
  t.teardown(() => agent.destroy())
  for (const isReused of [false, true]) {
    const { body, reply } = await upload(app, agent)
    body.end(LINE.repeat(300_000))
    t.same([await reply, body.reusedSocket], [{ id: 1 }, isReused])
  }
  const { body, reply } = await upload(app, agent)
  body.write(LINE)
  t.same(await reply, { id: 1 })
  await t.resolves(new Promise((resolve) => body.socket.once('close', resolve)))
})

t.test('rows that are read after the reply do not look whole', async (t) => {
  let rows
  const app = await appWith(t, async ({ body }) => ((rows = body), {}))
  const { body, reply } = await upload(app)
  body.end(LINE)
  await reply
  await sleep(20)
  await t.rejects(count({ body: rows }), { code: 'FST_FMT_INCOMPLETE_BODY' })
})

t.test('the client reads a reply as it comes, and sends a list', async (t) => {
  const Store = defineService({
    name: 'Store',
    namespace: 'urn:store',
    operations: {
      List: {
        method: 'GET',
        url: '/rows',
        input: Type.Object({ fails: Type.Optional(Type.Boolean()) }),
        output: Streamed(Row),
      },
      Sum: {
        method: 'POST',
        url: '/rows',
        input: Type.Object({ rows: Streamed(Row) }),
        body: 'rows',
        output: Type.Integer(),
      },
    },
  })
  let open = 0
  async function* endless({ fails }) {
    open++
    try {
      for (let id = 0n; ; id++) {
        if (fails && id === 3n) throw new Error('the database is gone')
        yield { id, mail: 'a@example.org' }
        await sleep(1)
      }
    } finally {
      open--
    }
  }
  const app = Fastify({ forceCloseConnections: true })
  for (const plugin of [formats, csv, ndjson]) await app.register(plugin)
  await app.register(service, {
    contract: Store,
    soap: '/soap',
    handlers: { List: endless, Sum: async ({ rows }) => (await count({ body: rows })).sum },
  })
  const baseUrl = await app.listen({ host: '127.0.0.1', port: 0 })
  t.teardown(() => app.close())

  for (const format of ['json', 'xml', csvFormat, ndjsonFormat]) {
    const client = createClient(Store, { baseUrl, format })
    for await (const { id } of await client.List()) if (id === 5n) break
    await t.rejects(count({ body: await client.List({ fails: true }) }))
  }
  const controller = new AbortController()
  const rows = await createClient(Store, { baseUrl }).List({}, { signal: controller.signal })
  setTimeout(() => controller.abort(), 20)
  await t.rejects(count({ body: rows }), { name: 'AbortError' })
  await t.rejects(count({ body: await createClient(Store, { baseUrl, maxReplySize: 200 }).List() }), {
    code: 'FST_FMT_REPLY_TOO_LARGE',
  })
  for (let tries = 0; open > 0 && tries < 100; tries++) await sleep(10)
  t.equal(open, 0)

  for (const soap of [undefined, '/soap']) {
    const given = (async function* () {
      yield* [{ id: 2n }, { id: 3n }]
    })()
    t.equal(await createClient(Store, { baseUrl, soap }).Sum({ rows: given }), 5)
  }
})
