import { Type } from '@sinclair/typebox'
import Fastify from 'fastify'
import help from 'fastify-formats/help'
import { defineService } from 'fastify-formats/schemas'
import service from 'fastify-formats/service'
import t from 'tap'
import { XML, get, post } from '../../support/app.js'
import { noteXml } from '../../support/samples.js'
import { Notes, V11, V12, call, handlers, notesApp } from '../../support/service.js'

t.test('operations are negotiated web routes', async (t) => {
  const app = await notesApp({ before: (scope) => scope.register(help) })
  t.equal((await get(app, '/notes/4', XML)).body, '<Note><Id>4</Id><Text>web</Text></Note>')
  t.match(await post(app, '/notes', XML, noteXml), { statusCode: 201, body: '<response>hi</response>' })
  t.match(await app.inject({ method: 'DELETE', url: '/notes/1' }), { statusCode: 204, body: /^$/ })
  t.equal((await get(app, '/notes/0')).statusCode, 400)
  t.same((await get(app, '/notes/410')).json(), { At: '1970-01-01T00:00:00.000Z' })
  t.same(
    (await get(app, '/notes/411')).json(),
    { statusCode: 410, error: 'Gone', message: 'a < b' },
    'another error of that status keeps its shape',
  )
  t.match((await get(app, '/help')).body, 'Reply 410')
})

const deny = async (request, reply) => reply.code(403).send({ message: 'keep out' })
const only = (test) => async (request, reply) => (test(request) ? deny(request, reply) : undefined)
const withOptions = (options) => ({ handlers: { Remove: { ...options, handler: () => t.fail('the handler ran') } } })
const scoped = (hook, guard, options) => ({ ...withOptions(options), before: (scope) => scope.addHook(hook, guard) })

for (const [name, options] of Object.entries({
  ...Object.fromEntries(
    ['onRequest', 'preParsing', 'preValidation', 'preHandler'].map((hook) => [
      `its own ${hook}`,
      withOptions({ [hook]: deny }),
    ]),
  ),
  'a hook that throws': withOptions({
    preHandler: [async () => Promise.reject(Object.assign(new Error('keep out'), { statusCode: 403 }))],
  }),
  'a hook on its parameters': withOptions({ preHandler: only(({ params }) => params.id === 7) }),
  "a scope's hook on the method": scoped(
    'onRequest',
    only(({ method }) => method === 'DELETE'),
  ),
  "a scope's hook on the URL": scoped(
    'onRequest',
    only(({ url }) => url === '/notes/7'),
  ),
  "a scope's hook on the config": scoped(
    'preHandler',
    only(({ routeOptions }) => routeOptions.config.admin),
    { config: { admin: true } },
  ),
  'a hook that onRoute adds': scoped(
    'onRoute',
    (route) => void (route.method === 'DELETE' && (route.preHandler = deny)),
  ),
})) {
  t.test(`${name} guards the SOAP form too`, async (t) => {
    const app = await notesApp(options)
    t.equal((await app.inject({ method: 'DELETE', url: '/notes/7' })).statusCode, 403)
    for (const version of [V11, V12]) {
      t.match(await call(app, version, '<Remove><id>7</id></Remove>'), { statusCode: 403, body: /<s:Fault>.*keep out/ })
      t.equal((await call(app, version, '<List/>')).statusCode, 200)
    }
  })
}

t.test("a scope's preHandler runs once for a call, and sees the decoded input", async (t) => {
  const seen = []
  const app = await notesApp({
    before: (scope) =>
      scope.addHook('preHandler', async ({ params, query, body }) => void seen.push({ ...params, ...query, body })),
  })
  await call(app, V11, '<Echo><key>a/b</key><words/><Id>5</Id><note><Id>4</Id><Text/></note></Echo>')
  t.same(seen, [{ key: 'a/b', words: [], id: 5n, body: { Id: 4, Text: '' } }])
})

t.test('a path value cannot steer a call to another route', async (t) => {
  const app = await notesApp({ before: (scope) => scope.put('/echo/admin', async () => t.fail('the wrong route ran')) })
  for (const key of ['admin', '..', 'x'.repeat(200)])
    t.match((await call(app, V12, `<Echo><key>${key}</key><words/><Id/></Echo>`)).body, /Sender.*key/)
})

t.test('it stands alone, under a prefix with a parameter, with settings for each operation', async (t) => {
  const contract = {
    ...Notes,
    operations: { Get: { ...Notes.operations.Get, formats: { response: ['xml'], strict: true } } },
  }
  const app = Fastify().register(service, {
    prefix: '/:tenant',
    contract,
    soap: '/soap',
    handlers: { Get: ({ id }, { params }) => ({ Id: id, Text: params.tenant }) },
  })
  t.equal((await get(app, '/acme/notes/1')).body, '<Note><Id>1</Id><Text>acme</Text></Note>')
  t.match(
    (await call(app, V12, '<Get><id>1</id></Get>', { url: '/acme/soap', headers: { accept: 'application/soap+xml' } }))
      .body,
    '<Text>acme</Text>',
  )
})

t.test('what cannot work fails at start-up', async (t) => {
  const withOne = (operation) => ({
    name: 'S',
    namespace: 'urn:s',
    operations: { Op: { method: 'POST', url: '/', ...operation } },
  })
  t.throws(() => defineService(withOne({ body: 'x' })), /S\.Op: body names "x"/)
  t.throws(() => defineService(withOne({ ouput: Type.String() })), /S\.Op: unknown setting "ouput"/)
  await t.rejects(notesApp({ handlers: { Get: undefined } }), /Notes\.Get has no handler/)
  await t.rejects(notesApp({ handlers: { Gett: handlers.Get } }), /no operation Gett/)
  await t.rejects(
    Fastify()
      .register(service, { contract: withOne({ url: '/:id' }), handlers: { Op() {} } })
      .ready(),
    /S\.Op: .*"id"/,
  )
})
