import cookie from '@fastify/cookie'
import csrf from '@fastify/csrf-protection'
import proxy from '@fastify/http-proxy'
import responseValidation from '@fastify/response-validation'
import swagger from '@fastify/swagger'
import { Type } from '@sinclair/typebox'
import Fastify from 'fastify'
import formats from 'fastify-formats'
import { Nullable } from 'fastify-formats/schemas'
import t from 'tap'
import { FORM, JSON_TYPE, XML, appWith, echoing, get, posting } from '../../support/app.js'
import { Note, note, noteXml } from '../../support/samples.js'

t.test('@fastify/http-proxy forwards every body as it is', async (t) => {
  const upstream = Fastify()
  upstream.removeAllContentTypeParsers()
  upstream.addContentTypeParser('*', { parseAs: 'string' }, (request, text, done) => done(null, text))
  upstream.post('/', async ({ body, headers }) => ({ body, type: headers['content-type'] }))
  const address = await upstream.listen({ port: 0, host: '127.0.0.1' })
  t.teardown(() => upstream.close())

  for (const settings of [{}, { request: ['json'] }]) {
    const app = await appWith(settings, (scope) =>
      echoing(Note)(scope.register(proxy, { upstream: address, prefix: '/out' })),
    )
    for (const [type, body] of [
      [JSON_TYPE, '{ "a": 1.0 }'],
      ['application/vnd.api+json', '{'],
      ['text/xml', '<!DOCTYPE a><a/>'],
      [FORM, 'a=%ff'],
    ])
      t.same((await app.inject(posting(body, type, { url: '/out' }))).json(), { body, type })
    t.equal((await app.inject(posting(noteXml, XML))).statusCode, settings.request ? 415 : 200)
    await app.close()
  }
})

for (const hook of ['preValidation', 'preHandler']) {
  t.test(`@fastify/csrf-protection finds a form's token in ${hook}`, async (t) => {
    const app = await appWith({}, async (scope) => {
      await scope.register(cookie).register(csrf)
      echoing(Note, { [hook]: scope.csrfProtection })(scope.get('/', async (request, reply) => reply.generateCsrf()))
    })
    const page = await get(app, '/')
    const headers = { cookie: page.headers['set-cookie'].split(';')[0] }
    t.same((await app.inject(posting(`Id=4&Text=hi&_csrf=${page.body}`, FORM, { headers }))).json(), note)
    t.equal((await app.inject(posting('Id=4&Text=hi&_csrf=other', FORM, { headers }))).statusCode, 403)
  })
}

t.test('@fastify/response-validation checks a reply by the entry for its format', async (t) => {
  const content = {
    [JSON_TYPE]: { schema: Note },
    [XML]: { schema: Type.Object({ Id: Type.Integer({ minimum: 5 }) }) },
  }
  const app = await appWith({}, async (scope) => {
    await scope.register(responseValidation)
    scope.get('/:id', { schema: { response: { 200: { content } } } }, async ({ params }) => ({
      ...note,
      Id: Number(params.id),
    }))
  })
  t.same((await get(app, '/4')).json(), note)
  t.equal((await get(app, '/5', XML)).body, '<response><Id>5</Id></response>')
  t.match((await get(app, '/4', XML)).body, /^<Error>.*response\/Id must be &gt;= 5/)
})

t.test('plain @fastify/swagger writes the document that it would without the suite', async (t) => {
  async function documentOf(app) {
    await app.register(swagger, { openapi: {} })
    app.addSchema(
      Type.Object({ nick: Nullable(Type.String()), boss: Type.Optional(Type.Ref('User')) }, { $id: 'User' }),
    )
    const schema = {
      body: { $ref: 'User#' },
      querystring: Type.Object({ n: Nullable(Type.Integer()) }),
      response: { 200: Type.Ref('User') },
    }
    await app.post('/', { schema }, async () => ({})).ready()
    return app.swagger()
  }
  t.strictSame(await documentOf(await Fastify().register(formats)), await documentOf(Fastify()))
})
