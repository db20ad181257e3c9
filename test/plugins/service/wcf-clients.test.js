// What an unchanged WCF client needs of a SOAP endpoint, beside its binding.
import { Type } from '@sinclair/typebox'
import fc from 'fast-check'
import { codec, wcf } from 'fastify-formats'
import service from 'fastify-formats/service'
import { xmlFormat } from 'fastify-formats/xml'
import t from 'tap'
import { appWith } from '../../support/app.js'
import { V12 } from '../../support/service.js'
import { addressed, contractOf, serveOne, wrap } from '../../support/soap.js'

const Echo = { input: Type.Object({ v: Type.String() }), output: Type.String() }
const handler = ({ v }) => v

t.test('under wcf(), any control character goes there and back in every encoding', async (t) => {
  const { app, client, tcpClient, call } = await serveOne(Echo, { handler, settings: wcf(), tcp: {} })
  const clients = [
    client(),
    client({ encoding: 'mtom' }),
    client({ encoding: 'binary' }),
    tcpClient({ xml: wcf().xml }),
  ]
  t.teardown(() => app.close())
  const unit = fc
    .oneof(fc.nat(0x40), fc.constantFrom(0xfffe, 0xffff, 0x1d11e))
    .map((code) => String.fromCodePoint(code))
  const plain = codec(
    xmlFormat,
    Type.Object({ v: Type.String(), cdata: Type.String({ xml: { cdata: true } }) }),
    wcf().xml,
  )
  const property = fc.asyncProperty(fc.string({ unit }), async (v) => {
    const echoes = await Promise.all(clients.map((each) => each.Op({ v })))
    return [...echoes, ...Object.values(plain.decode(plain.encode({ v, cdata: v })))].every((each) => each === v)
  })
  await t.resolves(fc.assert(property, { seed: 1, numRuns: 60 }))
  t.match((await call('<v>a&#27;&#x0;</v>')).body, '>a&#x1B;&#x0;<')
  for (const text of ['\x1B', '&#xD800;', '&#x110000;']) t.match((await call(`<v>${text}</v>`)).body, /not well-formed/)
  t.match((await (await serveOne(Echo, { handler })).call('<v>&#x1B;</v>')).body, /forbids/, 'not without wcf()')
})

t.test("under wcf(), the endpoint's path is found in any spelling, and hooks see one spelling", async (t) => {
  const urls = []
  const register = (settings, prefix) =>
    appWith(settings, async (app) => {
      app.addHook('onRequest', async ({ url }) => void urls.push(url))
      app.post('/API/desk.svc', async () => 'own')
      await app.register(service, {
        contract: contractOf({ Op: Echo }),
        handlers: { Op: handler },
        soap: '/Desk.svc',
        prefix,
      })
    })
  const post = (app, url) =>
    app.inject({
      method: 'POST',
      url,
      headers: { 'content-type': 'text/xml' },
      payload: wrap('<Op xmlns="urn:s"><v>a</v></Op>', addressed({ To: `http://h${url}` })),
    })
  const app = await register(wcf(), '/Api')
  for (const url of ['/Api/Desk.svc', '/api/DESK.SVC', '/aPI/desk.svc/', '/api/%44esk.svc']) {
    t.match((await post(app, url)).body, /OpResult>a</, url)
    t.strictSame(urls.splice(0), ['/Api/Desk.svc', '/Api/Desk.svc/S/Op'])
  }
  t.match((await app.inject('/api/desk.svc?WSDL')).body, 'location="http://localhost:80/Api/Desk.svc"')
  t.match((await app.inject({ method: 'POST', url: '/API/desk.svc' })).body, /own/)
  t.match((await post(await register(wcf(), '/:tenant'), '/Acme/desk.SVC')).body, /OpResult>a</)
  t.equal(urls.at(-1), '/Acme/Desk.svc/S/Op')
  t.equal((await post(await register({}, '/Api'), '/api/desk.svc')).statusCode, 404)
})

t.test('an MTOM message that cannot be read gets the fault that it would get as text', async (t) => {
  const { app, post } = await serveOne(Echo, { handler })
  for (const header of ['', addressed({})]) {
    for (const content of [
      '&none;',
      '<a>',
      '<Include xmlns="http://www.w3.org/2004/08/xop/include" href="cid:none"/>',
    ]) {
      const body = `<Op xmlns="urn:s"><v>${content}</v></Op>`
      const mtom = await app.inject({
        method: 'POST',
        url: '/soap',
        headers: {
          'content-type':
            'multipart/related; type="application/xop+xml"; boundary=b; start-info="application/soap+xml"',
        },
        payload: `--b\r\nContent-Type: application/xop+xml;type="application/soap+xml"\r\n\r\n${wrap(body, header, V12)}\r\n--b--\r\n`,
      })
      for (const reply of [mtom, await post(body, { header, version: V12 })])
        t.strictSame([reply.statusCode, reply.body.includes('RelatesTo')], header ? [500, true] : [400, false])
    }
  }
})

t.test('every fault but a security fault has a Timestamp, if the request had one', async (t) => {
  const WSS = 'http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-wssecurity-'
  const security = (password) =>
    `<Security xmlns="${WSS}secext-1.0.xsd"><Timestamp xmlns="${WSS}utility-1.0.xsd"/><UsernameToken><Username>ann</Username><Password>${password}</Password></UsernameToken></Security>`
  const { post } = await serveOne(
    { input: Type.Object({ n: Type.Integer({ minimum: 1 }) }) },
    { soap: { usernameToken: { password: () => 'sesame' } } },
  )
  for (const body of [
    '<Op xmlns="urn:s"><n>x</n></Op>',
    '<Op xmlns="urn:s"><n>0</n></Op>',
    '<Op xmlns="urn:s"><n></Op>',
    '<None/>',
  ])
    t.match((await post(body, { header: security('sesame') })).body, /Timestamp.*faultstring/)
  const denied = (await post('<Op xmlns="urn:s"><n>1</n></Op>', { header: security('wrong') })).body
  t.strictSame([/FailedAuthentication/.test(denied), /Timestamp/.test(denied)], [true, false])
})
