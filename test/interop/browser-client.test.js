import { gzipSync } from 'node:zlib'
import { build } from 'esbuild'
import Fastify from 'fastify'
import formats, { wcf } from 'fastify-formats'
import query from 'fastify-formats/query'
import service from 'fastify-formats/service'
import t from 'tap'
import { Stock } from './page/contract.js'
import { openPage, serve } from './tools.js'

// For the browser, esbuild refuses any of Node's modules.
const { outputFiles } = await build({
  entryPoints: ['test/interop/page/main.js'],
  ...{ bundle: true, minify: true, platform: 'browser', write: false, logLevel: 'silent' },
})
const [{ text: script }] = outputFiles

async function open(t, settings) {
  const app = Fastify()
  await app.register(formats, settings)
  await app.register(query)
  await app.register(service, {
    contract: Stock,
    soap: '/soap',
    handlers: {
      Echo: ({ item }) => item,
      Find: ({ id }, request, reply, fail) => fail('Gone', { id }),
      List: () => [1, 2, 3, 4, 5].map((n) => ({ n })),
    },
  })
  app.get('/', (request, reply) => reply.type('text/html').send('<script src="/main.js"></script>'))
  app.get('/main.js', (request, reply) => reply.type('text/javascript; charset=utf-8').send(script))
  app.get('/as/:charset/find/:id', ({ params }, reply) =>
    reply.type(`application/xml; charset=${params.charset}`).send(SPELLINGS[params.charset]),
  )
  const page = await openPage(t)
  await page.goto(await serve(t, app))
  return page
}

const SPELLINGS = {
  'windows-1252': Buffer.from('<r>\x80\xe9</r>', 'latin1'),
  'iso-8859-1': Buffer.from('<r>\x80\xe9</r>', 'latin1'),
  'utf-16': Buffer.from('<r>€é</r>', 'utf16le').swap16(),
  shift_jis: Buffer.from('<r>\x82\xa0</r>', 'latin1'),
  'utf-8': Buffer.from('<r>\xe9</r>', 'latin1'),
  'utf-7': Buffer.from('<r>a</r>'),
}

t.test('the client and TypeBox take at most 100 kB', async (t) => {
  const contents = `import { Type } from '@sinclair/typebox'
    import { createClient } from 'fastify-formats/client'
    import { Int64, defineService } from 'fastify-formats/schemas'
    const operations = { Count: { method: 'GET', url: '/count', output: Type.Object({ all: Int64() }) } }
    globalThis.stock = createClient(defineService({ name: 'Stock', namespace: 'urn:stock', operations }), { baseUrl: '' })`
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: '.' },
    bundle: true,
    minify: true,
    write: false,
  })
  const { length } = gzipSync(outputFiles[0].text)
  t.ok(length <= 100_000, `${length} bytes`)
})

for (const [name, dotnet] of Object.entries({ plain: undefined, 'under wcf()': { namespace: 'Stock' } })) {
  t.test(`a page calls a service, ${name}`, async (t) => {
    const page = await open(t, dotnet ? wcf(dotnet) : {})
    const ways = [{ format: 'json' }, { format: 'xml' }, { soap: '/soap' }, { soap: '/soap', soapVersion: '1.2' }]
    for (const way of name === 'plain' ? [...ways, { format: 'form' }] : ways) {
      const options = { baseUrl: '', dotnet, ...way }
      const { sent, received, fault } = await page.evaluate((options) => globalThis.roundTrip(options), options)
      t.strictSame(received, sent, JSON.stringify(way))
      t.strictSame(fault, { fault: 'Gone', detail: { id: 7 } })
    }
  })
}

t.test('a page follows next links, and reads charsets', async (t) => {
  const page = await open(t, {})
  t.same(await page.evaluate(() => globalThis.allRows()), [1, 2, 3, 4, 5])
  const read = (charset) =>
    page.evaluate(
      (baseUrl) =>
        globalThis
          .clientOf({ baseUrl })
          .Find({ id: 1 })
          .catch((error) => error.cause.code),
      `/as/${charset}`,
    )
  t.same(await Promise.all(Object.keys(SPELLINGS).map(read)), [
    ...['€é', '\x80é', '€é', 'あ'],
    ...['FST_FMT_INVALID_BYTES', 'FST_FMT_UNKNOWN_CHARSET'],
  ])
})

t.test('a page checks its options, as Node does', async (t) => {
  const page = await open(t, {})
  await t.rejects(
    page.evaluate(() => void globalThis.clientOf({ baseUrl: '', xml: { indnet: 2 } })),
    /unknown setting "xml.indnet"/,
  )
})
