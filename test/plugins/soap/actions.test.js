// Actions in HTTP headers, numbers that a URL cannot hold, and faults that depart from their declaration.
import { Type } from '@sinclair/typebox'
import { createClient } from 'fastify-formats/client'
import t from 'tap'
import { V11, V12 } from '../../support/service.js'
import { contractOf, serveOne, wrap } from '../../support/soap.js'

const CALL = '<Op xmlns="urn:s"/>'
const Problem = Type.Object({ Why: Type.String() })

t.test('an action that is not ASCII may be escaped, or UTF-8', async (t) => {
  const { post } = await serveOne({ soap: { action: 'urn:büro' } })
  const statusWith = async (action) => (await post(CALL, { headers: { soapaction: `"${action}"` } })).statusCode
  for (const action of ['urn:b%C3%BCro', 'urn:b%c3%bcro', Buffer.from('urn:büro').toString('latin1'), 'urn:büro'])
    t.equal(await statusWith(action), 200, action)
  t.equal(await statusWith('urn:buro'), 500)
})

t.test('a wrong SOAPAction counts only in SOAP 1.1', async (t) => {
  const { post } = await serveOne({})
  const statusIn = async (version) => (await post(CALL, { version, headers: { soapaction: '"other"' } })).statusCode
  t.same([await statusIn(V11), await statusIn(V12)], [500, 200])
})

t.test('INF and NaN reach the handler from the path, the query and a list', async (t) => {
  const number = Type.Number()
  const input = Type.Object({
    p: number,
    q: number,
    list: Type.Array(number),
    most: Type.Optional(Type.Number({ maximum: 1 })),
  })
  const { post, seen } = await serveOne({ method: 'GET', url: '/op/:p', input })
  const call = (more) => post(`<Op xmlns="urn:s"><p>-INF</p><q>NaN</q><list><item>INF</item></list>${more}</Op>`)
  await call('')
  t.match((await call('<most>INF</most>')).body, 'must be &lt;= 1')
  t.strictSame(seen, [{ p: -Infinity, q: NaN, list: [Infinity] }])
})

t.test("what the app's error handler sends is a declared fault if it fits one", async (t) => {
  const faultOf = async (sent) => {
    const before = (app) => void app.setErrorHandler((error, request, reply) => reply.code(409).send(sent))
    const operation = { faults: { Taken: { status: 409, detail: Problem } } }
    return (await (await serveOne(operation, { before, handler: () => Promise.reject(new Error('x')) })).post(CALL))
      .body
  }
  t.match(await faultOf({ Why: 'ticket 7' }), /<detail>.*ticket 7/)
  t.match(await faultOf({ message: 'no' }), '<faultstring>no</faultstring></s:Fault>')
})

t.test('a fault keeps its code and reason when its detail does not fit', async (t) => {
  const contract = contractOf({ Op: { faults: { Bad: { detail: Type.Object({ n: Type.Integer() }) } } } })
  for (const content of ['', '<n>x</n>']) {
    const body = wrap(
      `<s:Fault><faultcode>s:Client</faultcode><faultstring>sold out</faultstring><detail><Bad xmlns="urn:s">${content}</Bad></detail></s:Fault>`,
    )
    const fetch = async () => new Response(body, { status: 500, headers: { 'content-type': 'text/xml' } })
    const error = await createClient(contract, { baseUrl: 'http://localhost', soap: '/soap', fetch })
      .Op()
      .catch((e) => e)
    t.same([error.code, error.reason, error.fault], ['Client', 'sold out', undefined])
  }
})
