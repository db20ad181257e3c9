import { execFile } from 'node:child_process'
import { once } from 'node:events'
import { get as httpGet } from 'node:http'
import { Readable } from 'node:stream'
import { setTimeout as sleep } from 'node:timers/promises'
import { promisify } from 'node:util'
import { Type } from '@sinclair/typebox'
import { wcf } from 'fastify-formats'
import t from 'tap'
import { FORM, JSON_TYPE, XML, appWith, get, reply } from '../../../support/app.js'
import { Note, note } from '../../../support/samples.js'

const Notes = Type.Array(Note)
const listing = (rows) =>
  appWith({}, (scope) => scope.get('/', { schema: { response: { 200: Notes } } }, async () => rows()))

async function* each(rows) {
  yield* rows
}

async function open(t, rows, accept) {
  const app = await listing(rows)
  t.teardown(() => (app.server.closeAllConnections(), app.close()))
  const [response] = await once(
    httpGet(await app.listen({ host: '127.0.0.1', port: 0 }), { headers: { accept } }),
    'response',
  )
  return response
}

for (const settings of [{}, { xml: { indent: 2, wrap: 'w', declaration: true } }, wcf({ namespace: 'A' })]) {
  t.test(`a stream equals its list under ${JSON.stringify(settings)}`, async (t) => {
    for (const rows of [[], [note], Array(2000).fill({ ...note, secret: 1 })]) {
      for (const type of [JSON_TYPE, XML, FORM]) {
        const { body, headers } = await reply(Notes, rows, type, settings)
        for (const source of [each(rows), Readable.from(rows)]) {
          const streamed = await reply(Notes, source, type, settings)
          t.ok(
            streamed.body === body && streamed.headers['content-type'] === headers['content-type'],
            `${rows.length} rows in ${type}`,
          )
        }
      }
    }
  })
}

for (const type of [JSON_TYPE, XML]) {
  t.test(`${type}: a row goes out before the next is made, and a failure aborts the connection`, async (t) => {
    let fail
    async function* rows() {
      yield note
      await new Promise((resolve, reject) => (fail = reject))
    }
    const response = await open(t, rows, type)
    t.match(String(await once(response, 'data')), /hi("}|<\/Text><\/Note>)$/)
    fail(new Error('the database went away'))
    await t.rejects(once(response, 'end'), { code: 'ECONNRESET' })
  })

  t.test(`${type}: a client that does not read holds the source back, and one that leaves closes it`, async (t) => {
    let [made, close] = [0]
    const closed = new Promise((resolve) => (close = resolve))
    async function* rows() {
      try {
        for (; made < 1e6; made++) yield { Id: made, Text: 'x'.repeat(1000) }
      } finally {
        close()
      }
    }
    const response = await open(t, rows, type)
    for (let before = -1; before !== made; await sleep(100)) before = made
    response.destroy()
    await closed
    t.ok(made < 1e5, `${made} rows were made`)
  })

  t.test(`${type}: a failure before the first row is an ordinary error`, async (t) => {
    const refusal = {
      [Symbol.asyncIterator]: () => ({
        next: () => Promise.reject(Object.assign(new Error('no'), { statusCode: 409 })),
      }),
    }
    t.match(await get(await listing(() => refusal), '/', type), {
      statusCode: 409,
      headers: { 'content-type': type },
      body: /Conflict/,
    })
  })
}

t.test('a list that may be null', async (t) => {
  const Maybe = Type.Union([Notes, Type.Null()])
  for (const type of [JSON_TYPE, XML])
    t.equal((await reply(Maybe, each([note, note]), type)).body, (await reply(Maybe, [note, note], type)).body)
})

t.test('HEAD reads no rows, and closes the source', async (t) => {
  const calls = []
  const rows = {
    [Symbol.asyncIterator]: () => ({ next: () => calls.push('next'), return: () => calls.push('return') }),
  }
  t.equal((await (await listing(() => rows)).inject({ method: 'HEAD', url: '/' })).statusCode, 200)
  t.same(calls, ['return'])
})

t.test('a million rows pass under a 100 MB heap cap', async (t) => {
  const { stdout } = await promisify(execFile)(
    process.execPath,
    ['--max-old-space-size=100', 'test/support/million-rows.js'],
    { env: {} },
  )
  t.equal(stdout, [JSON_TYPE, XML, 'text/csv', 'application/x-ndjson'].map((type) => `${type} 1000000\n`).join(''))
})
