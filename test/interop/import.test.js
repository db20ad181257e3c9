// Imported contracts, judged by programs that know only the original WSDL.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { createServer } from 'node:net'
import { join, resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import Fastify from 'fastify'
import { createClient } from 'fastify-formats/client'
import service from 'fastify-formats/service'
import t from 'tap'
import { invalidAmong, sampleMessages } from '../support/original-schemas.js'
import { callWithZeep } from './import/zeep.js'
import { compile, run, save, serve } from './tools.js'

const load = (folder, file) => import(pathToFileURL(join(folder, file)))

/** Runs the command, and gives the module that it wrote. */
async function imported(t, entry, folder, ...options) {
  const out = join(folder, 'contracts.js')
  const { stderr } = await run(process.execPath, ['dist/plugins/cli.js', 'import', entry, '--out', out, ...options])
  t.equal(stderr, '', 'there are no warnings')
  return load(folder, 'contracts.js')
}

function judge(t, services, { wsdl, types = wsdl }, operations) {
  t.test('xmllint takes its messages', async (t) => {
    const messages = Object.values(services).flatMap((contract) => sampleMessages(contract))
    const folder = t.testdir()
    t.ok(messages.length >= 2 * operations.length)
    t.strictSame(invalidAmong(messages, types, folder), [])
    const spoilt = messages.map(({ name, xml }) => ({ name, xml: xml.replace(/<\/[^<]*$/, '<stray/>$&') }))
    t.not(invalidAmong(spoilt, types, folder).length, 0, 'and refuses wrong ones')
  })
  for (const depth of [0, 4])
    t.test(`zeep calls its server, with optional members to depth ${depth}`, async (t) => {
      const calls = await callWithZeep(services, wsdl, t.testdir(), { depth })
      t.strictSame(
        calls.map(({ operation, error }) => (error ? `${operation}: ${error}` : operation)),
        operations,
      )
    })
}

/** Starts Mono's ServiceHost, and gives its address. */
async function host(t, program) {
  const probe = createServer().listen(0, '127.0.0.1')
  await once(probe, 'listening')
  const url = `http://127.0.0.1:${probe.address().port}/Orders.svc`
  await once(probe.close(), 'close')
  const child = spawn('mono', [program, 'host', url], { stdio: ['pipe', 'pipe', 'inherit'] })
  t.teardown(() => child.kill('SIGKILL'))
  await once(child.stdout, 'data')
  return url
}

/** Saves a host's documents as files. Mono imports XML Schema itself from an address that gives HTML, so that is left out. */
async function saveMetadata(url, folder) {
  const queries = new Set(['wsdl'])
  for (const query of queries) {
    const text = (await (await fetch(`${url}?${query}`)).text())
      .replace(/<xsd:import schemaLocation="[^"]*\?xsd="[^>]*>/, '')
      .replace(/"http:[^"]*\?(\w+=\w+)"/g, (_, linked) => (queries.add(linked), `"${linked}.xml"`))
    save(folder, { [`${query}.xml`]: text })
  }
}

t.test('a WSDL with rich schemas', async (t) => {
  const wsdl = resolve('test/interop/import/parcels.wsdl')
  const { services } = await imported(t, wsdl, t.testdir())
  judge(t, services, { wsdl }, ['Send', 'Track', 'Price', 'Cancel', 'Nearest'])
})

// The steps of docs/moving/wcf.md.
t.test('a WCF service is moved', async (t) => {
  const program = await compile(t, 'Moved')
  const folder = t.testdirName
  const url = await host(t, program)
  const { services, endpoints } = await imported(t, `${url}?wsdl`, folder, '--handlers', join(folder, 'handlers.js'))
  await saveMetadata(url, folder)
  // The schemas are in the WSDL that the entry imports.
  judge(t, services, { wsdl: join(folder, 'wsdl.xml'), types: join(folder, 'wsdl=wsdl0.xml') }, [
    'Ship',
    'Count',
    'Cancel',
  ])

  t.test('our client calls the old service', async (t) => {
    const old = createClient(services.IOrders, { ...endpoints.BasicHttpBinding_IOrders, timeout: 10_000 })
    const order = {
      Key: '0f8fad5b-d9cb-469f-a165-70867728950e',
      Lines: [{ Count: 2, Sku: '007' }, null],
      Note: null,
      Number: 9007199254740993n,
      Placed: '2030-01-31T08:00:00.1234567Z',
      Seal: Buffer.from([1, 255]),
      Status: 'Open',
      Total: '12.50',
    }
    t.same(await old.Ship({ order }), { ...order, Status: 'Shipped' })
    t.equal(await old.Count({ skus: ['a', 'b'] }), 2)
    await t.rejects(old.Cancel({ number: 7n }), { message: 'there is no order 7' })
  })

  t.test('the unchanged client calls the new service', async (t) => {
    const { iOrdersHandlers: stubs } = await load(folder, 'handlers.js')
    t.strictSame(Object.keys(stubs), ['Ship', 'Count', 'Cancel'])
    const handlers = {
      Ship: async ({ order }) => ({ ...order, Status: 'Shipped' }),
      Count: async ({ skus }) => skus?.length ?? 0,
      async Cancel({ number }) {
        throw Object.assign(new Error(`there is no order ${number}`), { statusCode: 404 })
      },
    }
    const app = Fastify().register(service, { contract: services.IOrders, handlers, soap: '/Orders.svc' })
    const call = async (address) => (await run('mono', [program, 'client', address])).stdout.trim().split('\n')
    const ours = await call(`${await serve(t, app)}/Orders.svc`)
    t.strictSame(ours, [
      '9007199254740993|0f8fad5b-d9cb-469f-a165-70867728950e|12.50|2030-01-31T08:00:00.1234567Z',
      'Shipped|null|01-FF',
      '2 of 007|null',
      '2|0',
      'there is no order 7',
    ])
    t.strictSame(ours, await call(url))
  })
})
