import { Readable } from 'node:stream'
import { Type } from '@sinclair/typebox'
import { codec } from 'fastify-formats'
import { xmlFormat } from 'fastify-formats/xml'
import t from 'tap'
import { JSON_TYPE, XML, appWith, get, post, typeOf } from '../../support/app.js'
import { Note, echoesNote, holding, note, noteXml, returnsNote } from '../../support/samples.js'

const PAIRS = 'text/x-pairs'
const parse = (body) =>
  Object.fromEntries(
    String(body)
      .split(';')
      .map((pair) => pair.split('=')),
  )
const print = (value) =>
  Object.entries(value)
    .map((pair) => pair.join('='))
    .join(';')
const pairs = { name: 'pairs', mediaTypes: [PAIRS], reader: () => parse, writer: () => print }
const echoing = (format, settings = {}) =>
  appWith(settings, (scope) =>
    scope.addFormat(format).post('/', echoesNote, async ({ body }) => ({ ...body, Id: body.Id + 1, secret: 1 })),
  )

for (const [name, format] of Object.entries({
  sync: pairs,
  async: { ...pairs, reader: () => async (body) => parse(body), writer: () => async (value) => print(value) },
  bytes: { ...pairs, writer: () => (value) => new TextEncoder().encode(print(value)) },
  stream: { ...pairs, writer: () => (value) => Readable.from([print(value)]) },
})) {
  t.test(`a ${name} format gets conversion, validation and filtering`, async (t) => {
    const app = await echoing(format)
    const response = await post(app, '/', PAIRS, 'Id=4;Text=007')
    t.same([typeOf(response), response.body], [PAIRS, 'Id=5;Text=007'])
    t.match((await post(app, '/', PAIRS, 'Id=4')).body, /^statusCode=400.*Text/)
    t.match((await post(app, '/', PAIRS, 'Id=0x10;Text=')).body, /FST_FMT_INVALID_VALUE.*body\/Id/)
  })
}

t.test('read-only and write-only formats', async (t) => {
  t.equal(
    typeOf(await post(await echoing({ ...pairs, writer: undefined }), '/', PAIRS, 'Id=4;Text=', PAIRS)),
    JSON_TYPE,
  )
  const app = await echoing({ ...pairs, reader: undefined })
  t.equal((await post(app, '/', PAIRS, 'Id=4;Text=')).statusCode, 415)
  t.equal((await post(app, '/', JSON_TYPE, note, PAIRS)).body, 'Id=5;Text=hi')
})

t.test('a format is built once for a contract, with its options, and may decline it', async (t) => {
  const built = []
  const writer = (contract, options) => (
    built.push([contract.name, options]),
    contract.kind === 'object' ? print : undefined
  )
  const app = await appWith({ pairs: { separator: ';' } }, (scope) => {
    scope.addFormat({ ...pairs, writer })
    scope.get('/one', returnsNote, async () => note)
    scope.get('/list', { schema: { response: { 200: Type.Array(Note) } } }, async () => [note])
  })
  for (let round = 0; round < 2; round++) {
    t.same([typeOf(await get(app, '/one', PAIRS)), typeOf(await get(app, '/list', PAIRS))], [PAIRS, JSON_TYPE])
  }
  t.same(built, [
    ['Note', { separator: ';' }],
    [undefined, { separator: ';' }],
  ])
})

t.test('what a reader throws is a 400, and what a writer throws a 500', async (t) => {
  for (const fail of [() => JSON.parse('{'), async () => JSON.parse('{')]) {
    const app = await echoing({ ...pairs, reader: () => fail, writer: () => fail })
    t.match((await post(app, '/', PAIRS, 'x')).json(), { statusCode: 400, code: 'FST_FMT_MALFORMED' })
    t.match((await post(app, '/', JSON_TYPE, note, PAIRS)).json(), { statusCode: 500, code: 'FST_FMT_UNWRITABLE' })
  }
})

t.test('addFormat is encapsulated, and replaces a format of the same name', async (t) => {
  const app = await appWith({}, async (root) => {
    await root.register(async (child) => {
      child.addFormat(pairs).addFormat({ name: 'xml', mediaTypes: [XML], writer: () => () => '<mine/>' })
      child.get('/child', returnsNote, async () => note)
    })
    root.get('/root', returnsNote, async () => note)
  })
  t.same([(await get(app, '/child', XML)).body, (await get(app, '/root', XML)).body], ['<mine/>', noteXml])
  t.equal(typeOf(await get(app, '/root', PAIRS)), JSON_TYPE)
})

t.test('a format that cannot work is refused', async (t) => {
  for (const format of [
    { ...pairs, name: 'strict' },
    { ...pairs, mediaTypes: [] },
    { name: 'x', mediaTypes: [PAIRS] },
  ]) {
    await t.rejects(echoing(format), { code: 'FST_FMT_BAD_SETUP' })
  }
})

t.test('codec', async (t) => {
  const xml = codec(xmlFormat, Note)
  t.equal(xml.encode({ ...note, secret: 1 }), noteXml)
  t.strictSame(xml.decode(noteXml), note)
  t.strictSame(xml.decode(new Uint8Array(Buffer.from(`\ufeff${noteXml}`, 'utf16le'))), note)
  t.strictSame(xml.decode(`<?xml version="1.0" encoding="latin1"?>${noteXml.replace('hi', 'é')}`), { Id: 4, Text: 'é' })
  t.throws(() => xml.decode('<Note><Id>4</Id></Note>'), {
    code: 'FST_FMT_INVALID_VALUE',
    message: 'body/Text is required',
  })
  t.throws(() => codec(xmlFormat, holding(Type.Integer({ maximum: 1 }))).decode('<r><v>2</v></r>'), /at most 1/)
  t.throws(() => codec(xmlFormat, Note, { indnet: 1 }), /xml\.indnet/)
  t.strictSame(codec(xmlFormat, holding(Type.Integer({ default: 1 }))).decode('<r/>'), { v: 1 })
  t.equal(codec(xmlFormat, Type.Ref('N'), { schemas: [{ ...Note, $id: 'N' }] }).encode(note), noteXml)
  t.strictSame(await codec({ ...pairs, reader: () => async (body) => parse(body) }, Note).decode('Id=4;Text=hi'), note)
})
