// Echo routes over loopback, each server in its own process and the load in this one.
import assert from 'node:assert/strict'
import { SIZES, orderOf } from './documents.js'
import { load, requestBytes, startServer } from './load.js'
import { inTurn, median, printTable, ratio } from './measure.js'

const STARTS = 3
const ROUNDS = 15

/** Each contender is a server's name, a request, and a check of the reply's text. Gives requests a second by round. */
export async function race(size, contenders) {
  const rates = Object.fromEntries(Object.keys(contenders).map((name) => [name, []]))
  // A round ends when its last request does, so large ones go two at a time.
  const connections = size > SIZES.medium ? 2 : 50
  // Two processes of the same program can differ by several percent, so each is started afresh a few times.
  for (let start = 0; start < STARTS; start++) {
    const running = {}
    for (const [name, [serverName, request, check]] of Object.entries(contenders)) {
      const server = await startServer(serverName, size)
      check(await (await fetch(server.url, { method: 'POST', ...request })).text())
      const bytes = requestBytes(request)
      running[name] = { server, run: (milliseconds) => load(server.url, () => bytes, milliseconds, connections) }
      await running[name].run(1500)
    }
    const results = await inTurn(running, ROUNDS, ({ run }) => run(150))
    for (const [name, rounds] of Object.entries(results)) {
      for (const { statuses } of rounds) assert.deepEqual(Object.keys(statuses), ['200'])
      rates[name].push(...rounds.map(({ rate }) => rate))
      running[name].server.stop()
    }
  }
  return rates
}

const echoOf = (server, type, body) => [
  server,
  { headers: { 'content-type': type, accept: type }, body },
  (text) => assert.equal(text, body),
]

const rows = []
for (const [sizeName, size] of Object.entries(SIZES).filter(([name]) => name.includes(process.argv[2] ?? ''))) {
  const { value, xml } = orderOf('flat', size)
  const { plain, control, json, ours, pair } = await race(size, {
    plain: echoOf('plain', 'application/json', JSON.stringify(value)),
    control: echoOf('plain', 'application/json', JSON.stringify(value)),
    json: echoOf('suite', 'application/json', JSON.stringify(value)),
    ours: echoOf('suite', 'application/xml', xml),
    pair: echoOf('pair', 'application/xml', xml),
  })
  rows.push([
    sizeName,
    median(plain).toFixed(0),
    ratio(control, plain),
    ratio(json, plain),
    ratio(ours, plain),
    ratio(ours, pair),
  ])
}
printTable(
  [
    'Echo route',
    'Plain JSON, requests/s',
    'Plain × plain (noise)',
    'JSON × plain',
    'XML × plain JSON',
    'XML × plugin pair',
  ],
  rows,
)
