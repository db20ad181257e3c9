import { decode, encode } from '@msgpack/msgpack'
import t from 'tap'
import { JSON_TYPE, XML, get, post, typeOf } from '../support/app.js'

const recipe = async (name) => (await import(`../../build/recipes/${name}.js`)).buildApp()
const ATOM = 'application/atom+xml'

t.test('directory', async (t) => {
  const app = await recipe('directory')
  t.equal((await get(app, '/files')).json().length, 2)
  t.match((await get(app, '/files', XML)).body, /^<ArrayOfFile><File><Name>Q&amp;A/)
  t.match((await get(app, '/files', ATOM)).body, /<feed .*<updated>2024-03-01T09:30:00.000Z.*<entry>/)
  t.match((await get(app, '/files/r%C3%A9sum%C3%A9.pdf', ATOM)).body, /<entry .*20480 bytes/)
  t.match((await get(app, '/', 'application/atomsvc+xml')).body, /<collection href="\/files">/)
  t.equal((await get(app, '/files/none', ATOM)).statusCode, 404)
})

t.test('contact picture', async (t) => {
  const app = await recipe('contact-picture')
  const picture = await get(app, '/contact', 'image/*')
  t.same([picture.headers['content-type'], picture.rawPayload.toString('latin1', 1, 4)], ['image/png', 'PNG'])
  t.equal((await get(app, '/contact')).json().Picture, picture.rawPayload.toString('base64'))
  t.equal(typeOf(await get(app, '/none', 'image/png')), JSON_TYPE)
})

t.test('MessagePack', async (t) => {
  const app = await recipe('messagepack')
  const send = async (value) =>
    decode((await post(app, '/readings', 'application/msgpack', Buffer.from(encode(value)))).rawPayload)
  t.same(await send({ sensor: '007', celsius: 1.5, other: 1 }), { sensor: '007', celsius: 1.5 })
  t.match(await send({ sensor: '007' }), { statusCode: 400, message: /celsius/ })
})

t.test('HTML view', async (t) => {
  const app = await recipe('html-view')
  t.match((await get(app, '/motto', 'text/html,application/xml;q=0.9,*/*;q=0.8')).body, '<h1>Less &#60; more</h1>')
  t.equal(typeOf(await get(app, '/motto', '*/*')), JSON_TYPE)
})

t.test('versions', async (t) => {
  const app = await recipe('versions')
  t.same((await get(app, '/offer')).json(), { price: 9.5 })
  t.same((await get(app, '/offer', 'application/vnd.shop.v2+json')).json(), { cents: 950, currency: 'EUR' })
  t.equal(
    (await get(app, '/offer', 'application/vnd.shop.v2+xml')).body,
    '<Offer><cents>950</cents><currency>EUR</currency></Offer>',
  )
  t.equal((await get(app, '/offer', 'application/vnd.shop.v3+json')).statusCode, 406)
})

t.test('caching', async (t) => {
  const app = await recipe('caching')
  const { etag } = (await get(app, '/currencies', XML)).headers
  const again = (accept) => app.inject({ url: '/currencies', headers: { accept, 'if-none-match': etag } })
  t.match(await again(XML), {
    statusCode: 304,
    body: /^$/,
    headers: { vary: 'Accept', 'cache-control': 'public, max-age=86400' },
  })
  t.equal((await again(JSON_TYPE)).statusCode, 200)
  t.equal((await get(app, '/open-markets')).headers['cache-control'], 'public, max-age=10')
})
