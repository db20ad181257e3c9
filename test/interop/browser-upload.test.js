import multipart from '@fastify/multipart'
import { Type } from '@sinclair/typebox'
import Fastify from 'fastify'
import formats from 'fastify-formats'
import { Bytes, DateTime, Decimal } from 'fastify-formats/schemas'
import t from 'tap'
import { openPage, serve } from './tools.js'

const FORM = `<meta charset="utf-8"><form method="post" enctype="multipart/form-data">
  <input name="title" value="Été 007"><input name="taken" type="datetime-local" value="2024-02-29T12:30">
  <input name="price" value="19.90"><input name="shared" type="checkbox" checked><input name="draft" type="checkbox">
  <input name="picture" type="file"><input name="thumbnail" type="file"><input name="more" type="file" multiple>
  <button>Send</button></form>`
const body = Type.Object({
  ...{ title: Type.String(), taken: DateTime(), price: Decimal(), shared: Type.Boolean(), draft: Type.Boolean() },
  ...{ picture: Bytes(), thumbnail: Type.Optional(Bytes()), more: Type.Array(Bytes()) },
})

t.test('a browser uploads a form with files', async (t) => {
  const app = Fastify()
  await app.register(formats)
  await app.register(multipart, { attachFieldsToBody: 'keyValues' })
  let received
  app.get('/', (request, reply) => reply.type('text/html').send(FORM))
  app.post('/', { schema: { body } }, async (request) => ((received = request.body), {}))

  const page = await openPage(t)
  await page.goto(await serve(t, app))
  const everyByte = Uint8Array.from({ length: 256 }, (_, index) => index)
  const fileOf = (bytes) => ({ name: 'été.png', mimeType: 'image/png', buffer: Buffer.from(bytes) })
  await page.locator('[name=picture]').setInputFiles(fileOf(everyByte))
  await page.locator('[name=more]').setInputFiles(fileOf([1]))
  await Promise.all([page.waitForResponse((response) => response.request().method() === 'POST'), page.click('button')])

  t.strictSame(received, {
    ...{ title: 'Été 007', taken: new Date('2024-02-29T12:30Z'), price: '19.90', shared: true, draft: false },
    ...{ picture: everyByte, more: [Uint8Array.of(1)] },
  })
})
