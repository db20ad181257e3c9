// One of 300 operations with a `uriTemplate`, beside the same operation with a `url`.
import { echoOf } from './contenders.js'
import { startServer } from './load.js'
import { median, printTable, ratio } from './measure.js'
import { race } from './race.js'

const { request, check } = echoOf('wcf', 'rich', 'json', 2)
const contender = (kind) => ({
  start: () => startServer('operations', kind),
  request: { ...request, path: '/Shop.svc/orders250/a7?n=3' },
  check,
})
const { url, templates } = await race({ url: contender('urls'), templates: contender('templates') })
printTable(
  ['2 rows as JSON', 'Speed, divided by that under url'],
  [['uriTemplate', `${ratio(url, templates)} (${median(templates).toFixed(0)} µs)`]],
)
