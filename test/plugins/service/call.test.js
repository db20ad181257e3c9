// One call, whatever door it came by.
import rateLimit from '@fastify/rate-limit'
import { Type } from '@sinclair/typebox'
import Fastify from 'fastify'
import service from 'fastify-formats/service'
import rawBody from 'fastify-raw-body'
import t from 'tap'
import { contractOf, serveOne, wrap } from '../../support/soap.js'

const text = Type.String()
const login = {
  method: 'POST',
  url: '/login/:user',
  input: Type.Object({ user: text, password: Type.Optional(text), pin: Type.Optional(Type.Integer()) }),
}
const members = '<user>ann</user><password>sesame</password>'

for (const [name, operation] of [
  ['a web form', login],
  ['none', { input: login.input }],
]) {
  t.test(`with ${name}: no parameter is logged, good or bad`, async (t) => {
    const it = await serveOne(operation, {
      server: {
        rewriteUrl(raw) {
          return (this.log.info(raw.url), raw.url)
        },
      },
    })
    t.equal((await it.call(members)).statusCode, 200)
    t.match((await it.call(`${members}<pin>sesame</pin>`)).body, 'found "sesame"')
    t.match((await it.call('<user>a</user><password>&sesame;</password>')).body, 'sesame')
    t.same(
      it.logs.filter((line) => line.includes('sesame')),
      [],
    )
  })

  t.test(`with ${name}: a call is counted once, and so is a bad message`, async (t) => {
    const it = await serveOne(operation, { before: (app) => app.register(rateLimit, { max: 3 }) })
    const statuses = []
    for (const each of [members, '<', members, members]) statuses.push((await it.call(each)).statusCode)
    t.same(statuses, [200, 500, 200, 429])
  })

  t.test(`with ${name}: hooks get the envelope`, async (t) => {
    let raw
    const it = await serveOne(operation, {
      before: (app) => app.register(rawBody),
      handler: (input, request) => (raw = request.rawBody),
    })
    await it.call(members)
    t.equal(raw, wrap(`<Op xmlns="urn:s">${members}</Op>`))
  })

  t.test(`with ${name}: rewriteUrl has an effect once`, async (t) => {
    const it = await serveOne(operation, { server: { rewriteUrl: ({ url }) => url.replace(/^\/\w+/, '') } })
    t.equal((await it.call(members, { url: '/v1/soap' })).statusCode, 200)
  })
}

t.test('no URL that app code is shown has a parameter of the query', async (t) => {
  const [urls, queries] = [new Set(), []]
  const note = (raw) => void urls.add(`${raw.method} ${raw.url}`).add(`${raw.method} ${raw.originalUrl ?? raw.url}`)
  const deriveConstraint = (raw) => (note(raw), 'any')
  const it = await serveOne(login, {
    server: {
      genReqId: (raw) => (note(raw), 'id'),
      childLoggerFactory: (logger, _bindings, _options, raw) => (note(raw), logger),
    },
    before(app) {
      app.addConstraintStrategy({ name: 'spy', storage: () => new Map(), deriveConstraint })
      app.get('/other', { constraints: { spy: 'any' } }, async () => 'other')
      app.addHook('onRequest', async (request) => void (note(request.raw), queries.push({ ...request.query })))
    },
  })
  t.equal((await it.call(members)).statusCode, 200)
  t.same([...urls], ['POST /soap', 'POST /login/ann'])
  t.same(queries, [{}, { password: 'sesame' }])
})

t.test("a scope's first hook sees the parameters, and the endpoint's query cannot stand for them", async (t) => {
  const seen = []
  const app = Fastify()
  app.addHook(
    'onRequest',
    async ({ method, url, query, params }) => void seen.push([method, url, { ...query, ...params }]),
  )
  await app.register(service, { contract: contractOf({ Op: login }), soap: '/soap', handlers: { Op() {} } })
  const url = '/soap?key=k&p%69n=1&password=other'
  await app.inject({
    method: 'POST',
    url,
    payload: wrap(`<Op xmlns="urn:s">${members}</Op>`),
    headers: { 'content-type': 'text/xml' },
  })
  t.strictSame(seen, [
    ['POST', url, { key: 'k', pin: '1', password: 'other' }],
    ['POST', '/login/ann?key=k', { key: 'k', password: 'sesame', user: 'ann' }],
  ])
})

t.test('an operation with no URL is guarded, and cannot be reached on the web', async (t) => {
  const preHandler = async (request, reply) => (request.body.user === 'root' ? reply.code(403).send() : undefined)
  for (const user of [text, Type.String({ format: 'hostname' })]) {
    const it = await serveOne({ input: Type.Object({ user }) }, { handler: { preHandler, handler() {} } })
    t.same(
      [(await it.call('<user>root</user>')).statusCode, (await it.call(`<user>${'a.'.repeat(75)}a</user>`)).statusCode],
      [403, 200],
    )
    for (const url of ['/soap/S/Op', '/soap/refused'])
      for (const type of ['application/json', 'application/x-soap-call'])
        t.equal(
          (await it.app.inject({ method: 'POST', url, payload: '{"user":"a"}', headers: { 'content-type': type } }))
            .statusCode,
          404,
        )
    t.equal(it.seen.length, 1)
    await t.rejects(it.client({ soap: undefined }).Op({ user: '' }), /has no web form/)
  }
})

t.test('a missing body is not made up', async (t) => {
  for (const ids of [Type.Array(Type.Integer()), Type.Integer(), text]) {
    const it = await serveOne({ method: 'POST', url: '/op', input: Type.Object({ ids }), body: 'ids' })
    t.match((await it.call()).body, 'Op/ids is required')
    t.match((await it.app.inject({ method: 'POST', url: '/op' })).json(), {
      statusCode: 400,
      message: 'body is required',
    })
  }
})

t.test('a method that Node refuses', async (t) => {
  const app = Fastify()
  const of = (method) => ({ method, url: '/op/:n', input: Type.Object({ n: Type.Integer() }), output: text })
  const contract = contractOf({ Test: of('TEST'), Post: of('POST'), Drop: of('DELETE') })
  await app.register(service, {
    contract,
    soap: '/soap',
    handlers: { Test: () => 'test', Post: () => 'post', Drop: () => 'drop' },
  })
  const post = async (override, more) =>
    (
      await app.inject({
        method: 'POST',
        url: '/op/1',
        ...more,
        headers: { 'x-http-method-override': override, ...more?.headers },
      })
    ).body
  t.same([await post('TEST'), await post('DELETE')], ['test', 'post'])
  const soap = (name) => ({
    url: '/soap',
    payload: wrap(`<${name} xmlns="urn:s"><n>1</n></${name}>`),
    headers: { 'content-type': 'text/xml' },
  })
  t.match([await post('TEST', soap('Post')), await post('', soap('Test'))], ['>post<', '>test<'])

  const it = await serveOne(of('TEST'), { handler: () => 'reached' })
  t.equal(await it.client({ soap: undefined }).Op({ n: 1 }), 'reached')
  t.equal((await it.app.inject({ method: 'POST', url: '/op/1' })).statusCode, 404)
})
