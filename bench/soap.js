// One SOAP operation that echoes the rich rows: here, in npm's soap, and in a WCF ServiceHost on Mono.
import { execFileSync, spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdirSync } from 'node:fs'
import { createServer } from 'node:net'
import { createInterface } from 'node:readline'
import { soapOf } from './contenders.js'
import { startServer } from './load.js'
import { median, printTable, ratio } from './measure.js'
import { race } from './race.js'

const PROGRAM = 'build/Shop.exe'

async function startMono() {
  const probe = createServer().listen(0, '127.0.0.1')
  await once(probe, 'listening')
  const url = `http://127.0.0.1:${probe.address().port}/`
  await once(probe.close(), 'close')
  const child = spawn('mono', [PROGRAM, url], { stdio: ['pipe', 'pipe', 'inherit'] })
  const lines = createInterface(child.stdout)
  await once(lines, 'line')
  const ask = async () => (child.stdin.write('\n'), Number((await once(lines, 'line'))[0]))
  return { url, ask, stop: () => child.stdin.end() }
}

mkdirSync('build', { recursive: true })
execFileSync('mcs', [
  '-optimize',
  `-out:${PROGRAM}`,
  '-r:System.Runtime.Serialization',
  '-r:System.ServiceModel',
  'bench/Shop.cs',
])

const table = []
for (const rows of [2, 80]) {
  const { ours, ...peers } = await race({
    ours: await soapOf(() => startServer('service', 'rich'), rows),
    soap: await soapOf(() => startServer('soap', 'rich'), rows),
    mono: await soapOf(startMono, rows),
  })
  table.push([`${rows} rows`, median(ours).toFixed(0), ...Object.values(peers).map((times) => ratio(times, ours))])
}
printTable(['SOAP', 'Ours, µs', '× soap', '× WCF on Mono'], table)
