import { setTimeout } from 'node:timers/promises'
import { createClient } from 'fastify-formats/client'
import t from 'tap'
import { Depot, depotApp, dotnet, order } from '../support/depot.js'
import { compile, monoHost, python, run, serve } from './tools.js'

const program = await compile(t, 'Bindings')

const LINES = [
  '0f8fad5b-d9cb-469f-a165-70867728950e|Zoë <✓> 𝄞|null|9007199254740993|2030-01-31T08:00:00.1230000Z|Shipped|-12.50|01:30:00|0.1',
  '2|007|null|0,-1,70000|3001|376060',
  'headers|seen ann|card!',
  'one-way|True',
  'fault|7|there is no order 7',
]

for (const [name, scheme, options] of [
  ['tcp', 'net.tcp', {}],
  ['streamed', 'net.tcp', { tcp: { streamed: true } }],
  ['binary', 'http', { encoding: 'binary' }],
  ['ws', 'http', { addressing: true }],
]) {
  t.test(`WCF's client calls us: ${name}`, async (t) => {
    const { app, tcp, shipped, logs } = await depotApp()
    const http = await serve(t, app)
    const { stdout } = await run('mono', [program, 'client', name, `${scheme === 'http' ? http : tcp}/depot`])
    t.strictSame(stdout.trim().split('\n'), name === 'streamed' ? LINES.slice(0, 2) : LINES)
    t.same(shipped[0].order, order)
    t.strictSame([shipped[0].ip, logs], ['127.0.0.1', []])
  })

  t.test(`our client calls WCF's host: ${name}`, async (t) => {
    const baseUrl = await monoHost(t, (origin) => [program, 'host', name, `${origin}/depot`], scheme)
    const depot = createClient(Depot, { baseUrl, soap: '/depot', timeout: 20_000, ...dotnet, ...options })
    t.same(await depot.Ship({ order }), { ...order, Stage: 'Shipped' })

    let trace
    const onSoapHeaders = ({ Trace }) => (trace = Trace)
    t.equal(await depot.Stamp({ Label: 'card' }, { soapHeaders: { Clerk: 'ann' }, onSoapHeaders }), 'card!')
    t.equal(trace, 'seen ann')

    await depot.Notify({ text: name })
    for (let tries = 0; tries < 100 && (await depot.LastNotice()) === null; tries++) await setTimeout(50)
    t.equal(await depot.LastNotice(), name)
    await t.rejects(depot.Cancel({ number: 7n }), { fault: 'Missing', detail: { Number: 7n } })
    await depot.close()
  })
}

t.test('zeep sends UsernameTokens', async (t) => {
  const password = (user) => (user === 'zoë' ? 'sé<same' : undefined)
  const { app } = await depotApp({ usernameToken: { password } })
  const script = `
import sys, zeep
from zeep.wsse.username import UsernameToken
once = UsernameToken('zo\\u00eb', 's\\u00e9<same', use_digest=True, nonce='once')
for token in [
    UsernameToken('zo\\u00eb', 's\\u00e9<same'), UsernameToken('zo\\u00eb', 's\\u00e9<same', use_digest=True), once, once,
    UsernameToken('zo\\u00eb', 'guess', use_digest=True), UsernameToken('bo', ''), None,
]:
    try:
        print(zeep.Client(sys.argv[1] + '/depot?wsdl', wsse=token).service.Stamp('card').body.StampResult)
    except zeep.exceptions.Fault as fault:
        print(fault.code.split(':')[-1])`
  t.strictSame((await python(script, await serve(t, app))).split('\n'), [
    ...['card!', 'card!', 'card!', 'InvalidSecurity'],
    ...['FailedAuthentication', 'FailedAuthentication', 'InvalidSecurity'],
  ])
})

t.test('zeep reads MTOM, with WS-Addressing and without', async (t) => {
  const { app } = await depotApp({ bindings: [{ encoding: 'mtom' }, { encoding: 'mtom', addressing: true }] })
  const script = `
import datetime, sys, zeep
class Transport(zeep.Transport):
    def post(self, *given):
        reply = super().post(*given)
        print(reply.headers['content-type'].split(';')[0], seal in reply.content, b'RelatesTo' in reply.content)
        return reply
seal = b'\\r\\n--' + bytes(range(256)) * 9 + b'\\n'
client = zeep.Client(sys.argv[1] + '/depot?wsdl', transport=Transport())
order = dict(Key='0f8fad5b-d9cb-469f-a165-70867728950e', Lines={}, Name='a', Note='b', Number=1, Seal=seal, Sizes={},
    Placed=datetime.datetime(2030, 1, 1), Stage='Open', Total=1, Wait=datetime.timedelta(1), Weight=1)
for port in ['DepotSoapMtom', 'DepotSoap12AddressingMtom']:
    print(client.bind('Depot', port).Ship(order).Seal == seal)`
  t.strictSame((await python(script, await serve(t, app))).split('\n'), [
    ...['multipart/related True False', 'True'],
    ...['multipart/related True True', 'True'],
  ])
})
