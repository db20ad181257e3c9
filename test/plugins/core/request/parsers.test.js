import { Readable } from 'node:stream'
import formbody from '@fastify/formbody'
import { Type } from '@sinclair/typebox'
import formats from 'fastify-formats'
import { DateTime } from 'fastify-formats/schemas'
import t from 'tap'
import { FORM, JSON_TYPE, XML, appWith, echoing, post, posting, receive, testUnchanged } from '../../../support/app.js'
import { Note, holding, note, noteXml } from '../../../support/samples.js'

const catchAll = (app) =>
  app.addContentTypeParser('*', { parseAs: 'string' }, (request, text, done) =>
    done(null, { text, type: request.headers['content-type'] }),
  )
const echo = (app, options = {}) => app.post('/', options, async (request) => request.body)
const asJson = (text, type) => posting(text, type, { headers: { accept: JSON_TYPE } })
const refused = (code) => (t, response) => t.equal(response.statusCode, code)

for (const [type, text] of [
  ['application/merge-patch+json', '{"a": 1}'],
  [`${XML}; charset=utf-8`, '<a>'],
  [FORM, 'a=%ff'],
]) {
  const [request, raw, plain] = [asJson(text, type), { text, type }, { config: { formats: false } }]
  const inChild = (declare) => (app) => app.register(async (child) => void declare(child))
  for (const [name, app] of Object.entries({
    "a child's own catch-all": { routes: inChild((child) => echo(catchAll(child))) },
    'a catch-all that comes after the route': { routes: inChild((child) => catchAll(echo(child))) },
    "a child's catch-all in place of its parent's": {
      before: catchAll,
      routes: inChild((child) => echo(catchAll(child))),
    },
    "a grandchild's inherited catch-all": { routes: inChild((child) => inChild(echo)(catchAll(child))) },
    'an earlier catch-all, under formats: false,': { before: catchAll, routes: (app) => echo(app, plain) },
    'a later catch-all, under formats: false,': { routes: (app) => echo(catchAll(app), plain) },
    'an earlier pattern': {
      before: (app) =>
        app.addContentTypeParser(/^application\//, { parseAs: 'string' }, (request, text, done) =>
          done(null, { text, type }),
        ),
      routes: echo,
    },
  })) {
    testUnchanged(t, `${name} gets ${type}`, { ...app, request }, raw)
  }
  testUnchanged(t, `formats: false refuses ${type}`, { routes: (app) => echo(app, plain), request }, refused(415))
  testUnchanged(
    t,
    `removeAllContentTypeParsers refuses ${type}`,
    { routes: (app) => (app.removeAllContentTypeParsers(), echo(app)), request },
    refused(415),
  )
}

t.test('a catch-all beside the suite gets only what no format reads', async (t) => {
  const app = await appWith({}, async (root) => {
    echo(catchAll(root), { schema: { body: Note }, attachValidation: true })
    const declare = async (child) => {
      await catchAll(child).register(formats)
      echo(child, { schema: { body: Note } })
    }
    await root.register(declare, { prefix: '/child' })
  })
  for (const url of ['/', '/child'])
    t.same((await app.inject({ ...asJson(noteXml, 'Application/XML'), url })).json(), note)
  t.same((await app.inject(asJson('a,b', 'text/csv'))).json(), { text: 'a,b', type: 'text/csv' })
})

const withoutJson = (app) => (app.removeContentTypeParser(JSON_TYPE), app)
testUnchanged(
  t,
  'without its parser, JSON is refused',
  { routes: (app) => echo(withoutJson(app)), request: posting({}) },
  refused(415),
)
testUnchanged(
  t,
  'without its parser, JSON goes to the catch-all',
  { routes: (app) => echo(catchAll(withoutJson(app))), request: posting({}) },
  { text: '{}', type: JSON_TYPE },
)
testUnchanged(
  t,
  'hasContentTypeParser',
  {
    routes(app) {
      const has = [JSON_TYPE, XML, FORM].map((type) => app.hasContentTypeParser(type))
      app.get('/', async () => has)
    },
  },
  [true, false, false],
)

t.test('media types are read in any letter case', async (t) => {
  for (const [type, body] of [
    ['Application/XML', noteXml],
    ['APPLICATION/Note+XML ; charset=UTF-8', noteXml],
    ['Application/JSON', JSON.stringify(note)],
  ])
    t.same(await receive(Note, type, body), { body: note }, type)
})

t.test('a GET that addHttpMethod gave a body reads every format', async (t) => {
  const app = await appWith({}, (scope) =>
    scope
      .addHttpMethod('SEARCH', { hasBody: true })
      .addHttpMethod('GET', { hasBody: true, overrideExisting: true })
      .get('/', async ({ body }) => ({ body })),
  )
  t.same((await app.inject(posting({ a: 1 }, JSON_TYPE, { method: 'GET' }))).json(), { body: { a: 1 } })
  t.match(await app.inject(posting('<r><a>1</a></r>', XML, { method: 'GET' })), {
    body: '<response><body><a>1</a></body></response>',
    headers: { vary: 'Accept, Content-Type' },
  })
})

