// Ten million rich rows through `Streamed`, under a heap of 100 MB, beside the reader of whole bodies: `streams.js [rows]`.
import assert from 'node:assert/strict'
import { execFileSync } from 'node:child_process'
import { fileURLToPath } from 'node:url'
import { codec } from 'fastify-formats'
import { csvFormat } from 'fastify-formats/csv'
import { jsonFormat } from 'fastify-formats/json'
import { ndjsonFormat } from 'fastify-formats/ndjson'
import { Streamed, contractOf } from 'fastify-formats/schemas'
import { xmlFormat } from 'fastify-formats/xml'
import { printTable } from './measure.js'
import { schemas, valueOf } from './rows.js'

const FORMATS = { JSON: jsonFormat, NDJSON: ndjsonFormat, XML: xmlFormat, CSV: csvFormat }
const [total = 10_000_000, name] = process.argv.slice(2)
const [BLOCK, CHUNK] = [10_000, 2 ** 16]

/** After every tenth block of the stream, the block is also read as a whole body. So both see the same machine. */
async function measure(format) {
  const { Lines } = schemas.rich.properties
  const whole = codec(format, Lines)
  const text = whole.encode(valueOf('rich', BLOCK).Lines)
  const { open, separator, close } = format.listFrame(contractOf(Lines), {})
  const [body, block] = [text, separator + text.slice(open.length, text.length - close.length)].map((each) =>
    Buffer.from(each),
  )
  const peer = { time: 0, rows: 0 }
  let peak = 0
  async function* chunks() {
    yield Buffer.from(open)
    for (let count = 0; count < total / BLOCK; count++) {
      for (let at = count === 0 ? separator.length : 0; at < block.length; at += CHUNK)
        yield block.subarray(at, at + CHUNK)
      peak = Math.max(peak, process.memoryUsage.rss())
      if (count % 10 !== 9) continue
      const start = performance.now()
      peer.rows += whole.decode(body).length
      peer.time += performance.now() - start
    }
    yield Buffer.from(close)
  }
  let rows = 0
  const start = performance.now()
  for await (const row of codec(format, Streamed(Lines.items)).decode(chunks())) rows += Number(row.Count > 0)
  const time = performance.now() - start - peer.time
  assert.equal(rows, Number(total))
  return [(time / 1000).toFixed(1), (peer.time / peer.rows / (time / rows)).toFixed(2), (peak / 2 ** 20).toFixed(0)]
}

if (name) console.log(JSON.stringify(await measure(FORMATS[name])))
else {
  const inChild = (name) =>
    execFileSync(process.execPath, ['--max-old-space-size=100', fileURLToPath(import.meta.url), total, name])
  printTable(
    [`${total} rows`, 'Seconds', 'Speed × whole bodies', 'Process, MB'],
    Object.keys(FORMATS).map((name) => [name, ...JSON.parse(inChild(name))]),
  )
}
