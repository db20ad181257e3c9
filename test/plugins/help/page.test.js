import { Type } from '@sinclair/typebox'
import { Ajv2020 } from 'ajv/dist/2020.js'
import fc from 'fast-check'
import { codec, wcf } from 'fastify-formats'
import bson from 'fastify-formats/bson'
import help from 'fastify-formats/help'
import { jsonFormat } from 'fastify-formats/json'
import { Nullable } from 'fastify-formats/schemas'
import t from 'tap'
import { FORM, JSON_TYPE, XML, appWith, get, post } from '../../support/app.js'
import { SEED, samples } from '../../support/contracts.js'
import { Note, echoesNote, holding } from '../../support/samples.js'

const unescaped = (text) =>
  text.replace(/&(lt|gt|quot|amp);/g, (_, name) => ({ lt: '<', gt: '>', quot: '"', amp: '&' })[name])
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
