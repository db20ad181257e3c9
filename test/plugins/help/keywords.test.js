import { Type } from '@sinclair/typebox'
import { wcf } from 'fastify-formats'
import { DateTime, Int64, Nullable } from 'fastify-formats/schemas'
import t from 'tap'
import { JSON_TYPE, XML } from '../../support/app.js'
import { VERSIONS, bodyOf, described, echo, replyOf } from '../../support/openapi.js'

const externalDocs = { url: 'https://example.org/orders' }
const Order = Type.Object(
  {
    id: Type.Integer({ readOnly: true, multipleOf: 5, exclusiveMinimum: 0, 'x-unit': 'piece' }),
    secret: Type.String({ writeOnly: true, example: 's', not: { const: 'a' } }),
    tags: Type.Array(Type.String({ default: 't' }), { uniqueItems: true, deprecated: true, examples: [['a'], ['b']] }),
    due: Nullable(DateTime(), { default: new Date(0), readOnly: true }),
    big: Int64({ default: '9007199254740993' }),
  },
  { minProperties: 1, maxProperties: 9, externalDocs },
)
const server = { ajv: { customOptions: { strict: false } } }

for (const version of VERSIONS) {
  t.test(`${version} has the standard keywords`, async (t) => {
    const { paths, schemas } = await described(
      t,
      version,
      (scope) => echo(scope.addSchema({ ...Order, $id: 'Order' }), '/', Order),
      { server },
    )
    const { post } = paths['/']
    const later = (keyword) => (version === '2.0' ? `x-${keyword}` : keyword)
    const examples = (...all) => (version === '3.1.0' ? { examples: all } : { example: all[0] })
    const written = [JSON_TYPE, XML].flatMap((type) => [bodyOf(post, type), replyOf(post, type)])
    for (const schema of [...written, schemas['def-0']]) {
      t.hasStrict(schema, {
        ...{ minProperties: 1, maxProperties: 9, externalDocs },
        properties: {
          id: { readOnly: true, multipleOf: 5, 'x-unit': 'piece' },
          secret: { [later('writeOnly')]: true, ...examples('s') },
          tags: { uniqueItems: true, [later('deprecated')]: true, items: { default: 't' }, ...examples(['a'], ['b']) },
          due: { default: '1970-01-01T00:00:00.000Z', readOnly: true },
        },
      })
      t.equal('not' in schema.properties.secret, version === '3.1.0')
      t.equal(schema.properties.big.default, undefined, 'a default is not rounded')
    }
  })
}

t.test('defaults and examples are spelled as they travel', async (t) => {
  const schema = Type.Object(
    { at: DateTime({ wireName: 'At', default: new Date(5) }) },
    { examples: [{ At: new Date(7) }] },
  )
  const { paths } = await described(t, '3.1.0', (scope) => echo(scope, '/', schema), { settings: wcf() })
  const { properties, examples } = replyOf(paths['/'].post)
  t.same([properties.At.default, examples], ['/Date(5)/', [{ At: '/Date(7)/' }]])
})

t.test("a reply keeps its description, headers and a content map's examples", async (t) => {
  const headers = { etag: { type: 'string' } }
  const response = {
    200: { $ref: 'Note' },
    201: { description: 'Made', headers, content: { [JSON_TYPE]: { schema: Type.Integer(), example: 4 } } },
    204: Type.Null({ description: 'Nothing' }),
  }
  const { paths } = await described(t, '3.0.3', (scope) =>
    scope
      .addSchema(Type.Object({}, { $id: 'Note', description: 'A note' }))
      .get('/', { schema: { response } }, () => {}),
  )
  const { responses } = paths['/'].get
  t.equal(responses[200].description, 'A note')
  t.same(responses[201], {
    description: 'Made',
    headers: { etag: { schema: { type: 'string' } } },
    content: { [JSON_TYPE]: { schema: { type: 'integer' }, example: 4 } },
  })
  t.same(responses[204], { description: 'Nothing' })
})
