// A minute of mixed good and bad requests, with the server's memory after a collection every ten seconds.
import assert from 'node:assert/strict'
import qs from 'qs'
import { echoOf } from './contenders.js'
import { load, requestBytes, startServer } from './load.js'
import { printTable } from './measure.js'
import { valueOf } from './rows.js'

const [xml, json] = ['xml', 'json'].map((name) => String(echoOf('suite', 'rich', name, 20).request.body))
const form = qs.stringify(valueOf('rich', 20))
const FORM = 'application/x-www-form-urlencoded'
const kinds = [
  () => ['application/xml', xml],
  () => ['application/json', json],
  () => [FORM, form],
  (n) => [`application/vnd.n${n}+xml; x=${n}`, xml.replace('<Id>', `<e${n} xmlns:p${n}="urn:${n}"/><Id>`)],
  (n) => ['application/xml', xml.slice(0, n % xml.length)],
  (n) => ['application/xml', xml.replace('<Id>', `<Id>x${n}`)],
  (n) => [`application/json; charset=x${n}`, json],
  (n) => [FORM, `${'a.'.repeat(100)}${n}=1`],
]

let count = 0
function nextRequest() {
  const [type, body] = kinds[++count % kinds.length](count)
  // No two requests have the same Accept header.
  return requestBytes({
    headers: { 'content-type': type, accept: `x/n${count}, application/${count % 3 ? 'xml' : 'json'};q=0.5` },
    body,
  })
}

const server = await startServer('suite', 'rich')
const rows = []
for (let seconds = 10; seconds <= 60; seconds += 10) {
  const statuses = await load(server.url, nextRequest, 10_000)
  assert.deepEqual(Object.keys(statuses), ['200', '400', '415'])
  const { heapUsed, rss } = await server.ask('memory')
  rows.push([seconds, count, (heapUsed / 1e6).toFixed(1), (rss / 1e6).toFixed(0)])
}
server.stop()
printTable(['Seconds', 'Requests', 'Heap, MB', 'Resident, MB'], rows)
