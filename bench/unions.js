// The time and memory that a route takes for one 1 MiB body that is hard for its union, under the default limits.
// Each runs in a new process, so nothing is warm. `node bench/unions.js [part of a name]`
import { spawnSync } from 'node:child_process'
import { fileURLToPath } from 'node:url'
import { Type } from '@sinclair/typebox'
import Fastify from 'fastify'
import formats from 'fastify-formats'
import { hardUnions, listOf, unionTypes } from '../test/support/unions.js'
import { printTable } from './measure.js'

async function measure(name, type) {
  const [union, item] = hardUnions[name]
  const app = Fastify()
  await app.register(formats)
  await app.post('/', { schema: { body: Type.Array(union) } }, async () => ({})).ready()
  const { payload } = listOf(item, type, 2 ** 20)
  const [before, start] = [process.memoryUsage().rss, performance.now()]
  const response = await app.inject({
    method: 'POST',
    url: '/',
    payload,
    headers: { 'content-type': type, accept: 'application/json' },
  })
  const [time, memory] = [performance.now() - start, (process.resourceUsage().maxRSS * 1024 - before) / 1e6]
  return `${time.toFixed(0)} ms, ${memory.toFixed(0)} MB, ${response.json().code === 'FST_FMT_TOO_AMBIGUOUS' ? 'limit' : response.statusCode}`
}

const [only = '', type] = process.argv.slice(2)
if (type) console.log(await measure(only, type))
else {
  const run = (name, each) =>
    String(
      spawnSync(process.execPath, [fileURLToPath(import.meta.url), name, each], { timeout: 10_000 }).stdout,
    ).trim() || 'failed'
  const rows = Object.keys(hardUnions)
    .filter((name) => name.includes(only))
    .map((name) => [name, ...unionTypes.map((each) => run(name, each))])
  printTable(['Union', 'JSON', 'XML', 'Form'], rows)
}
