// Echo routes in every format, beside plain Fastify's JSON on the same data: `http.js [rows] [part of a name]`.
import { echoOf, nearestOf, soapOf } from './contenders.js'
import { startServer } from './load.js'
import { median, printTable, ratio } from './measure.js'
import { race } from './race.js'
import { ROWS } from './rows.js'

const [onlyRows, only = ''] = process.argv.slice(2)
const sizes = (onlyRows ? [Number(onlyRows)] : ROWS).flatMap((rows) => ['short', 'long'].map((texts) => [rows, texts]))

/** Each group is the peer, and then those that are measured against it. */
const groupsOf = async (rows, texts) => [
  {
    'Plain Fastify, rich data': nearestOf(rows, texts),
    'JSON, rich types': echoOf('suite', 'rich', 'json', rows, texts),
    'XML, rich types': echoOf('suite', 'rich', 'xml', rows, texts),
    'JSON under wcf()': echoOf('wcf', 'rich', 'json', rows, texts),
    'XML under wcf()': echoOf('wcf', 'rich', 'xml', rows, texts),
    SOAP: await soapOf(() => startServer('service', 'rich'), rows, texts),
    BSON: echoOf('bson', 'rich', 'bson', rows, texts),
  },
  {
    'Plain Fastify, plain types': echoOf('plain', 'plain', 'json', rows, texts),
    'The same again (noise), plain types': echoOf('plain', 'plain', 'json', rows, texts),
    'JSON, plain types': echoOf('suite', 'plain', 'json', rows, texts),
    'XML, plain types': echoOf('suite', 'plain', 'xml', rows, texts),
    'XML by the plugin pair, plain types': echoOf('pair', 'plain', 'xml', rows, texts),
  },
]

const table = new Map()
for (const [rows, texts] of sizes) {
  for (const [peer, ...others] of (await groupsOf(rows, texts)).map(Object.entries)) {
    const chosen = others.filter(([name]) => new RegExp(only).test(name))
    const times = chosen.length > 0 ? await race(Object.fromEntries([peer, ...chosen])) : {}
    for (const [name, rounds] of Object.entries(times))
      table.set(name, [
        ...(table.get(name) ?? []),
        `${ratio(times[peer[0]], rounds)} (${median(rounds).toFixed(0)} µs)`,
      ])
  }
}
printTable(
  ['Echo route', ...sizes.map(([rows, texts]) => `${rows} rows, ${texts} texts`)],
  [...table].map((row) => row.flat()),
)
