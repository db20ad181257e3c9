// Addressing, encodings and tokens, through the endpoint and our client.
import { Type } from '@sinclair/typebox'
import { Bytes, Nullable, RawXml } from 'fastify-formats/schemas'
import t from 'tap'
import { selfSigned } from '../../support/certificate.js'
import { V11, V12 } from '../../support/service.js'
import { WSA, addressed, serveOne } from '../../support/soap.js'

const Op = { input: Type.Object({ n: Type.Integer() }), output: Type.Integer() }
const N = '<n>1</n>'
const reference = (address, more = '') => `<a:Address>${address}</a:Address>${more}`

t.test('a reply relates to its request', async (t) => {
  const { call } = await serveOne(Op, { handler: (_input, request) => request.soap.headers.MessageID.length })
  const parameters = '<a:ReferenceParameters><k:Key xmlns:k="urn:k">7</k:Key></a:ReferenceParameters>'
  const header = addressed({
    MessageID: 'urn:a&amp;b',
    To: 'https://proxy:9/SOAP/',
    ReplyTo: reference(`${WSA}/anonymous`, parameters),
  })
  for (const version of [V11, V12]) {
    const { body } = await call(N, { header, version })
    t.match(body, '>urn:s/S/OpResponse</a:Action><a:RelatesTo>urn:a&amp;b</a:RelatesTo>')
    t.match(body, /<k:Key xmlns:a="[^"]*addressing" a:IsReferenceParameter="true" xmlns:k="urn:k">7<.*<OpResult>7</)
  }
})

for (const [subcode, header, headers, headers11] of [
  ['MessageAddressingHeaderRequired', addressed({ Action: null })],
  ['ActionNotSupported', addressed({ Action: 'urn:other' })],
  ['DestinationUnreachable', addressed({ To: 'http://localhost/other' })],
  ['InvalidCardinality', addressed() + addressed({ MessageID: null })],
  [
    'ActionMismatch',
    addressed(),
    { 'content-type': 'application/soap+xml; action="urn:other"' },
    { soapaction: '"urn:other"' },
  ],
  ['OnlyAnonymousAddressSupported', addressed({ ReplyTo: reference('http://127.0.0.1:1/') })],
  ['OnlyAnonymousAddressSupported', addressed({ FaultTo: reference('http://127.0.0.1:1/') })],
  ['MissingAddressInEPR', addressed({ ReplyTo: '' })],
]) {
  t.test(`the fault ${subcode}`, async (t) => {
    const { call, seen } = await serveOne(Op)
    const { statusCode, body } = await call(N, { header, headers, version: V12 })
    t.equal(statusCode, 500)
    t.match(body, `>${WSA}/fault</a:Action><a:RelatesTo>urn:m:1<`)
    t.match(body, new RegExp(`xmlns:h="${WSA}">h:${subcode}<.*<s:Detail><a:Problem`))
    t.match(
      (await call(N, { header, headers: headers11 })).body,
      /<a:FaultDetail><a:Problem.*<\/faultstring><\/s:Fault>/,
    )
    t.strictSame(seen, [])
  })
}

t.test('what addressing leaves open', async (t) => {
  const { call, seen } = await serveOne(Op, { handler: () => 2, soap: { address: 'https://public/orders.svc' } })
  t.match((await call(N, { header: addressed({ MessageID: null, To: 'http://x/orders.svc' }) })).body, '<OpResult>2<')
  t.match(await call(N, { header: addressed({ ReplyTo: reference(`${WSA}/none`) }) }), { statusCode: 202, body: /^$/ })
  t.notMatch((await call(N, { header: `<To xmlns="${WSA}">urn:anything</To>` })).body, /Action|Fault/)
  t.match((await call('<n>x</n>', { header: addressed() })).body, `>${WSA}/soap/fault</a:Action>`)
  t.equal(seen.length, 3)
})

const File = Type.Object({ name: Type.String(), data: Bytes(), none: Nullable(Bytes()), more: RawXml() })
const Echo = {
  input: Type.Object({ file: File }),
  output: File,
  faults: { Empty: { detail: Type.Object({ size: Type.Integer() }) } },
}
const echo = ({ file }, _request, _reply, fail) =>
  file.data.length > 0 ? file : fail('Empty', { size: 0 }, 'no <data>')
const file = {
  name: 'Zoë\r\n<&>',
  data: Buffer.from(Array.from({ length: 3000 }, (_, at) => at % 251)),
  none: null,
  more: '<p xmlns="urn:p" a="1">x</p>',
}
const { key, cert } = selfSigned()
const usernameToken = { password: (user) => (user === 'ann' ? 'top secret' : undefined) }

