import { Readable } from 'node:stream'
import swagger from '@fastify/swagger'
import { Type } from '@sinclair/typebox'
import { deserialize } from 'bson'
import atom from 'fastify-formats/atom'
import bson from 'fastify-formats/bson'
import help, { openapiTransform } from 'fastify-formats/help'
import query from 'fastify-formats/query'
import t from 'tap'
import { FORM, XML, appWith, get } from '../../support/app.js'
import { listOf, queryApp } from '../../support/queries.js'
import { Note, returnsNote } from '../../support/samples.js'

const notes = Object.freeze(Array.from({ length: 5000 }, (_, Id) => ({ Id, Text: 'abc'[Id % 3], secret: 1 })))
const idsOf = (response) => response.json().map((row) => row.Id)
const nextOf = (response) => response.headers.link?.match(/^<(.*)>; rel="next"$/)[1]

async function* each(log = {}) {
  try {
    for (const note of notes) yield ((log.read = note.Id + 1), note)
  } finally {
    log.closed = true
  }
}

for (const [name, handler] of Object.entries({
  'an array': async () => notes,
  'reply.send': (request, reply) => void reply.send(notes),
  'an async iterable': async () => each(),
  'a stream of objects': async () => Readable.from(notes),
})) {
  t.test(name, async (t) => {
    const app = await queryApp(Note, handler)
    t.same(idsOf(await get(app, "/?$filter=Text eq 'b'&$skip=1&$top=2")), [4, 7])
    t.same(idsOf(await get(app, '/?$orderby=Text desc&$skip=2&$top=3')), [8, 11, 14], 'ties keep their order')
    t.same(idsOf(await get(app, '/?$orderby=Text,Id desc&$top=2')), [4998, 4995])
    for (const counting of ['$count=true', '$inlinecount=allpages']) {
      const response = await get(app, `/?$filter=Id lt 10&$top=0&${counting}`)
      t.same([response.body, Number(response.headers['x-total-count'])], ['[]', 10])
    }
  })
}

t.test('reading stops once the page is full', async (t) => {
  for (const [queryable, url, read] of [
    [true, '/?$filter=Id ge 5&$top=2', 7],
    [{ maxTop: 2 }, '/', 3],
    [true, '/?$top=1&$count=true', 5000],
  ]) {
    const log = {}
    await get(await queryApp(Note, async () => each(log), queryable), url)
    t.same(log, { read, closed: true })
  }
})

t.test('maxTop pages with a next link', async (t) => {
  const app = await queryApp(Note, async () => notes, { maxTop: 2 })
  async function pages(url) {
    const response = await get(app, url)
    return [idsOf(response), ...(nextOf(response) ? await pages(nextOf(response)) : [])]
  }
  t.same(await pages("/?$filter=Id lt 4 and Text ne '>%26é'"), [
    [0, 1],
    [2, 3],
  ])
  t.same(await pages('/?$skip=10&$top=5'), [[10, 11], [12, 13], [14]])
  t.same(await pages('/?$top=2'), [[0, 1]])
})

t.test('the envelope is for JSON only', async (t) => {
  const app = await queryApp(Note, async () => each(), { maxTop: 1, envelope: true })
  t.equal(
    (await get(app, '/?$count=true&$select=Id')).body,
    '{"@odata.count":5000,"value":[{"Id":0}],"@odata.nextLink":"/?$count=true&$select=Id&$skip=1"}',
  )
  t.equal((await get(app, '/?$filter=false')).body, '{"value":[]}')
  t.equal((await get(app, '/?$select=Id', XML)).body, '<ArrayOfNote><Note><Id>0</Id></Note></ArrayOfNote>')
})

t.test('every format, the help page and OpenAPI', async (t) => {
  const feed = (rows) => ({ id: 'urn:a', title: rows.map((row) => row.Text).join(), updated: new Date(0) })
  const app = await appWith(
    { formatParam: '$format' },
    async (scope) => {
      await scope.register(swagger, { openapi: {}, transform: openapiTransform })
      for (const plugin of [query, bson, atom, help]) await scope.register(plugin)
      const schema = { ...listOf(Note), querystring: Type.Object({}, { additionalProperties: false }) }
      scope.get(
        '/',
        { schema, config: { queryable: { envelope: true }, formats: { atom: { feed } } } },
        async () => notes,
      )
    },
    { ajv: { customOptions: { removeAdditional: false } } },
  )
  const url = '/?$select=Id&$skip=1&$top=1'
  t.equal((await get(app, url, FORM)).body, 'Note.Id=1')
  t.same(deserialize((await get(app, `${url}&$format=bson`)).rawPayload), { 0: { Id: 1 } })
  t.match((await get(app, url, 'application/atom+xml')).body, '<title>b</title>', 'a mapping gets whole rows')
  t.match((await get(app, '/help')).body, /\$filter.*\$orderby.*@odata\.count/s)
  const { parameters, responses } = app.swagger().paths['/'].get
  t.same(
    parameters.map(({ name }) => name),
    ['$filter', '$orderby', '$skip', '$top', '$select', '$count', '$format'],
  )
  t.same(responses[200].content['application/json'].schema.required, ['value'])
})

t.test('a query is checked before the handler runs, and a handler may take it', async (t) => {
  const seen = []
  const app = await queryApp(Note, async (request) => (seen.push(request.takeQuery()), notes.slice(0, 2)), {
    maxTop: 2,
  })
  t.equal((await get(app, '/?$filter=x')).statusCode, 400)
  const response = await get(app, '/?$filter=Id gt 9&$skip=4&$select=Id')
  t.same([response.json(), nextOf(response)], [[{ Id: 0 }, { Id: 1 }], '/?$filter=Id%20gt%209&$select=Id&$skip=6'])
  const filter = {
    kind: 'compare',
    type: 'boolean',
    operator: 'gt',
    left: { kind: 'member', type: 'integer', level: 0, path: ['Id'] },
    right: { kind: 'literal', type: 'integer', value: 9 },
  }
  t.same(seen, [{ filter, orderBy: [], select: [['Id']], skip: 4, top: 2, count: false }])
})

t.test('what cannot work fails at start-up', async (t) => {
  await t.rejects(
    queryApp(Note, () => {}, { maxtop: 1 }),
    /GET \/: unknown setting "queryable\.maxtop"/,
  )
  await t.rejects(
    queryApp(Note, () => {}, { members: ['secret'] }),
    /GET \/: .*"secret"/,
  )
  await t.rejects(
    appWith({}, async (scope) =>
      (await scope.register(query)).get('/', { ...returnsNote, config: { queryable: true } }, () => {}),
    ),
    /GET \/: .*needs a list/,
  )
})
