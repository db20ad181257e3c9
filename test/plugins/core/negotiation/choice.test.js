import { execFileSync } from 'node:child_process'
import { Type } from '@sinclair/typebox'
import t from 'tap'
import { FORM, JSON_TYPE, XML, appWith, get, post, reply, typeOf } from '../../../support/app.js'
import { Note, echoesNote, note, noteXml, returnsNote } from '../../../support/samples.js'

const FIREFOX = 'text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8'
const V1 = 'application/vnd.notes+json; version=1'
const V2 = 'application/vnd.notes+json; version=2'

for (const [accept, expected, settings] of [
  [undefined, JSON_TYPE],
  ['nonsense', JSON_TYPE],
  ['text/xml', 'text/xml'],
  ['text/json', 'text/json'],
  ['Application/XML;Charset="utf-8";x="a,b"', XML],
  ['application/xml, application/json', XML],
  ['application/xml;q=0.8, application/json;q=0.9', JSON_TYPE],
  ['application/*;q=0.5, application/xml', XML],
  ['application/*', XML, { default: 'xml' }],
  ['application/*, application/json;q=0', XML],
  ['application/json;q=0', XML],
  ['*/*;q=0', JSON_TYPE],
  ['application/xml;q=0.2, */*', JSON_TYPE],
  ['application/vnd.other+xml', JSON_TYPE],
  ['application/vnd.notes+xml', 'application/vnd.notes+xml', { xml: { mediaTypes: ['application/vnd.notes+xml'] } }],
  [FIREFOX, JSON_TYPE],
  [FIREFOX, XML, { respectBrowserAccept: true }],
  [XML, JSON_TYPE, { automatic: false }],
  [undefined, FORM, { response: ['form', 'xml'] }],
  [undefined, XML, { json: false }],
]) {
  t.test(`Accept ${accept} with ${JSON.stringify(settings)}`, async (t) => {
    t.equal(typeOf(await reply(Note, note, accept, settings)), expected)
  })
}

t.test('a parameter that the offers have tells them apart', async (t) => {
  const response = await reply(Note, note, V2, { json: { mediaTypes: [V1, V2] } })
  t.equal(response.headers['content-type'], `${V2}; charset=utf-8`)
})

t.test("the request's type decides where Accept does not", async (t) => {
  const app = await appWith({}, (scope) => scope.post('/', echoesNote, async ({ body }) => body))
  t.equal(typeOf(await post(app, '/', 'text/xml; charset=utf-8', noteXml)), 'text/xml')
  t.equal(typeOf(await post(app, '/', 'application/vnd.any+xml', noteXml)), XML)
  t.equal(typeOf(await post(app, '/', XML, noteXml, 'application/*')), XML)
  t.equal(typeOf(await post(app, '/', XML, noteXml, 'application/xml;q=0, */*')), JSON_TYPE)
  t.equal(typeOf(await post(app, '/', FORM, 'Id=4&Text=hi')), JSON_TYPE)
})

t.test('the handler comes first, then the query parameter', async (t) => {
  const app = await appWith({ formatParam: 'as' }, (scope) => {
    scope.get('/format', returnsNote, (request, reply) => reply.format('xml').send(note))
    scope.get('/type', returnsNote, (request, reply) => reply.type(request.query.type).send({ ...note, secret: 1 }))
    scope.get('/name', async (request, reply) => reply.format())
    scope.get('/typo', (request, reply) => reply.format('yaml').send(note))
    scope.get('/only', { ...returnsNote, config: { formats: { response: ['json'] } } }, (request, reply) =>
      reply.format('xml').send(note),
    )
  })
  t.equal((await get(app, '/format?as=json', JSON_TYPE)).body, noteXml)
  t.equal((await get(app, '/type?type=application/json&as=xml', XML)).body, JSON.stringify(note))
  t.match(await get(app, '/type?type=application/x.y%2Bxml'), {
    body: noteXml,
    headers: { 'content-type': 'application/x.y+xml; charset=utf-8' },
  })
  t.equal((await get(app, '/name?as=FoRm', XML)).body, 'form')
  t.equal((await get(app, '/name', XML)).body, 'xml')
  t.equal(typeOf(await get(app, '/only')), JSON_TYPE)
  t.match((await get(app, '/typo')).json(), { statusCode: 500, message: /yaml/ })
  t.match((await get(app, '/name?as=yaml')).json(), {
    statusCode: 400,
    code: 'FST_FMT_UNKNOWN_FORMAT',
    message: /as .*"xml".*"yaml"/,
  })
})

