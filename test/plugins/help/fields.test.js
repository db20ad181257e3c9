import multipart, { ajvFilePlugin } from '@fastify/multipart'
import { Type } from '@sinclair/typebox'
import { openapiTransform } from 'fastify-formats/help'
import { Bytes, Int64, Nullable, defineService } from 'fastify-formats/schemas'
import service from 'fastify-formats/service'
import qs from 'qs'
import t from 'tap'
import { FORM, JSON_TYPE, get, post } from '../../support/app.js'
import { VERSIONS, bodyOf, described, echo } from '../../support/openapi.js'

const MULTIPART = 'multipart/form-data'
const DEEP = { style: 'deepObject', explode: true }
const ok = async () => ({})

const Search = Type.Object({
  word: Type.String(),
  tags: Type.Array(Type.String()),
  place: Type.Object({ town: Type.String(), at: Type.Object({ x: Type.Integer() }) }),
  lines: Type.Array(Type.Object({ n: Type.Integer() })),
  hits: Nullable(Type.Record(Type.String(), Type.Integer())),
})
const search = {
  word: 'a b',
  tags: ['c', 'd'],
  place: { town: 'Ely', at: { x: 1 } },
  lines: [{ n: 2 }],
  hits: { e: 3 },
}

/** What a client sends for members that have these styles. OpenAPI's default spreads an object's members. */
function encoded(value, styleOf) {
  const one = ([name, member]) =>
    styleOf(name)?.style === 'deepObject'
      ? qs.stringify({ [name]: member })
      : qs.stringify(member.constructor === Object ? member : { [name]: member }, { arrayFormat: 'repeat' })
  return Object.entries(value).map(one).join('&')
}

const contract = defineService({
  name: 'Finder',
  namespace: 'urn:finder',
  operations: { Find: { method: 'GET', url: '/', input: Search, output: Search } },
})
const addService = (scope) => scope.register(service, { contract, handlers: { Find: (input) => input } })

for (const version of VERSIONS.slice(1)) {
  t.test(`${version}: a form that follows the document is read`, async (t) => {
    const { app, paths } = await described(t, version, (scope) => {
      echo(scope.addSchema({ ...Search, $id: 'Search' }), '/', Type.Ref('Search'))
      scope.post('/hidden', { schema: { body: Search, tags: ['X-HIDDEN'] } }, ok)
    })
    const { content } = paths['/'].post.requestBody
    const { encoding } = content[FORM]
    t.same([encoding, content[JSON_TYPE].encoding], [{ place: DEEP, lines: DEEP, hits: DEEP }, undefined])
    const payload = encoded(search, (name) => encoding[name])
    t.same((await post(app, '/', FORM, payload)).json(), search)
  })

  for (const [name, declare, server] of [
    ["a service's", addService],
    [
      "a route's",
      (scope) =>
        scope.get(
          '/',
          { schema: { querystring: { ...Search, additionalProperties: false } } },
          async ({ query }) => query,
        ),
    ],
    [
      "with a nesting parser, a route's",
      (scope) => scope.get('/', { schema: { querystring: Search } }, async ({ query }) => query),
      { routerOptions: { querystringParser: (text) => qs.parse(text) } },
    ],
  ]) {
    t.test(`${version}: ${name} query that follows the document is read`, async (t) => {
      const { app, paths } = await described(t, version, declare, { server })
      const parameter = (wanted) => paths['/'].get.parameters.find((each) => each.name === wanted)
      t.hasStrict(parameter('place'), { ...DEEP, required: true, schema: { required: ['town', 'at'] } })
      t.equal(parameter('tags').style, undefined)
      t.same((await get(app, `/?${encoded(search, parameter)}`)).json(), search)
    })
  }

  t.test(`${version}: multipart bodies are kept, with bytes as files`, async (t) => {
    const Upload = Type.Object({ file: Bytes({ wireName: 'File' }), more: Type.Array(Bytes()) }, { $id: 'Upload' })
    const encoding = { File: { contentType: 'image/png' } }
    const { paths, schemas } = await described(t, version, async (scope) => {
      await scope.addSchema(Upload).register(multipart, { attachFieldsToBody: 'keyValues' })
      scope.post('/consumes', { schema: { consumes: [MULTIPART], body: Type.Ref('Upload') } }, ok)
      scope.post('/map', { schema: { body: { content: { [MULTIPART]: { schema: Upload, encoding } } } } }, ok)
    })
    const schema = { $ref: '#/components/schemas/UploadMultipart' }
    t.same(Object.keys(paths['/consumes'].post.requestBody.content).slice(0, 2), [MULTIPART, JSON_TYPE])
    t.same(bodyOf(paths['/consumes'].post, MULTIPART), schema)
    t.same(paths['/map'].post.requestBody.content, { [MULTIPART]: { schema, encoding } })
    const file = { type: 'string', format: 'binary' }
    t.same(schemas.UploadMultipart.properties, { File: file, more: { type: 'array', items: file } })
    t.equal(schemas['def-0'].properties.File.format, 'byte')
  })
}

