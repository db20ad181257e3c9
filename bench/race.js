// Servers against each other over loopback, each in its own process and the load in this one.
import assert from 'node:assert/strict'
import { load, requestBytes } from './load.js'
import { inTurn } from './measure.js'

const STARTS = Number(process.env.STARTS ?? 3)
const ROUNDS = 9
const WARM_UP = 5000

/**
 * Each contender has `start`, which gives its server, a `request`, and a `check` of the reply's bytes. One that is
 * not HTTP has a `load` of its own in place of those.
 * Gives the server's processor time for one request, in microseconds, by round.
 */
export async function race(contenders) {
  const times = Object.fromEntries(Object.keys(contenders).map((name) => [name, []]))
  // Two processes of the same program can differ by several percent, so each is started afresh a few times.
  for (let count = 0; count < STARTS; count++) {
    const running = {}
    for (const [name, { start, request, check, load: ownLoad }] of Object.entries(contenders)) {
      const server = await start()
      check?.(
        Buffer.from(
          await (await fetch(server.url + (request.path ?? ''), { method: 'POST', ...request })).arrayBuffer(),
        ),
      )
      const bytes = request && requestBytes(request)
      // A round ends when its last request does, so large ones go two at a time.
      const connections = bytes?.length > 100_000 ? 2 : 20
      async function run(milliseconds) {
        const before = await server.ask('time')
        const statuses = await (ownLoad?.(server.url, milliseconds, connections) ??
          load(server.url, () => bytes, milliseconds, connections))
        assert.deepEqual(Object.keys(statuses), ['200'])
        return ((await server.ask('time')) - before) / statuses[200]
      }
      running[name] = { server, run }
      // Code that runs once a request is optimized only after thousands of them.
      await run(WARM_UP)
    }
    for (const [name, rounds] of Object.entries(await inTurn(running, ROUNDS, ({ run }) => run(200)))) {
      times[name].push(...rounds)
      running[name].server.stop()
    }
  }
  return times
}
