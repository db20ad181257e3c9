// rpc/encoded against PHP's SoapServer and SoapClient.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import Fastify from 'fastify'
import t from 'tap'
import { createClient } from 'fastify-formats/client'
import service from 'fastify-formats/service'
import { imported } from '../support/importing.js'
import { run, serve } from './tools.js'

const WSDL = 'test/interop/php/shelf.wsdl'
const { module, errors } = await imported(readFileSync(WSDL, 'utf8'), ['--exact'])
const contract = module.services.Shelf

t.test("we call PHP's SoapServer", async (t) => {
  t.strictSame(errors, [])
  const php = spawn('php', ['-S', '127.0.0.1:0', 'test/interop/php/shelf-server.php'])
  t.teardown(() => php.kill())
  const [baseUrl] = /http:\/\/[\d.:]+/.exec(await once(php.stderr, 'data'))
  const book = {
    title: 'Zoë <&>',
    price: '19.90',
    lent: false,
    cover: Uint8Array.of(97, 98),
    writer: { name: '007', born: null },
    pages: [3, 4],
  }
  const other = { ...book, writer: { name: 'Bo', born: 1950 }, pages: [] }
  for (const soapVersion of ['1.1', '1.2']) {
    const replies = []
    const client = createClient(contract, {
      baseUrl,
      soap: '/',
      soapVersion,
      onExchange: ({ reply }) => replies.push(reply.body),
    })
    t.same(await client.Repeat({ books: [book, other], times: 2 }), [book, other, book, other])
    t.match(replies[0], /ref="#?ref1"/)
    t.same(await client.Repeat({ books: [book], times: 0 }), [])
    await t.rejects(client.Repeat({ books: [], times: -1 }), { reason: 'times must be a count' })
  }
  const untyped = createClient(contract, { baseUrl, soap: '/?untyped' })
  t.match(await untyped.Repeat({ books: [book], times: 2 }), [{ lent: false, pages: [3, 4] }, { writer: book.writer }])
})

t.test("PHP's SoapClient calls us", async (t) => {
  const app = Fastify()
  const Repeat = ({ books, times }) => Array(times).fill(books).flat()
  await app.register(service, { contract, handlers: { Repeat }, soap: '/soap' })
  const address = `${await serve(t, app)}/soap`
  const book = {
    title: 'A & B',
    price: '1.50',
    lent: true,
    cover: 'xy',
    writer: { name: 'Ann', born: null },
    pages: [1, 2],
  }
  for (const wsdl of [WSDL, `${address}?wsdl`]) {
    const { stdout } = await run('php', ['test/interop/php/shelf-client.php', wsdl, address])
    t.strictSame(JSON.parse(stdout), { books: Array(4).fill(book), hasReference: true })
  }
})
