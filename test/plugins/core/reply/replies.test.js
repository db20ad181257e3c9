import { Type } from '@sinclair/typebox'
import Fastify from 'fastify'
import formats from 'fastify-formats'
import t from 'tap'
import { FORM, JSON_TYPE, XML, appWith, get, post, reply, typeOf } from '../../../support/app.js'
import { Note, holding, note, noteXml, returnsNote } from '../../../support/samples.js'

const failing = (statusCode, message) => () => Promise.reject(Object.assign(new Error(message), { statusCode }))
const only = (title) => Type.Object({ Id: Type.Integer() }, { title })

t.test('the contract is found by status, class and default', async (t) => {
  const response = { 200: Note, '2xx': only('Other'), default: only('Last') }
  const app = await appWith({}, (scope) =>
    scope.get('/:code', { schema: { response } }, (request, reply) => reply.code(request.params.code).send(note)),
  )
  const bodies = await Promise.all([200, 201, 418].map(async (code) => (await get(app, `/${code}`, XML)).body))
  t.same(bodies, [noteXml, '<Other><Id>4</Id></Other>', '<Last><Id>4</Id></Last>'])
})

t.test('a content map says what is offered, and by which contract', async (t) => {
  const content = { [JSON_TYPE]: { schema: Note }, 'application/vnd.id+xml': { schema: only('Short') } }
  const app = await appWith({}, (scope) => {
    scope.get('/', { schema: { response: { 200: { content } } } }, async () => note)
    scope.get(
      '/any',
      { schema: { response: { 200: { content: { ...content, '*/*': { schema: only('Any') } } } } } },
      async () => note,
    )
    scope.get('/fails', { schema: { response: { 200: { content } } } }, failing(409, 'no'))
  })
  t.equal((await get(app, '/', 'application/vnd.id+xml')).body, '<Short><Id>4</Id></Short>')
  t.same((await get(app, '/', XML)).json(), note)
  t.equal((await get(app, '/any', XML)).body, '<Any><Id>4</Id></Any>')
  t.same((await get(app, '/any', JSON_TYPE)).json(), note)
  t.equal(typeOf(await get(app, '/fails', 'application/vnd.id+xml')), XML)
})

t.test('HEAD, 204, 304 and redirects have no body', async (t) => {
  const app = await appWith({}, (scope) => {
    scope.get('/', returnsNote, async () => note)
    scope.get('/204', (request, reply) => reply.code(204).send(note))
    scope.get('/304', (request, reply) => reply.code(304).send())
    scope.get('/302', (request, reply) => reply.redirect('/'))
  })
  const head = await app.inject({ method: 'HEAD', url: '/', headers: { accept: XML } })
  t.same([head.body, typeOf(head), Number(head.headers['content-length'])], ['', XML, noteXml.length])
  for (const code of [204, 304, 302]) {
    const response = await get(app, `/${code}`, XML)
    t.same([response.statusCode, response.body, typeOf(response)], [code, '', undefined])
  }
})

t.test('errors have the same members in every format', async (t) => {
  const app = await appWith({ xml: { root: 'r', wrap: 'w' } }, (scope) => scope.get('/', failing(409, 'a<b\0')))
  t.equal(
    (await get(app, '/', XML)).body,
    '<Error><statusCode>409</statusCode><error>Conflict</error><message>a&lt;b\uFFFD</message></Error>',
  )
  t.match((await get(app, '/', FORM)).body, 'Error.statusCode=409&Error.error=Conflict')
  t.match((await get(app, '/none', XML)).body, /^<Error><message>Route GET:\/none not found/)
})

t.test('a thrown error goes through its response schema', async (t) => {
  const schema = {
    response: { '4xx': Type.Object({ message: Type.String({ xml: { attribute: true } }) }, { title: 'Oops' }) },
  }
  const app = await appWith({ problemDetails: true }, (scope) => scope.get('/', { schema }, failing(409, 'no')))
  t.equal((await get(app, '/', XML)).body, '<Oops message="no"></Oops>')
})

