import { once } from 'node:events'
import { createServer } from 'node:http'
import bson, { bsonFormat } from 'fastify-formats/bson'
import { ServiceError, createClient, wcf } from 'fastify-formats/client'
import t from 'tap'
import { note, noteXml } from '../../support/samples.js'
import { Notes, notesApp } from '../../support/service.js'

const awkward = 'a/b?c#d %2F+é&='
const inputs = [
  { key: awkward, words: [awkward, '007'], since: new Date(1), id: 2n ** 62n + 1n, near: note, note },
  { key: '1', words: [], id: null },
  { key: '1', words: [''], id: 0n },
]

for (const settings of [{}, wcf({ namespace: 'A' })]) {
  const app = await notesApp({ settings, before: (scope) => scope.register(bson) })
  const baseUrl = await app.listen({ host: '127.0.0.1', port: 0 })
  t.teardown(() => app.close())

  for (const options of [
    {},
    { format: 'json' },
    { format: 'xml' },
    { format: 'form' },
    { format: bsonFormat },
    { soap: '/soap' },
    { soap: '/soap', soapVersion: '1.2' },
  ]) {
    t.test(
      `${JSON.stringify({ ...options, format: options.format?.name ?? options.format })}, ${settings.default ?? 'plain'}`,
      async (t) => {
        const client = createClient(Notes, { baseUrl: `${baseUrl}/`, ...settings, ...options })
        for (const input of inputs) t.strictSame(await client.Echo(input), input)
        t.strictSame(await client.List(), [{ Id: 1, Text: 'one' }])
        t.equal(await client.Add({ note }), 'hi')
        t.equal(await client.Remove({ id: 1 }), undefined)
        t.strictSame(
          [await client.Search({ like: note }), await client.Search({ like: { Id: 0, Text: '' } })],
          [note, null],
        )

        const gone = await client.Get({ id: 410 }).catch((error) => error)
        t.ok(gone instanceof ServiceError)
        t.strictSame([gone.fault, gone.detail], ['Gone', { At: new Date(0) }])
        const other = await client.Get({ id: 411 }).catch((error) => error)
        t.same(
          [other.message, other.fault, other.status],
          ['a < b', undefined, options.soap ? (options.soapVersion && !settings.xml ? 400 : 500) : 410],
        )
        if (options.soap) t.match((await client.Get({ id: 1 }, { soapHeaders: { Tenant: 7 } })).Text, '"Tenant":7')
      },
    )
  }
}

const answering = (body, type, status = 200, options = {}) =>
  createClient(Notes, {
    baseUrl: 'http://127.0.0.1',
    fetch: async () => new Response(body, { status, headers: type ? { 'content-type': type } : {} }),
    ...options,
  })

t.test('a server that is not ours', async (t) => {
  t.strictSame(
    await answering(Buffer.from(noteXml.replace('hi', 'é'), 'latin1'), 'text/xml; charset=iso-8859-1').Get({ id: 1 }),
    { Id: 4, Text: 'é' },
  )
  t.strictSame(await answering(JSON.stringify(note), 'application/hal+json').List(), [note])
  t.strictSame(await answering(noteXml, 'application/xml').List(), [note])
  t.equal(await answering('007', 'text/plain').Add({ note }), '007')
  t.equal(await answering(null, undefined, 204).Get({ id: 1 }), undefined)
  t.equal(await answering('', 'application/json').Search({ like: note }), null)
  await t.rejects(answering('{"Id":1}', 'application/json').Get({ id: 1 }), {
    code: 'FST_FMT_BAD_REPLY',
    status: 200,
    message: /Text is required/,
  })
  await t.rejects(answering('<html>', 'text/html').Get({ id: 1 }), { code: 'FST_FMT_BAD_REPLY', message: /text\/html/ })
  for (const options of [{}, { soap: '/soap' }]) {
    await t.rejects(answering('<h1>Bad gateway', 'text/html', 502, options).List(), {
      status: 502,
      detail: '<h1>Bad gateway',
    })
  }
})

t.test('what is sent', async (t) => {
  const sent = []
  const fetch = async (url, { headers }) => (
    sent.push([url, headers.get('a'), headers.get('b')]),
    new Response(null, { status: 204 })
  )
  const client = createClient(Notes, { baseUrl: 'http://127.0.0.1/v1', fetch, headers: { a: '1', b: '1' } })
  await client.Echo({ key: '../x', words: ['a b', '#&'], id: null }, { headers: { b: '2' } })
  t.same(sent, [['http://127.0.0.1/v1/echo/..%2Fx?words=a%20b&words=%23%26', '1', '2']])
  for (const key of ['..', '', undefined])
    await t.rejects(client.Echo({ key, words: [], id: null }), {
      code: 'FST_FMT_INVALID_VALUE',
      message: /^input\/key /,
    })
  t.throws(() => createClient(Notes, { baseUrl: 'nowhere' }), /baseUrl/)
  t.throws(() => createClient(Notes, { baseUrl: 'http://127.0.0.1', format: 'yaml' }), /format/)
})

t.test('timeout, abort and the bound on size', async (t) => {
  const server = createServer((request, response) => response.write('['.repeat(2000))).listen(0, '127.0.0.1')
  await once(server, 'listening')
  t.teardown(() => (server.closeAllConnections(), server.close()))
  const baseUrl = `http://127.0.0.1:${server.address().port}`
  await t.rejects(createClient(Notes, { baseUrl, timeout: 50 }).List(), { name: 'TimeoutError' })
  await t.rejects(createClient(Notes, { baseUrl, maxReplySize: 1000 }).List(), { code: 'FST_FMT_REPLY_TOO_LARGE' })
  await t.rejects(createClient(Notes, { baseUrl, timeout: 1, fetch: () => new Promise(() => {}) }).List(), {
    name: 'TimeoutError',
  })
  const controller = new AbortController()
  server.once('request', () => controller.abort())
  for (let round = 0; round < 2; round++)
    await t.rejects(createClient(Notes, { baseUrl }).List({}, controller), { name: 'AbortError' })
})
