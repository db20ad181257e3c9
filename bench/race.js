// Servers against each other over loopback, each in its own process and the load in this one.
import assert from 'node:assert/strict'
import { SIZES } from './documents.js'
import { load, requestBytes, startServer } from './load.js'
import { inTurn } from './measure.js'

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
