// Echo routes in every format, beside plain Fastify's JSON on the same data: `http.js [rows] [part of a name]`.
import { echoOf, nearestOf, soapOf } from './contenders.js'
import { startServer } from './load.js'
import { median, printTable, ratio } from './measure.js'
import { race } from './race.js'
import { ROWS } from './rows.js'

const [onlyRows, only = ''] = process.argv.slice(2)
const sizes = onlyRows ? [Number(onlyRows)] : ROWS

/** Each group is the peer, and then those that are measured against it. */
const groupsOf = async (rows) => [
  {
    'Plain Fastify, rich data': nearestOf(rows),
    'JSON, rich types': echoOf('suite', 'rich', 'json', rows),
    'XML, rich types': echoOf('suite', 'rich', 'xml', rows),
    'JSON under wcf()': echoOf('wcf', 'rich', 'json', rows),
    'XML under wcf()': echoOf('wcf', 'rich', 'xml', rows),
    SOAP: await soapOf(() => startServer('service', 'rich'), rows),
    BSON: echoOf('bson', 'rich', 'bson', rows),
  },
  {
    'Plain Fastify, plain types': echoOf('plain', 'plain', 'json', rows),
    'The same again (noise), plain types': echoOf('plain', 'plain', 'json', rows),
    'JSON, plain types': echoOf('suite', 'plain', 'json', rows),
    'XML, plain types': echoOf('suite', 'plain', 'xml', rows),
    'XML by the plugin pair, plain types': echoOf('pair', 'plain', 'xml', rows),
  },
]

const table = new Map()
for (const rows of sizes) {
  for (const [peer, ...others] of (await groupsOf(rows)).map(Object.entries)) {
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
  ['Echo route', ...sizes.map((rows) => `${rows} rows`)],
  [...table].map((row) => row.flat()),
)
