// The test settings, and the command that runs the tests: `node tap.config.js [suite] [files…]`.
// A tap test is a program of its own, so each is started as one. tap's runner would load a TypeScript compiler and a
// process tracker into every file, which takes longer than most of the tests do.
import { execFile } from 'node:child_process'
import { readdirSync } from 'node:fs'
import { availableParallelism } from 'node:os'
import { join } from 'node:path'
import { promisify } from 'node:util'

const within = (folder) => (file) => file.startsWith(join('test', folder))
const suites = {
  unit: { includes: (file) => !within('interop')(file), seconds: 120 },
  // The core's tests again, on the oldest Fastify that is supported.
  oldest: { includes: within('plugins/core'), seconds: 120, flags: ['--import', './test/support/oldest-fastify.js'] },
  interop: { includes: within('interop'), seconds: 600 },
}

const [first, ...others] = process.argv.slice(2)
const [suite, named] = first in suites ? [suites[first], others] : [suites.unit, process.argv.slice(2)]
const all = readdirSync('test', { recursive: true })
  .map((file) => join('test', file))
  .filter((file) => file.endsWith('.test.js') && suite.includes(file))
const waiting = named.length > 0 ? named : all
const totals = { passed: 0, failed: 0 }

async function run(file) {
  const started = performance.now()
  const env = { ...process.env, TAP_TIMEOUT: String(suite.seconds) }
  const options = { env, maxBuffer: Infinity, timeout: (suite.seconds + 30) * 1000 }
  const result = await promisify(execFile)(process.execPath, [...(suite.flags ?? []), file], options).catch((e) => e)
  const summary = /^# \{ total: .*$/m.exec(result.stdout)?.[0] ?? ''
  const count = (name) => Number(new RegExp(`${name}: (\\d+)`).exec(summary)?.[1] ?? 0)
  // A file that crashed, or asserted nothing, counts as a failure.
  const failed = count('fail') || Number(result instanceof Error || count('pass') === 0)
  totals.passed += count('pass')
  totals.failed += failed
  if (failed) console.log(result.stdout.replace(/^ *(ok \d|# Subtest|1\.\.\d|$).*\n/gm, ''))
  process.stderr.write(result.stderr)
  console.log(`${failed ? 'FAIL' : 'ok  '} ${file} (${((performance.now() - started) / 1000).toFixed(1)} s)`)
}

await Promise.all(
  Array.from({ length: availableParallelism() }, async () => {
    while (waiting.length > 0) await run(waiting.shift())
  }),
)
console.log(`${totals.passed} passed, ${totals.failed} failed`)
process.exit(totals.failed > 0 || totals.passed === 0 ? 1 : 0)