t.test('the query parameter passes a schema that forbids others', async (t) => {
  const schema = { querystring: Type.Object({}, { additionalProperties: false }), response: { 200: Note } }
  const ajv = { customOptions: { removeAdditional: false } }
  const app = await appWith({ formatParam: 'format' }, (scope) => scope.get('/', { schema }, async () => note), { ajv })
  t.equal((await get(app, '/?format=xml')).body, noteXml)
})

t.test('strict', async (t) => {
  let calls = 0
  const csv = { 200: { content: { 'text/csv': { schema: Type.String() } } } }
  const app = await appWith({ strict: true }, (scope) => {
    scope.get('/', returnsNote, async () => (calls++, note))
    scope.get('/csv', { schema: { response: csv } }, (request, reply) => reply.type('text/csv').send('a,b'))
  })
  for (const accept of ['image/png', '*/*;q=0']) {
    t.match((await get(app, '/', accept)).json(), {
      statusCode: 406,
      code: 'FST_FMT_NOT_ACCEPTABLE',
      message: /application\/xml/,
    })
  }
  t.equal(calls, 0)
  for (const accept of [undefined, '*/*', FIREFOX]) t.equal((await get(app, '/', accept)).statusCode, 200)
  t.equal((await get(app, '/csv', 'text/csv')).body, 'a,b')
  t.equal((await get(app, '/missing', 'image/png')).statusCode, 404)
})

t.test('Vary names what could have decided', async (t) => {
  const app = await appWith({}, (scope) => {
    scope.route({ method: ['GET', 'POST'], url: '/', ...returnsNote, handler: async () => note })
    scope.get('/fixed', { ...returnsNote, config: { formats: { automatic: false } } }, async () => note)
    scope.get('/chosen', (request, reply) => reply.format('xml').send(note))
    scope.get('/own', (request, reply) => reply.header('vary', request.query.vary).send(note))
    scope.get('/text', async () => 'text')
  })
  const vary = async (url) => (await get(app, url)).headers.vary
  t.equal(await vary('/'), 'Accept')
  t.equal((await post(app, '/', XML, noteXml)).headers.vary, 'Accept, Content-Type')
  t.same(await Promise.all(['/fixed', '/chosen', '/text'].map(vary)), [undefined, undefined, undefined])
  t.same(await Promise.all(['Origin', 'accept', '*'].map((own) => vary(`/own?vary=${own}`))), [
    'Origin, Accept',
    'accept',
    '*',
  ])
})

t.test('a string with a contract is text unless a format is asked for', async (t) => {
  t.match(await reply(Type.String(), 'a<b'), { body: 'a<b', headers: { 'content-type': /^text\/plain/ } })
  t.equal((await reply(Type.String(), 'a<b', 'application/json, text/plain, */*')).body, 'a<b')
  t.equal((await reply(Type.String(), 'a<b', JSON_TYPE)).body, '"a<b"')
  t.equal((await reply(Type.String(), 'a<b', XML)).body, '<response>a&lt;b</response>')
  t.equal((await reply(Type.String(), 'a<b', undefined, { plainText: false })).body, '"a<b"')
  t.equal((await reply(undefined, 'a<b', XML)).body, 'a<b')
})

t.test("handlers can read the client's ranked list", async (t) => {
  const app = await appWith({}, (scope) => scope.get('/', async (request) => request.types().join()))
  t.equal((await get(app, '/', 'text/xml;q=0.1, image/png')).body, 'image/png,text/xml')
})

t.test('what is kept of Accept headers is bounded', async (t) => {
  const program = `
    import { Negotiator } from './build/modules/plugins/core/negotiation/negotiator.js'
    import { DEFAULT_SETTINGS } from './build/modules/plugins/core/settings.js'
    const menu = new Negotiator([{ name: 'json', mediaType: 'application/json' }], DEFAULT_SETTINGS)
    for (let n = 0; n < 150_000; n++) menu.negotiate('a/' + n + 'x'.repeat(200))
    console.log(menu.negotiate('a/b').name)`
  // Keeping them all would take twice this heap.
  const flags = ['--max-old-space-size=24', '--input-type=module', '-e', program]
  t.equal(execFileSync(process.execPath, flags, { env: {}, encoding: 'utf8' }), 'json\n')
})
