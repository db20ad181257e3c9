import { once } from 'node:events'
import { createServer } from 'node:http'
import { text } from 'node:stream/consumers'
import { inspect } from 'node:util'
import { Type } from '@sinclair/typebox'
import { createClient } from 'fastify-formats/client'
import t from 'tap'
import { contractOf, wrap } from '../../support/soap.js'

const contract = contractOf({ Op: {} }, { headers: { Key: Type.String() } })
const usernameToken = { username: 'ann', password: 'sesame' }

/** A server that answers `/soap` with `redirect`, if there is one, and keeps the requests to other paths. */
async function serve(t, redirect) {
  const got = []
  const server = createServer(async (request, response) => {
    const body = await text(request)
    if (redirect && request.url === '/soap') return response.writeHead(redirect[0], { location: redirect[1] }).end()
    got.push({ body, headers: request.headers })
    response.writeHead(200, { 'content-type': 'text/xml' }).end(wrap('<OpResponse xmlns="urn:s"/>'))
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  t.teardown(() => server.close().closeAllConnections())
  return { got, baseUrl: `http://127.0.0.1:${server.address().port}` }
}

const call = async (options) => createClient(contract, { soap: '/soap', ...options }).Op()

for (const status of [301, 302, 303, 307, 308]) {
  t.test(`credentials do not follow a ${status} to another origin`, async (t) => {
    const other = await serve(t)
    const { baseUrl } = await serve(t, [status, `${other.baseUrl}/moved`])
    for (const credentials of [{ usernameToken }, { soapHeaders: { Key: 'sesame' } }])
      await t.rejects(call({ baseUrl, ...credentials }), { code: 'FST_FMT_REDIRECT', status })
    t.same(other.got, [])
    await call({ baseUrl })
    t.equal(other.got.length, 1, 'a call without credentials follows it')
  })
}

t.test('credentials follow a redirect within the origin, but not for ever', async (t) => {
  const { baseUrl, got } = await serve(t, [307, '/moved'])
  await call({ baseUrl, usernameToken })
  t.match(got, [{ body: /sesame/ }])
  const loop = await serve(t, [308, '/soap'])
  await t.rejects(call({ baseUrl: loop.baseUrl, usernameToken }), { code: 'FST_FMT_REDIRECT' })
})

t.test('a password in baseUrl is Basic authentication, and is in no envelope', async (t) => {
  const { baseUrl, got } = await serve(t)
  const withUser = baseUrl.replace('//', '//ann:sesame%40ü%@')
  await call({ baseUrl: withUser, addressing: true })
  await call({ baseUrl: new URL(withUser), headers: { authorization: 'Bearer b' } })
  t.same(
    got.map(({ headers }) => headers.authorization),
    [`Basic ${Buffer.from('ann:sesame@ü%').toString('base64')}`, 'Bearer b'],
  )
  t.notMatch(got[0].body, 'sesame')
})

t.test('a password in baseUrl is in no error', async (t) => {
  const server = createServer().on('connection', (socket) => socket.destroy())
  await once(server.listen(0, '127.0.0.1'), 'listening')
  t.teardown(() => server.close())
  const place = `ann:sesame@127.0.0.1:${server.address().port}`
  for (const baseUrl of [`http://${place}`, `net.tcp://${place}`, `http://${place}?q`, `http://${place}x`, place]) {
    const error = await call({ baseUrl }).catch((error) => error)
    t.type(error, Error)
    t.notMatch(inspect(error, { depth: 9 }), 'sesame')
  }
})
