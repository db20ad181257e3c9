import swagger from '@fastify/swagger'
import { Validator } from '@seriousme/openapi-schema-validator'
import { Type } from '@sinclair/typebox'
import fc from 'fast-check'
import { wcf } from 'fastify-formats'
import help, { openapiTransform } from 'fastify-formats/help'
import { DateTime, Int64, Nullable } from 'fastify-formats/schemas'
import t from 'tap'
import { FORM, JSON_TYPE, XML, appWith } from '../../support/app.js'
import { SEED, samples } from '../../support/contracts.js'
import { Note, echoesNote, holding } from '../../support/samples.js'

const ok = async () => ({})
const Tree = Type.Recursive((Self) =>
  Type.Object(
    { kids: Type.Array(Self), up: Nullable(Self), n: Type.Number({ exclusiveMinimum: 0 }) },
    { title: 'Tree' },
  ),
)
const Shared = Type.Object(
  { at: DateTime({ wireName: 'At', order: 1 }), text: Type.String({ xml: { text: true } }) },
  { $id: 'Shared' },
)

async function documentOf(openapi, settings) {
  const app = await appWith(settings, async (scope) => {
    await scope.register(swagger, { ...(openapi && { openapi: { openapi } }), transform: openapiTransform })
    await scope.register(help)
    scope.post('/note', echoesNote, ok)
    scope.post('/narrow', { ...echoesNote, config: { formats: { request: ['xml'], response: ['form'] } } }, ok)
    scope.get('/bare/:id', ok)
    scope.addSchema(Shared)
    scope.get(
      '/list/:id',
      {
        schema: {
          params: Type.Object({ id: Int64() }),
          response: { 200: Type.Array(Note), 204: Type.Null(), '4xx': Type.Ref('Shared') },
        },
      },
      ok,
    )
    scope.put('/tree', { schema: { body: Tree, response: { 200: Tree } } }, ok)
    fc.sample(samples, { seed: SEED, numRuns: 30 }).forEach(({ schema }, index) =>
      scope.post(`/${index}`, { schema: { body: holding(schema), response: { 200: schema } } }, ok),
    )
  })
  return JSON.parse(JSON.stringify(app.swagger()))
}

for (const version of [undefined, '3.0.3', '3.1.0']) {
  for (const settings of [{ formatParam: 'format' }, wcf({ namespace: 'A' })]) {
    t.test(`a validator accepts ${version ?? 'Swagger 2'}`, async (t) =>
      t.same(await new Validator().validate(await documentOf(version, settings)), { valid: true }),
    )
  }
}

t.test('the media types are those of each route', async (t) => {
  const { paths } = await documentOf('3.0.3', { formatParam: 'format' })
  const types = ({ requestBody, responses }) => [Object.keys(requestBody.content), Object.keys(responses[200].content)]
  const all = [JSON_TYPE, 'text/json', XML, 'text/xml', FORM]
  t.same(types(paths['/note'].post), [all, all])
  t.same(types(paths['/narrow'].post), [[XML, 'text/xml'], [FORM]])
  t.same(
    paths['/note'].post.parameters.map(({ name }) => name),
    ['format'],
  )
  t.equal(paths['/help'], undefined)
})

t.test('the xml objects match the wire', async (t) => {
  const { paths, components } = await documentOf('3.1.0', wcf({ namespace: 'A' }))
  const { responses } = paths['/list/{id}'].get
  const namespace = 'http://schemas.datacontract.org/2004/07/A'
  const list = responses[200].content[XML].schema
  t.same(
    [list.xml, list.items.xml, list.items.properties.Id.xml],
    [
      { name: 'ArrayOfNote', namespace, wrapped: true },
      { name: 'Note', namespace },
      { name: 'Id', namespace },
    ],
  )
  t.match(components.schemas['def-0'].properties.At, { type: 'string', pattern: /Date/ })
})
