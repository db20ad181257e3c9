import { Type } from '@sinclair/typebox'
import { wcf } from 'fastify-formats'
import { createClient } from 'fastify-formats/client'
import { Nullable } from 'fastify-formats/schemas'
import t from 'tap'
import { JSON_TYPE, receive } from '../../support/app.js'
import { V11, V12 } from '../../support/service.js'
import { contractOf, serveOne, wrap } from '../../support/soap.js'

const text = Type.String()
const detail = Type.Object({ Why: text }, { title: 'Problem' })
const dotnet = wcf({ namespace: 'Acme' })
const failing =
  (name, value = { Why: 'x' }) =>
  (input, request, reply, fail) =>
    fail(name, value, 'no')

t.test('a fault names its code, subcode and element', async (t) => {
  const faults = { Busy: { detail, code: 'Receiver', subcode: { name: 'Later', namespace: 'urn:c' }, element: 'Wait' } }
  const it = await serveOne({ faults }, { handler: failing('Busy') })
  t.match(
    (await it.call()).body,
    '<faultcode xmlns:h="urn:c">h:Later</faultcode><faultstring>no</faultstring><detail><Wait xmlns="urn:s">',
  )
  await t.rejects(it.client({ soapVersion: '1.2' }).Op(), {
    code: 'Receiver',
    subcode: 'Later',
    reason: 'no',
    fault: 'Busy',
    detail: { Why: 'x' },
  })
})

t.test('two faults with one detail are told apart', async (t) => {
  for (const fault of ['Gone', 'Taken']) {
    const it = await serveOne({ faults: { Gone: { detail }, Taken: { detail } } }, { handler: failing(fault) })
    for (const soapVersion of ['1.1', '1.2']) await t.rejects(it.client({ soapVersion }).Op(), { fault })
  }
})

t.test('under wcf()', async (t) => {
  const input = Type.Object({ wait: Type.String({ format: 'duration' }), note: Nullable(text) })
  const it = await serveOne(
    { input, faults: { Bad: { detail: Type.Array(text) } } },
    { handler: failing('Bad', ['a']), settings: dotnet },
  )
  t.match(await it.call('<wait>-PT1.5S</wait>', { version: V12 }), {
    statusCode: 500,
    body: /<s:Detail><ArrayOfstring /,
  })
  t.match((await it.call('<wait>soon</wait>')).body, /Op\/wait must match/)
  t.strictSame(it.seen, [{ wait: '-PT1.5S', note: null }])
  t.strictSame(await receive(input, JSON_TYPE, '{"wait":"PT0.1S"}', dotnet), { body: { wait: 'PT0.1S', note: null } })
})

t.test("hideErrors hides a 5xx's message, and no other", async (t) => {
  const handler = () => Promise.reject(new Error('the table secrets is missing'))
  const it = await serveOne({ input: Type.Object({ n: Type.Integer() }) }, { handler, soap: { hideErrors: true } })
  t.match((await it.call('<n>1</n>')).body, /s:Server<.*internal error</)
  t.match((await it.call()).body, /Op\/n is required/)
  t.match(it.logs.join(), 'the table secrets')
})

t.test('a handler that returns nothing despite an output', async (t) => {
  const it = await serveOne({ method: 'GET', url: '/op', output: Nullable(text) })
  for (const reply of [await it.call(), await it.app.inject('/op')])
    t.match(reply, { statusCode: 500, body: /returned nothing/ })
})

t.test("SOAP's own rules", async (t) => {
  const it = await serveOne({})
  const raw = async (payload) =>
    (
      await it.app.inject({
        method: 'POST',
        url: '/soap',
        payload,
        headers: { 'content-type': 'application/soap+xml' },
      })
    ).body
  t.match(await raw(`<s:Letter xmlns:s="${V12}"/>`), 's:VersionMismatch')
  t.match(
    await raw(wrap('', '', V11)),
    new RegExp(`^<s:Envelope xmlns:s="${V11}"><s:Header><u:Upgrade.*s:VersionMismatch`),
  )
  t.match(await raw(wrap('<Op xmlns="urn:s"/>', '<H xmlns="urn:h" s:mustUnderstand="yes"/>', V12)), /s:Sender.*boolean/)
  t.match(await raw(wrap('<Other/>', '<H xmlns="urn:h" s:mustUnderstand="1"/>', V12)), 's:MustUnderstand')
  t.match(await raw(wrap('<Op xmlns="urn:s" s:encodingStyle="urn:e"/>', '', V12)), 's:DataEncodingUnknown')
  t.same(it.seen, [])
})

t.test('the client', async (t) => {
  const answered = (operation, body, options, type = 'text/xml') =>
    createClient(contractOf({ Op: operation }), {
      baseUrl: '',
      soap: '/',
      ...options,
      fetch: async () => new Response(body, { headers: { 'content-type': type } }),
    }).Op()
  const [output, empty] = [Nullable(text), '<OpResponse xmlns="urn:s"/>']
  t.equal(await answered({}, wrap('')), undefined)
  t.equal(await answered({ output }, wrap(empty)), null)
  for (const body of ['', '<OpResponse xmlns="urn:s"><return>a</return></OpResponse>'])
    for (const options of [{}, dotnet])
      await t.rejects(answered({ output }, wrap(body), options), { code: 'FST_FMT_BAD_REPLY' })
  const locked = wrap(empty, '<Lock xmlns="urn:h" s:mustUnderstand="1"/>')
  await t.rejects(answered({}, locked), /Lock must be understood/)
  t.equal(await answered({}, locked, { understands: ['Lock'] }), undefined)
  const fault = wrap('<s:Fault><s:Code><s:Value>s:Sender</s:Value></s:Code></s:Fault>', '', V12)
  await t.rejects(answered({}, fault, {}, 'application/soap+xml; action="urn:a"'), { code: 'Sender', action: 'urn:a' })
})