t.test('a hook that runs before ours answers in the chosen format', async (t) => {
  const app = Fastify()
  app.addHook('onRequest', async (request, reply) =>
    request.query.send ? reply.code(401).send({ who: '?' }) : failing(401, 'who')(),
  )
  await app.register(formats)
  app.get('/', async () => note)
  t.match((await get(app, '/', XML)).body, /^<Error><statusCode>401/)
  t.equal((await get(app, '/?send=1', XML)).body, '<Error><who>?</who></Error>')
})

t.test('an error handler that passes the error on, or writes its own text', async (t) => {
  const app = await appWith({}, (scope) => {
    scope.get(
      '/on',
      { errorHandler: (error, request, reply) => reply.code(400).send(new Error('other')) },
      failing(409, 'no'),
    )
    scope.get(
      '/text',
      { errorHandler: (error, request, reply) => reply.type(JSON_TYPE).send('{"a":1}') },
      failing(409, 'no'),
    )
  })
  t.match((await get(app, '/on', XML)).body, /^<Error><statusCode>400.*other/)
  t.equal((await get(app, '/text', XML)).body, '{"a":1}')
})

t.test('problemDetails', async (t) => {
  const app = await appWith({ problemDetails: true }, (scope) =>
    scope.post('/', { schema: { body: Note } }, failing(409, 'no')),
  )
  const json = await post(app, '/', JSON_TYPE, {})
  t.equal(typeOf(json), 'application/problem+json')
  t.same(json.json(), {
    type: 'about:blank',
    title: 'Bad Request',
    status: 400,
    detail: "body must have required property 'Id'",
    code: 'FST_ERR_VALIDATION',
  })
  for (const accept of [XML, 'application/problem+xml']) {
    const xml = await post(app, '/', JSON_TYPE, note, accept)
    t.equal(typeOf(xml), 'application/problem+xml')
    t.equal(
      xml.body,
      '<problem xmlns="urn:ietf:rfc:7807"><type>about:blank</type><title>Conflict</title><status>409</status><detail>no</detail></problem>',
    )
  }
  t.match((await get(app, '/none')).json(), { status: 404, title: 'Not Found' })
})

t.test('a value that does not fit is a 500 that names the member', async (t) => {
  for (const type of [XML, FORM]) {
    const missing = await reply(Type.Array(Note), [note, { Id: 1 }], type)
    t.same([missing.statusCode, typeOf(missing)], [500, type])
    t.match(decodeURIComponent(missing.body), /FST_FMT_UNWRITABLE.*reply\/1\/Text.is.required/)
    t.match(
      decodeURIComponent((await reply(holding(Type.Integer()), { v: 1.5 }, type)).body),
      /reply\/v.must.be.an.integer/,
    )
  }
})

t.test('what Fastify converts in JSON is converted in the other formats', async (t) => {
  const schema = Type.Object({
    at: Type.String(),
    n: Type.Integer(),
    s: Type.String(),
    d: Type.Integer({ default: 2 }),
    o: Type.Optional(Type.String()),
  })
  const value = { toJSON: () => ({ at: new Date(0), n: '5', s: 7, o: null }) }
  t.equal(
    (await reply(schema, value, XML)).body,
    '<response><at>1970-01-01T00:00:00.000Z</at><n>5</n><s>7</s><d>2</d></response>',
  )
  t.equal((await reply(schema, value, FORM)).body, 'at=1970-01-01T00%3A00%3A00.000Z&n=5&s=7&d=2')
})

t.test('routes with no schema work in every format', async (t) => {
  const app = await appWith({}, (scope) => scope.post('/', async ({ body }) => body))
  t.same((await post(app, '/', FORM, 'zip=007&a=1&a=2')).json(), { zip: '007', a: ['1', '2'] })
  t.same((await post(app, '/', XML, '<r><zip>007</zip></r>', JSON_TYPE)).json(), { zip: '007' })
  t.equal((await post(app, '/', JSON_TYPE, { a: [1] }, XML)).body, '<response><a><item>1</item></a></response>')
})
