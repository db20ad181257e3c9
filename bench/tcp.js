// One call that echoes the rich rows, over net.tcp and as SOAP over HTTP. A session is recorded once, and then replayed.
import assert from 'node:assert/strict'
import { execFile, execFileSync } from 'node:child_process'
import { once } from 'node:events'
import { mkdirSync } from 'node:fs'
import { connect, createServer } from 'node:net'
import { promisify } from 'node:util'
import { createClient } from 'fastify-formats/client'
import { RecordReader } from '../build/modules/plugins/soap/framing/reader.js'
import { RECORD, sizedRecord } from '../build/modules/plugins/soap/framing/records.js'
import { soapOf } from './contenders.js'
import { startServer } from './load.js'
import { median, printTable, ratio } from './measure.js'
import { race } from './race.js'
import { DOTNET, Shop, valueOf } from './rows.js'

const PROGRAM = 'build/Shop.exe'
const start = () => startServer('tcp', 'rich')

/** Each makes two calls, and checks their replies. WCF sends numbers and dates in binary, and our client as text. */
const clients = {
  async ours(baseUrl, rows) {
    const [client, order] = [createClient(Shop, { ...DOTNET, baseUrl, soap: '/' }), valueOf('rich', rows)]
    for (let count = 0; count < 2; count++) assert.deepEqual(await client.Echo({ order }), order)
    await client.close()
  },
  mono: (url, rows) => promisify(execFile)('mono', [PROGRAM, `${url}/`, rows]),
}

/** The bytes that open a session and make its first call, those of a later call, and the size of a later reply. */
async function record(client, rows) {
  const server = await start()
  const [sent, answered] = [[], []]
  const proxy = createServer((socket) => {
    const onward = connect(new URL(server.url).port, '127.0.0.1').on('data', (chunk) => answered.push(chunk))
    socket.on('data', (chunk) => sent.push(chunk)).on('error', () => {})
    socket
      .pipe(onward)
      .on('error', () => {})
      .pipe(socket)
  }).listen(0, '127.0.0.1')
  await once(proxy, 'listening')
  await client(`net.tcp://127.0.0.1:${proxy.address().port}`, rows)
  proxy.close()
  server.stop()
  const [call, reply] = [sent, answered].map((chunks) => {
    const [reader, envelopes] = [new RecordReader(2 ** 24), []]
    reader.push(Buffer.concat(chunks))
    for (let each; (each = reader.next());) if (each.type === RECORD.sizedEnvelope) envelopes.push(each.data)
    return envelopes[1]
  })
  const [all, later] = [Buffer.concat(sent), sizedRecord(RECORD.sizedEnvelope, call)]
  return { opening: all.subarray(0, all.lastIndexOf(later)), later, replySize: reply.length }
}

/** As many calls at once as over HTTP: in one session if they `overlap`, and else each in its own. A reply of another size is a fault, and fails the run. */
function loadOf({ opening, later, replySize }, overlap) {
  return async (url, milliseconds, connections) => {
    const end = performance.now() + milliseconds
    let count = 0
    async function converse() {
      const [socket, reader] = [
        connect({ port: new URL(url).port, host: '127.0.0.1', noDelay: true }),
        new RecordReader(2 ** 24),
      ]
      let [replies, inFlight] = [0, overlap ? connections : 1]
      socket.on('data', (chunk) => {
        reader.push(chunk)
        for (let each; (each = reader.next());) {
          if (each.type === RECORD.preambleAck) continue
          if (replies++ > 0) assert.equal(each.data.length, replySize)
          count++
          if (performance.now() < end) socket.write(later)
          else if (--inFlight === 0) socket.destroy()
        }
      })
      socket.write(Buffer.concat([opening, ...Array(inFlight - 1).fill(later)]))
      await once(socket, 'close')
    }
    await Promise.all(Array.from({ length: overlap ? 1 : connections }, converse))
    return { 200: count }
  }
}

mkdirSync('build', { recursive: true })
execFileSync('mcs', [`-out:${PROGRAM}`, '-r:System.Runtime.Serialization', '-r:System.ServiceModel', 'bench/Shop.cs'])

const table = []
for (const rows of process.argv.length > 2 ? process.argv.slice(2).map(Number) : [2, 80]) {
  const [ours, mono] = [await record(clients.ours, rows), await record(clients.mono, rows)]
  const { http, ...overTcp } = await race({
    http: await soapOf(() => startServer('service', 'rich'), rows),
    ours: { start, load: loadOf(ours, true) },
    mono: { start, load: loadOf(mono, true) },
    apart: { start, load: loadOf(mono, false) },
  })
  table.push([`${rows} rows`, median(http).toFixed(0), ...Object.values(overTcp).map((times) => ratio(times, http))])
}
printTable(
  ['Time × that over HTTP', 'HTTP, µs', 'Our client, one session', "Mono's, one session", "Mono's, 20 sessions"],
  table,
)
