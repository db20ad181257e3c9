// Echo routes: JSON with and without the suite, and XML beside the usual pair of plugins.
import assert from 'node:assert/strict'
import { SIZES, orderOf } from './documents.js'
import { median, printTable, ratio } from './measure.js'
import { race } from './race.js'

const echoOf = (server, type, body) => [
  server,
  { headers: { 'content-type': type, accept: type }, body },
  (text) => assert.equal(text, body),
]

const rows = []
for (const [sizeName, size] of Object.entries(SIZES).filter(([name]) => name.includes(process.argv[2] ?? ''))) {
  const { value, xml } = orderOf('flat', size)
  const { plain, control, json, ours, pair } = await race(size, {
    plain: echoOf('plain', 'application/json', JSON.stringify(value)),
    control: echoOf('plain', 'application/json', JSON.stringify(value)),
    json: echoOf('suite', 'application/json', JSON.stringify(value)),
    ours: echoOf('suite', 'application/xml', xml),
    pair: echoOf('pair', 'application/xml', xml),
  })
  rows.push([
    sizeName,
    median(plain).toFixed(0),
    ratio(control, plain),
    ratio(json, plain),
    ratio(ours, plain),
    ratio(ours, pair),
  ])
}
printTable(
  [
    'Echo route',
    'Plain JSON, requests/s',
    'Plain × plain (noise)',
    'JSON × plain',
    'XML × plain JSON',
    'XML × plugin pair',
  ],
  rows,
)
