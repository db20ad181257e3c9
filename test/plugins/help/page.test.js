import { Type } from '@sinclair/typebox'
import { Ajv2020 } from 'ajv/dist/2020.js'
import fc from 'fast-check'
import { codec, wcf } from 'fastify-formats'
import bson from 'fastify-formats/bson'
import help from 'fastify-formats/help'
import { jsonFormat } from 'fastify-formats/json'
import { Bytes, Nullable, defineService } from 'fastify-formats/schemas'
import service from 'fastify-formats/service'
import t from 'tap'
import { FORM, JSON_TYPE, XML, appWith, get, post } from '../../support/app.js'
import { SEED, samples } from '../../support/contracts.js'
import { Note, echoesNote, holding } from '../../support/samples.js'

const unescaped = (text) =>
  text.replace(/&(lt|gt|quot|amp|#39);/g, (_, name) => ({ lt: '<', gt: '>', quot: '"', amp: '&', '#39': "'" })[name])
const samplesOf = (page) => [...page.matchAll(/<pre>(.*?)<\/pre>/gs)].map((match) => unescaped(match[1]))
const ok = async () => ({})

t.test('the page covers its own scope', async (t) => {
  const app = await appWith({ formatParam: 'as', strict: true }, async (root) => {
    await root.register(
      async (scope) => {
        scope.get('/early/:slug', ok)
        await scope.register(help)
        await scope.register(bson)
        scope.post(
          '/notes',
          {
            schema: {
              ...echoesNote.schema,
              querystring: Type.Object({ dry: Type.Optional(Type.Boolean({ description: 'Store nothing' })) }),
            },
          },
          ok,
        )
        scope.get('/secret', { config: { help: false } }, ok)
        await scope.register(async (child) => child.get('/child', { config: { formats: false } }, ok))
      },
      { prefix: '/v1' },
    )
    root.get('/outside', ok)
  })
  const { body } = await get(app, '/v1/help', 'text/html')
  for (const text of [
    '/v1/early/:slug',
    '/v1/child',
    'Store nothing',
    'query · boolean · optional',
    'json, xml, form, bson',
    'application/bson',
    'text/xml',
  ])
    t.match(body, text)
  t.notMatch(body, /secret|outside|HEAD|\/v1\/help/)
  t.same([...body.matchAll(/href="(help[^"]*)"/g)].map((match) => match[1]).slice(0, 2), [
    'help/Note.json',
    'help/Note.xsd',
  ])
  t.match((await get(app, '/v1/help/Note.xsd')).body, '<xs:element name="Note"')
  for (const url of ['/help', '/v1/help/none.xsd']) t.equal((await get(app, url)).statusCode, 404)
})

t.test('a SOAP endpoint is shown, with a link that leads to its WSDL', async (t) => {
  const contract = defineService({
    name: 'Desk',
    namespace: 'urn:desk',
    operations: { Ping: { method: 'GET', url: '/ping' } },
  })
  const options = { contract, handlers: { Ping: ok }, soap: '/soap' }
  const app = await appWith(
    {},
    (root) =>
      root.register(
        async (scope) => {
          await scope.register(help, { path: '/docs/help' })
          await scope.register(service, { ...options, prefix: '/desk' })
          await scope.register(service, { ...options, prefix: '/by/:user' })
          await scope.register(service, { ...options, prefix: '/web', soap: undefined })
          const handlers = { Ping: { handler: ok, config: { help: false } } }
          await scope.register(service, { ...options, prefix: '/secret', handlers })
        },
        { prefix: '/:tenant' },
      ),
    { routerOptions: { ignoreTrailingSlash: true } },
  )
  for (const page of ['/a/docs/help', '/a/docs/help/']) {
    const { body } = await get(app, page)
    t.match(body, 'SOAP</span> <code>/:tenant/desk/soap</code>')
    t.match(body, '<code>/:tenant/by/:user/soap?wsdl</code>', 'no link where a parameter is not known')
    t.notMatch(body, /secret|web\/soap/)
    const { pathname, search } = new URL(body.match(/href="([^"]*)">WSDL/)[1], `http://localhost${page}`)
    t.equal(pathname, '/a/desk/soap')
    t.match((await get(app, pathname + search)).body, 'urn:desk')
  }
})

t.test('a multipart body is shown by its fields', async (t) => {
  const upload = Type.Object({ file: Bytes(), note: Type.Optional(Type.String()) })
  const type = 'multipart/form-data'
  for (const schema of [{ consumes: [type], body: upload }, { body: { content: { [type]: { schema: upload } } } }]) {
    const app = await appWith({}, async (scope) => (await scope.register(help)).post('/', { schema }, ok))
    const { body } = await get(app, '/help')
    t.match(body, `<b>${type}</b>`)
    t.equal(samplesOf(body)[0], 'file: file\nnote: string (optional)')
  }
})

t.test('all text is escaped', async (t) => {
  const evil = '"><script>x</script>'
  const body = Type.Object({ [evil]: Type.Literal(evil, { description: evil }) }, { title: evil, description: evil })
  const app = await appWith({}, async (scope) => {
    await scope.register(help, { title: evil })
    scope.post('/<script>', { schema: { summary: evil, description: evil, body, querystring: body } }, ok)
  })
  t.notMatch((await get(app, '/help')).body, '<script')
})

t.test('the sample requests are accepted, and fit their JSON Schema', async (t) => {
  const Tree = Type.Recursive((Self) =>
    Type.Object({ kids: Type.Array(Self), up: Nullable(Self), to: Type.Optional(Self) }, { title: 'Tree' }),
  )
  const Bounded = Type.Object({
    a: Type.Integer({ minimum: 5 }),
    b: Type.Number({ exclusiveMaximum: 0 }),
    c: Type.String({ minLength: 9 }),
    d: Type.String({ format: 'email' }),
    e: Type.Array(Note, { minItems: 2 }),
  })
  const generated = fc
    .sample(samples, { seed: SEED, numRuns: 25 })
    .map(({ schema, value }) => [holding(schema), { v: value }])
  for (const settings of [{}, wcf({ namespace: 'A' })]) {
    for (const [body, value] of [[Tree], [Bounded], ...generated]) {
      const app = await appWith(settings, async (scope) =>
        (await scope.register(help)).post('/', { schema: { body } }, ok),
      )
      const page = (await get(app, '/help')).body
      const shown = samplesOf(page)
      const statuses = await Promise.all(
        [JSON_TYPE, XML, FORM].map(async (type, index) => (await post(app, '/', type, shown[index])).statusCode),
      )
      const fits = new Ajv2020({ strict: false, validateFormats: false }).compile(
        (await get(app, `/${page.match(/help\/.*?json/)[0]}`)).json(),
      )
      const written = value ? codec(jsonFormat, body, settings.json).encode(value) : shown[0]
      t.same(
        [statuses, fits(JSON.parse(shown[0])), fits(JSON.parse(written)), fits([1])],
        [[200, 200, 200], true, true, false],
      )
    }
  }
})
