// The test settings, and the command that runs the tests: `node tap.config.js [suite] [files…]`.
// Starting Node and loading the libraries takes longer than most test files do. So each core gets one process, which
// runs many files. A test file is also a program of its own: `node test/loading.test.js`.
import { fork } from 'node:child_process'
import { once } from 'node:events'
import { readdirSync } from 'node:fs'
import { availableParallelism } from 'node:os'
import { join } from 'node:path'

const within =
  (...folders) =>
  (file) =>
    folders.some((folder) => file.startsWith(join('test', folder)))
const suites = {
  unit: { includes: (file) => !within('interop')(file), seconds: 120 },
  // The tests of the core and of services again, on the oldest Fastify that is supported.
  oldest: {
    includes: within('plugins/core', 'plugins/service', 'plugins/soap'),
    seconds: 120,
    flags: ['--import', './test/support/oldest-fastify.js'],
  },
  interop: { includes: within('interop'), seconds: 600 },
}

const [first, ...others] = process.argv.slice(2)
const [suite, named] = first in suites ? [suites[first], others] : [suites.unit, process.argv.slice(2)]
const all = readdirSync('test', { recursive: true })
  .map((file) => join('test', file))
  .filter((file) => file.endsWith('.test.js') && suite.includes(file))
const waiting = named.length > 0 ? named : all
const totals = { passed: 0, failed: 0 }

function report(name, { passed, failed }, output, remark = '') {
  totals.passed += passed
  totals.failed += failed
  if (failed) console.log(output.replace(/^ *(ok \d|# Subtest|1\.\.\d|$).*\n/gm, ''))
  console.log(`${failed ? 'FAIL' : 'ok  '} ${name}${remark}`)
}

/** Runs waiting files in one process, until none is left or one fails. A failure may leave the process in any state. */
async function work() {
  const worker = fork('test/support/worker.js', {
    // Fewer garbage collections, and no time spent on optimising PGlite's WebAssembly.
    execArgv: ['--max-semi-space-size=64', '--liftoff-only', ...(suite.flags ?? [])],
    env: { ...process.env, TAP_TIMEOUT: '0' },
    stdio: ['ignore', 'pipe', 'inherit', 'ipc'],
  })
  // tap sends messages of its own.
  worker.on('message', (message) => 'passed' in message && worker.emit('counts', message))
  let output = ''
  worker.stdout.setEncoding('utf8').on('data', (text) => (output += text))
  const ended = Promise.all([once(worker, 'exit'), once(worker.stdout, 'end')]).then(([[code]]) => code)
  const limited = async (result) => {
    const timer = setTimeout(() => worker.kill(), suite.seconds * 1000)
    return result.finally(() => clearTimeout(timer))
  }
  while (waiting.length > 0) {
    const [file, started] = [waiting.shift(), performance.now()]
    worker.send(file)
    const [counts] = await limited(Promise.race([once(worker, 'counts'), ended.then(() => [{ passed: 0 }])]))
    // A file that crashed, or asserted nothing, counts as a failure.
    const failed = counts.failed || Number(counts.passed === 0)
    if (failed) await (worker.kill(), ended)
    report(file, { ...counts, failed }, output, ` (${((performance.now() - started) / 1000).toFixed(1)} s)`)
    if (failed) return
  }
  worker.disconnect()
  if ((await limited(ended)) !== 0) report('the end of a test process', { passed: 0, failed: 1 }, output)
}

await Promise.all(
  Array.from({ length: availableParallelism() }, async () => {
    while (waiting.length > 0) await work()
  }),
)
console.log(`${totals.passed} passed, ${totals.failed} failed`)
process.exit(totals.failed > 0 || totals.passed === 0 ? 1 : 0)
