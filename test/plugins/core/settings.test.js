import { Type } from '@sinclair/typebox'
import Fastify from 'fastify'
import formats from 'fastify-formats'
import form from 'fastify-formats/form'
import json from 'fastify-formats/json'
import negotiation from 'fastify-formats/negotiation'
import xml from 'fastify-formats/xml'
import t from 'tap'
import { FORM, JSON_TYPE, XML, appWith, get, post, typeOf } from '../../support/app.js'
import { echoesNote, holding, note, noteXml, returnsNote } from '../../support/samples.js'

t.test('the nearer settings override only what they name', async (t) => {
  const app = await appWith({ default: 'xml', xml: { wrap: 'w' } }, async (root) => {
    await root.register(async (child) => {
      await child.register(formats, { xml: { root: 'n' } })
      child.get('/child', returnsNote, async () => note)
      child.get('/route', { ...returnsNote, config: { formats: { xml: { wrap: 'x' } } } }, async () => note)
      await child.register(async (inner) => inner.get('/inner', returnsNote, async () => note))
    })
    await root.register(async (sibling) => sibling.get('/sibling', returnsNote, async () => note))
    root.get('/root', returnsNote, async () => note)
  })
  const starts = { child: '<w><n>', route: '<x><n>', inner: '<w><n>', sibling: '<w><Note>', root: '<w><Note>' }
  for (const [path, start] of Object.entries(starts)) t.equal((await get(app, `/${path}`)).body.split('<Id>')[0], start)
})

t.test('request limits what is read, and a 415 lists it', async (t) => {
  const app = await appWith({ request: ['xml'] }, (scope) => scope.post('/', echoesNote, async ({ body }) => body))
  t.equal((await post(app, '/', XML, noteXml)).statusCode, 200)
  for (const type of [JSON_TYPE, FORM, 'image/png']) {
    t.match(await post(app, '/', type, '{}'), { statusCode: 415, headers: { accept: /^application\/xml, text\/xml$/ } })
  }
})

t.test('formats: false leaves a route to plain Fastify', async (t) => {
  const app = await appWith({}, (scope) =>
    scope.post('/', { ...echoesNote, config: { formats: false } }, async ({ body }) => body),
  )
  const response = await post(app, '/', JSON_TYPE, note, XML)
  t.same([response.json(), response.headers.vary], [note, undefined])
  t.equal((await post(app, '/', XML, noteXml, XML)).json().statusCode, 415)
})

for (const [name, plugin, types] of [
  ['negotiation', negotiation, [JSON_TYPE]],
  ['json', json, [JSON_TYPE]],
  ['xml', xml, [JSON_TYPE, XML]],
  ['form', form, [JSON_TYPE, FORM]],
]) {
  t.test(`${name} stands alone`, async (t) => {
    const app = Fastify()
    await app.register(plugin)
    app.post('/', echoesNote, async ({ body }) => body)
    for (const [type, payload] of [
      [JSON_TYPE, note],
      [XML, noteXml],
      [FORM, 'Id=4&Text=hi'],
    ]) {
      const response = await post(app, '/', type, payload, type)
      t.same([response.statusCode, typeOf(response)], types.includes(type) ? [200, type] : [415, JSON_TYPE])
    }
  })
}

t.test("a format's plugin takes settings and its own options", async (t) => {
  const app = Fastify()
  await app.register(xml, { default: 'xml', root: 'a', xml: { wrap: 'b' } })
  await app.register(form)
  app.get('/', async () => ({}))
  t.equal((await get(app, '/')).body, '<b><a></a></b>')
})

t.test('routes declared before the plugin has loaded are served', async (t) => {
  const app = Fastify()
  app.register(formats)
  app.post('/', echoesNote, async ({ body }) => ({ ...body, secret: 1 }))
  t.equal((await post(app, '/', XML, noteXml)).body, noteXml)
})

t.test('a parent may register the suite after its child', async (t) => {
  const app = Fastify()
  const body = holding(
    Type.Transform(Type.Integer())
      .Decode((n) => n + 1)
      .Encode((n) => n),
  )
  await app.register(async (child) => {
    await child.register(formats, { problemDetails: true })
    child.post('/', { schema: { body } }, async (request) => request.body)
  })
  await app.register(formats)
  t.same((await post(app, '/', JSON_TYPE, { v: 1 })).json(), { v: 2 })
  t.match((await post(app, '/', JSON_TYPE, {})).json(), { status: 400, detail: /required/ })
})

for (const [settings, message] of [
  [{ automatik: true }, /automatik/],
  [{ yaml: {} }, /yaml/],
  [{ default: 'yaml' }, /yaml/],
  [{ response: ['json', 'yaml'] }, /yaml/],
  [{ strict: 'yes' }, /strict.*true or false/],
  [{ limits: { deep: 1 } }, /limits\.deep/],
  [{ limits: { depth: 0 } }, /limits\.depth/],
  [{ xml: { indnet: 2 } }, /xml\.indnet/],
  [{ json: { dates: 'unix' } }, /json\.dates/],
  [{ xml: { mediaTypes: ['text/xml\r\nx: y'] } }, /xml\.mediaTypes/],
]) {
  t.test(`${JSON.stringify(settings)} fails at start-up`, async (t) => {
    await t.rejects(
      appWith(settings, () => {}),
      { code: 'FST_FMT_BAD_SETUP', message },
    )
    const declare = (scope) => scope.get('/here', { config: { formats: settings } }, async () => note)
    await t.rejects(appWith({}, declare), { message: new RegExp(`^GET /here: .*${message.source}`) })
  })
}

for (const [schema, message] of [
  [holding(Type.String({ xml: { atribute: true } })), /xml\.atribute/],
  [holding(Type.Object({}, { xml: { attribute: true } })), /"v" must be a scalar/],
  [Type.Object({ a: Type.String({ wireName: 'b' }), b: Type.String() }), /wire name "b"/],
  [Type.Object({ a: Type.String({ xml: { text: true } }), b: Type.String({ xml: { text: true } }) }), /same place/],
  [holding(Type.Ref('Missing')), /Missing/],
]) {
  t.test(`a bad schema fails at start-up: ${message}`, async (t) => {
    for (const route of [{ body: schema }, { response: { 200: schema } }]) {
      const started = appWith({}, (scope) => scope.post('/here', { schema: route }, async () => ({})))
      await t.rejects(started, { message: new RegExp(`POST:? /here.*${message.source}`) })
    }
  })
}