t.test('headers that a hook assigns count', async (t) => {
  const app = await appWith({}, (scope) => {
    scope.addHook(
      'onRequest',
      async (request) => void (request.headers = { 'content-type': XML, accept: FORM, at: '1970-01-01' }),
    )
    const schema = { body: Note, headers: Type.Object({ at: DateTime() }) }
    scope.post('/', { schema }, async ({ body, headers }) => ({ ...body, at: headers.at.getTime() }))
  })
  t.equal((await app.inject(posting(noteXml, 'text/plain'))).body, 'Id=4&Text=hi&at=0')
})

t.test("hooks see a form's undeclared fields, which the handler's body does not list", async (t) => {
  const seen = []
  const look = async ({ body }) => void seen.push(body._csrf)
  const body = Type.Object({ at: DateTime({ wireName: 'At' }) }, { title: 'Post' })
  const declare = echoing(body, { preValidation: look, preHandler: look })
  const request = asJson('Post.At=1970-01-01&_csrf=token&at=x&a[b]=1&__proto__=1&toString=2', FORM)
  t.same((await (await appWith({}, declare)).inject(request)).json(), { at: '1970-01-01T00:00:00.000Z' })
  await (await appWith({}, declare, { ajv: { customOptions: { removeAdditional: 'all' } } })).inject(request)
  t.same(seen, ['token', 'token', 'token', undefined])
})

testUnchanged(
  t,
  'with @fastify/formbody, the handler has them too',
  {
    routes: async (app) => echoing(holding(Type.String()))(await app.register(formbody)),
    request: posting('v=a&_csrf=b', FORM),
  },
  { v: 'a', _csrf: 'b' },
)

for (const charset of ['ISO-8859-1', 'us-ascii', 'windows-1251']) {
  testUnchanged(
    t,
    `UTF-8 JSON under ${charset}`,
    { routes: echo, request: posting({ v: 'é€' }, `${JSON_TYPE}; charset=${charset}`) },
    { v: 'é€' },
  )
}

t.test('a charset with longer characters is believed', async (t) =>
  t.same(await receive(undefined, `${JSON_TYPE}; charset=gbk`, Buffer.from('"\xc3\xa9"', 'latin1')), { body: '茅' }),
)

const long = { v: 'é'.repeat(600) }
const inPieces = (app) =>
  app.addHook('preParsing', async () =>
    Readable.from([...Buffer.from(JSON.stringify(long))].map((byte) => Buffer.of(byte))),
  )
const failing = (app) =>
  app.addHook('preParsing', async () =>
    Readable.from(
      (async function* () {
        yield await Promise.reject(new Error('cut'))
      })(),
    ),
  )
const coded = (code) => (t, response) => t.equal(response.json().code, `FST_ERR_CTP_${code}`)
testUnchanged(
  t,
  'a body that comes a byte at a time',
  { routes: (app) => echo(inPieces(app)), request: posting(long) },
  long,
)
testUnchanged(
  t,
  'a body that fails on its way',
  { routes: (app) => echo(failing(app)), request: posting({}) },
  refused(400),
)
testUnchanged(
  t,
  'a body of another length',
  { routes: (app) => echo(inPieces(app)), request: posting({}) },
  coded('INVALID_CONTENT_LENGTH'),
)
testUnchanged(
  t,
  'a body that grows too long',
  { routes: (app) => echo(inPieces(app), { bodyLimit: 99 }), request: posting({}) },
  coded('BODY_TOO_LARGE'),
)
testUnchanged(
  t,
  'a body that is too long',
  { options: { bodyLimit: 99 }, routes: echo, request: posting(long) },
  coded('BODY_TOO_LARGE'),
)

t.test('text/plain is read by the format that lists it, and is text on other routes', async (t) => {
  const schema = { body: { type: 'object', properties: { a: { type: 'string' } } } }
  const app = await appWith({}, async (root) => {
    root.post('/text', async ({ body }) => ({ body }))
    root.post(
      '/json',
      { schema, config: { formats: { json: { mediaTypes: ['text/plain'] } } } },
      async ({ body }) => body,
    )
    await root.register(async (scope) => {
      await scope.register(formats, { xml: { mediaTypes: ['text/plain'] } })
      scope.post('/xml', { schema }, async ({ body }) => body)
    })
  })
  const send = async (url, payload, charset = 'utf-8') =>
    (await post(app, url, `text/plain; charset=${charset}`, payload, 'application/json')).json()
  t.same(await send('/text', '{}'), { body: '{}' })
  t.same(await send('/json', '{"a":"é"}'), { a: 'é' })
  t.same(await send('/xml', Buffer.from('<r><a>é</a></r>', 'latin1'), 'iso-8859-1'), { a: 'é' })
})