t.test("@fastify/multipart's isFile is a file", async (t) => {
  const schema = { consumes: [MULTIPART], body: { type: 'object', properties: { file: { isFile: true } } } }
  const server = { ajv: { plugins: [ajvFilePlugin] } }
  const { paths } = await described(t, '3.0.3', (scope) => scope.post('/', { schema }, ok), { server })
  t.same(bodyOf(paths['/'].post, MULTIPART).properties.file, { type: 'string', format: 'binary' })
})

t.test('a transform that wraps ours keeps the styles', async (t) => {
  function transform(input) {
    const { schema, url } = openapiTransform(input)
    return { schema: { ...schema, tags: ['all'] }, url: `/v1${url}` }
  }
  const { paths } = await described(t, '3.1.0', (scope) => echo(scope, '/a', Search), { transform })
  t.same(paths['/v1/a'].post.requestBody.content[FORM].encoding.place, DEEP)
})

for (const version of VERSIONS) {
  t.test(`${version}: parameters have wire names and keywords`, async (t) => {
    const schema = {
      params: Type.Object({ id: Int64() }),
      querystring: Type.Ref('Paging'),
      headers: Type.Object({ tag: Nullable(Type.String({ wireName: 'x-tag' }), { examples: ['a', 'b'] }) }),
    }
    const { paths } = await described(t, version, (scope) => {
      scope.addSchema(Type.Integer({ $id: 'Size', description: 'Rows', default: 20 }))
      scope.addSchema(Type.Object({ size: Type.Ref('Size', { wireName: 'per-page' }) }, { $id: 'Paging' }))
      scope.get('/:id', { schema }, ok)
    })
    const [size, id, tag] = paths['/{id}'].get.parameters
    t.hasStrict(size, { name: 'per-page', description: 'Rows', required: false })
    t.hasStrict(
      size,
      version === '2.0' ? { default: 20 } : { schema: { allOf: [{ $ref: '#/components/schemas/def-0' }] } },
    )
    t.hasStrict(id.schema ?? id, { type: 'string', pattern: '^-?\\d+$' })
    t.hasStrict(tag, {
      name: 'x-tag',
      ...(version !== '2.0' && { examples: { a: { value: 'a' }, b: { value: 'b' } } }),
    })
  })
}

t.test('Swagger 2 has a parameter for each key, and they are read', async (t) => {
  const { app, paths } = await described(t, '2.0', async (scope) => {
    await addService(scope)
    scope.post(
      '/',
      { schema: { consumes: [MULTIPART], body: Type.Object({ file: Bytes(), other: Type.Object({}) }) } },
      ok,
    )
  })
  const { parameters } = paths['/'].get
  t.equal(parameters[1].collectionFormat, 'multi')
  t.same((await get(app, `/?${parameters.map(({ name }) => `${name}=1`).join('&')}`)).json(), {
    ...{ word: '1', tags: ['1'], place: { town: '1', at: { x: 1 } } },
    ...{ lines: [{ n: 1 }], hits: null },
  })
  t.same(
    paths['/'].post.parameters,
    ['file', 'other'].map((name) => ({ in: 'formData', name, type: 'file', required: true })),
  )
})