for (const [name, overTcp, options, tcp] of [
  ['addressing', false, { addressing: true }],
  ['addressing in 1.1', false, { addressing: true, soapVersion: '1.1' }],
  ['MTOM', false, { encoding: 'mtom' }],
  ['MTOM in 1.2', false, { encoding: 'mtom', soapVersion: '1.2' }],
  ['MTOM with addressing', false, { encoding: 'mtom', addressing: true }],
  ['binary XML', false, { encoding: 'binary' }],
  ['binary XML without addressing', false, { encoding: 'binary', addressing: false }],
  ['net.tcp', true, {}],
  ['net.tcp as text', true, { encoding: 'text' }],
  ['net.tcp, streamed', true, { tcp: { streamed: true } }],
  ['net.tcp with TLS', true, { tcp: { tls: { ca: cert } } }, { tls: { key, cert } }],
]) {
  t.test(name, async (t) => {
    const users = []
    const handler = (input, request, ...rest) => (users.push(request.soap.user), echo(input, request, ...rest))
    const served = await serveOne(Echo, { handler, soap: { usernameToken }, tcp: tcp ?? {} })
    t.teardown(() => served.app.close())
    const clientAs = (token) => served[overTcp ? 'tcpClient' : 'client']({ ...options, usernameToken: token })
    for (const digest of [false, true]) {
      const client = clientAs({ username: 'ann', password: 'top secret', digest })
      const back = await client.Op({ file })
      t.strictSame({ ...back, data: Buffer.from(back.data) }, file)
      await t.rejects(client.Op({ file: { ...file, data: Buffer.alloc(0) } }), {
        fault: 'Empty',
        detail: { size: 0 },
        reason: 'no <data>',
      })
      await client.close()
    }
    if (/MTOM|binary/.test(name)) t.ok(Buffer.from(served.sent[0]).includes(file.data), 'bytes travel as they are')
    for (const [token, code] of [
      [{ username: 'ann', password: 'top guess' }, 'FailedAuthentication'],
      [undefined, 'InvalidSecurity'],
    ]) {
      const error = await clientAs(token)
        .Op({ file })
        .catch((thrown) => thrown)
      t.equal(error.subcode ?? error.code, code)
    }
    t.strictSame(users, ['ann', 'ann', 'ann', 'ann'])
    t.notMatch(served.logs.join(), /top (secret|guess)/)
  })
}

t.test('a token guards no web route, and the log says so', async (t) => {
  const { app, logs } = await serveOne(
    { ...Op, method: 'GET', url: '/op' },
    { handler: () => 2, soap: { usernameToken } },
  )
  t.equal((await app.inject('/op?n=1')).statusCode, 200)
  t.match(logs.join(), 'S: soap.usernameToken does not guard the web routes of Op')
})

t.test('a password with bytes that are not valid stays out of the log', async (t) => {
  const { app, logs } = await serveOne(Op, { soap: { usernameToken } })
  const payload = Buffer.from('<Password>top secr\xE9t</Password>', 'latin1')
  await app.inject({ method: 'POST', url: '/soap', headers: { 'content-type': 'text/xml; charset=utf-8' }, payload })
  t.match(logs.join(), 'not valid')
  t.notMatch(logs.join(), 'secr')
})

t.test('bindings narrow what is taken', async (t) => {
  const { client, call, seen } = await serveOne(Op, {
    handler: () => 2,
    soap: { bindings: [{ addressing: true }, { encoding: 'mtom' }] },
  })
  t.equal(await client({ addressing: true }).Op({ n: 1 }), 2)
  t.equal(await client({ encoding: 'mtom' }).Op({ n: 1 }), 2)
  await t.rejects(client({ soapVersion: '1.2' }).Op({ n: 1 }), { subcode: 'MessageAddressingHeaderRequired' })
  await t.rejects(client({ encoding: 'mtom', soapVersion: '1.2' }).Op({ n: 1 }), { code: 'VersionMismatch' })
  await t.rejects(client({ encoding: 'mtom', addressing: true, soapVersion: '1.1' }).Op({ n: 1 }), {
    code: 'MustUnderstand',
  })
  await t.rejects(client({ encoding: 'binary' }).Op({ n: 1 }), { status: 415 })
  t.match(await call(N), { statusCode: 200, headers: { 'content-type': /^multipart\/related/ } }, 'text gets MTOM')
  t.equal(seen.length, 3)
  const only12 = await serveOne(Op, { soap: { bindings: [{ addressing: true }] } })
  t.match(await only12.call(N), { statusCode: 415, headers: { accept: 'application/soap+xml, application/xml' } })
})

t.test('a message that cannot be unpacked gets a fault in kind', async (t) => {
  const { app } = await serveOne(Op)
  for (const [type, reason] of [
    ['application/soap+msbin1', /not valid binary XML/],
    ['multipart/related; boundary=b', /MIME|boundary/],
  ]) {
    const reply = await app.inject({ method: 'POST', url: '/soap', headers: { 'content-type': type }, payload: 'x' })
    t.match([reply.statusCode, reply.headers['content-type'], reply.body], [500, type.split(';')[0], reason])
  }
})

t.test('settings that cannot work fail at start-up', async (t) => {
  for (const [soap, message] of [
    [{ bindings: [] }, /one object or more/],
    [{ bindings: [{ encoding: 'json' }] }, /"soap.bindings.encoding" must be "text" or/],
    [{ bindings: [{}, {}] }, /two bindings are called Soap/],
    [{ usernameToken: {} }, /password/],
  ])
    await t.rejects(serveOne(Op, { soap }), message)
  const { client } = await serveOne(Op)
  for (const [options, message] of [
    [{ tcp: {} }, /needs a baseUrl that starts with net.tcp/],
    [{ baseUrl: 'net.tcp://127.0.0.1', soap: undefined }, /"soap" is needed/],
    [{ baseUrl: 'net.tcp://127.0.0.1', encoding: 'mtom' }, /binary XML or text/],
    [{ usernameToken: { username: 'ann' } }, /"usernameToken.password" must be a string/],
  ])
    t.throws(() => client(options), message)
})
