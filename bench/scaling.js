// How time and memory grow from 1 MB to 10 MB, on documents made to be hard. Each size runs in its own process,
// under a heap cap. `node bench/scaling.js [part of a name]`
import { spawnSync } from 'node:child_process'
import { fileURLToPath } from 'node:url'
import { Type } from '@sinclair/typebox'
import { codec } from 'fastify-formats'
import { formFormat } from 'fastify-formats/form'
import { jsonFormat } from 'fastify-formats/json'
import { Decimal } from 'fastify-formats/schemas'
import { xmlFormat } from 'fastify-formats/xml'
import { median, printTable } from './measure.js'

const HEAP_CAP_MB = 512
const Nothing = Type.Object({})
const Text = Type.Object({ s: Type.String() })
const Lines = Type.Object({ lines: Type.Array(Type.Object({ sku: Type.String(), count: Type.Integer() })) })
const Either = Type.Recursive((Self) =>
  Type.Union(['x', 'y'].map((name) => Type.Object({ v: Type.Optional(Self), [name]: Type.Integer() }))),
)

/** Repeats a piece, which may use its index, up to a size. */
function fill(size, piece) {
  const pieces = []
  for (let length = 0; length < size; length += pieces.at(-1).length) pieces.push(piece(String(1e6 + pieces.length)))
  return pieces.join('')
}

const nest = (depth, wrap, core) => Array.from({ length: depth }).reduce(wrap, core)
const cases = {
  'XML, a list': [
    xmlFormat,
    Lines,
    (size) => `<r><lines>${fill(size, (n) => `<item><sku>s${n}</sku><count>${n}</count></item>`)}</lines></r>`,
  ],
  'XML, written': [
    xmlFormat,
    Lines,
    (size) => ({ lines: Array.from({ length: size / 55 }, (_, n) => ({ sku: `s${1e6 + n}`, count: 1e6 + n })) }),
  ],
  'XML, attributes': [xmlFormat, Nothing, (size) => `<r${fill(size, (n) => ` a${n}="1"`)}/>`],
  'XML, namespace declarations': [
    xmlFormat,
    Nothing,
    (size) => `<r${fill(size / 2, (n) => ` xmlns:p${n}="u${n}"`)}>${fill(size / 2, (n) => `<a xmlns="u${n}"/>`)}</r>`,
  ],
  'XML, attributes in one long namespace': [
    xmlFormat,
    Nothing,
    (size) => `<r xmlns:p="${'u'.repeat(size / 2)}"${fill(size / 2, (n) => ` p:a${n}=""`)}/>`,
  ],
  'XML, references': [xmlFormat, Text, (size) => `<r><s>${fill(size, () => '&amp;&#x20AC;')}</s></r>`],
  'XML, no contract': [xmlFormat, undefined, (size) => `<r>${fill(size, (n) => `<e${n}><a>1</a></e${n}>`)}</r>`],
  'XML, nested unions': [
    xmlFormat,
    Type.Array(Either),
    (size) =>
      `<r>${fill(size, () => `<item>${nest(30, (inner) => `<v>${inner}</v><y>1</y>`, '<y>1</y>')}</item>`)}</r>`,
  ],
  'XML, skipped under nested unions': [
    xmlFormat,
    Either,
    (size) =>
      `<r>${nest(50, (inner) => `<v>${inner}</v><y>1</y>`, `<y>1</y>${fill(size, () => '<other>1</other>')}`)}</r>`,
  ],
  'form, a list': [formFormat, Lines, (size) => fill(size, (n) => `lines[${n}].sku=s${n}&lines[${n}].count=${n}&`)],
  'form, unknown keys': [formFormat, Nothing, (size) => fill(size, (n) => `k${n}&`)],
  'form, deep unknown keys': [formFormat, Nothing, (size) => fill(size, (n) => `k.${n}${'.a'.repeat(50)}=&`)],
  'form, no contract': [formFormat, undefined, (size) => fill(size, (n) => `k${n}=%C3%A9&`)],
  'form, nested by path': [formFormat, Type.Unknown(), (size) => fill(size, (n) => `k${n}.a.b=1&`)],
  'form, nested unions': [
    formFormat,
    Type.Array(Either),
    (size) => fill(size, (n) => Array.from({ length: 20 }, (_, depth) => `${n}${'.v'.repeat(depth)}.y=1&`).join('')),
  ],
  'JSON, exact decimals': [jsonFormat, Type.Array(Decimal()), (size) => `[${fill(size, (n) => `${n}.50,`)}0]`],
}

function measure(name, size) {
  const [format, schema, make] = cases[name]
  const { encode, decode } = codec(format, schema, { limits: { items: 1e7 } })
  const workOn = (input) => {
    const body = typeof input === 'string' && Buffer.from(input)
    return body ? () => decode(body) : () => Buffer.from(encode(input))
  }
  const [warmUp, work] = [make(20_000), make(size)].map(workOn)
  for (let round = 0; round < 20; round++) warmUp()
  globalThis.gc()
  const before = process.memoryUsage().rss
  const times = Array.from({ length: 5 }, () => {
    globalThis.gc()
    const start = performance.now()
    work()
    return performance.now() - start
  })
  return { ms: median(times), mb: Math.max(0, process.resourceUsage().maxRSS * 1024 - before) / 1e6 }
}

const [only = '', size] = process.argv.slice(2)
if (size) console.log(JSON.stringify(measure(only, Number(size))))
else {
  const flags = [`--max-old-space-size=${HEAP_CAP_MB}`, '--expose-gc', fileURLToPath(import.meta.url)]
  const rows = Object.keys(cases)
    .filter((name) => name.includes(only))
    .map((name) => {
      const [small, large] = [1e6, 1e7]
        .map((bytes) => spawnSync(process.execPath, [...flags, name, bytes]))
        .map(({ status, stdout }) => (status === 0 ? JSON.parse(stdout) : undefined))
      if (!small || !large) return ((process.exitCode = 1), [name, ...Array(6).fill('failed')])
      const both = (key) => [small[key].toFixed(0), large[key].toFixed(0), (large[key] / small[key]).toFixed(1)]
      return [name, ...both('ms'), ...both('mb')]
    })
  printTable(['Document', 'ms, 1 MB', 'ms, 10 MB', 'Ratio', 'Peak MB, 1 MB', 'Peak MB, 10 MB', 'Ratio'], rows)
}
