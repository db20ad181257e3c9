// With no contract, `xml.parser`, `xml.builder` and `form.parser` give what the plugins that people come from give.
import formbody from '@fastify/formbody'
import { Type } from '@sinclair/typebox'
import { XMLBuilder } from 'fast-xml-parser'
import Fastify from 'fastify'
import formats from 'fastify-formats'
import xmlBodyParser from 'fastify-xml-body-parser'
import qs from 'qs'
import t from 'tap'
import { FORM, XML, post } from '../../support/app.js'

const ACCEPT_XML = { accept: XML }

async function echo(plugin, options, schema) {
  const app = Fastify()
  await app.register(plugin, options)
  app.post('/', { schema }, async ({ body }, reply) => reply.type('application/json').send(JSON.stringify(body)))
  return async (type, payload) => (await post(app, '/', type, payload, 'application/json')).json()
}

async function written(xml, value, schema) {
  const app = Fastify()
  await app.register(formats, { xml })
  app.get('/', { schema }, async () => value)
  return app.inject({ url: '/', headers: ACCEPT_XML })
}

t.test('xml.parser reads as fastify-xml-body-parser does', async (t) => {
  const documents = [
    '<?xml version="1.0"?><order id="7"><n>007</n><n>1.50</n><ok>true</ok><note> a &amp; é </note></order>',
    '<s:a xmlns:s="urn:s"><!-- c --><s:b s:k="1">x<![CDATA[<y>]]></s:b><e/></s:a>',
    '',
  ]
  const optionSets = [
    {},
    { ignoreAttributes: false, attributeNamePrefix: '', parseAttributeValue: true },
    { removeNSPrefix: true, parseTagValue: false, trimValues: false, cdataPropName: 'cdata' },
    { isArray: (name) => name === 'ok', ignoreDeclaration: true },
    { preserveOrder: true },
  ]
  for (const parser of optionSets) {
    const [theirs, ours] = [await echo(xmlBodyParser, parser), await echo(formats, { xml: { parser } })]
    for (const document of documents) t.strictSame(await ours(XML, document), await theirs(XML, document))
  }
})

t.test('form.parser reads as @fastify/formbody does', async (t) => {
  for (const parser of [(text) => qs.parse(text), (text) => qs.parse(text, { comma: true, allowDots: true })]) {
    const [theirs, ours] = [await echo(formbody, { parser }), await echo(formats, { form: { parser } })]
    for (const form of ['a[b][0]=1&a[b][1]=2&c[]=x', 'a.b=1,2&q=1%2C2&z=Zo%C3%AB+ë&flag', ''])
      t.strictSame(await ours(FORM, form), await theirs(FORM, form))
  }
})

t.test('our checks, charsets and limits come first', async (t) => {
  const parsed = []
  const read = await echo(formats, {
    xml: { parser: { tagValueProcessor: (name) => void parsed.push(name) } },
    form: { parser: (text) => (parsed.push(text), qs.parse(text)) },
    limits: { depth: 3, items: 2 },
  })
  for (const [type, payload, code] of [
    [XML, '<a>1<b></a>', 'MALFORMED'],
    [XML, '<!DOCTYPE a [<!ENTITY e "x">]><a>&e;</a>', 'DOCTYPE'],
    [XML, '<a><a><a><a><a>1</a></a></a></a></a>', 'TOO_DEEP'],
    [XML, '<a><b>1</b><b>1</b><b>1</b></a>', 'TOO_MANY_ITEMS'],
    [FORM, 'a=Zo%EB', 'INVALID_BYTES'],
    [FORM, 'a[b][c][d][e]=1', 'TOO_DEEP'],
    [FORM, 'a=1&a=2&a=3', 'TOO_MANY_ITEMS'],
  ])
    t.match(await read(type, payload), { code: `FST_FMT_${code}` }, payload)
  t.same(parsed, [])
  t.same(await read(`${FORM}; charset=iso-8859-1`, 'a[b]=Zo%EB'), { a: { b: 'Zoë' } })
  t.same(await read(`${XML}; charset=iso-8859-1`, Buffer.from('<a>Zoë</a>', 'latin1')), { a: 'Zoë' })
  t.match(await read(XML, '<a><__proto__>1</__proto__></a>'), { statusCode: 400 })
})

t.test('a contract comes before the options', async (t) => {
  const settings = { xml: { parser: {} }, form: { parser: () => ({}) } }
  const body = Type.Object({ n: Type.String() })
  const read = await echo(formats, settings, { body })
  t.strictSame([await read(XML, '<r><n>007</n></r>'), await read(FORM, 'n=007')], [{ n: '007' }, { n: '007' }])
  t.equal(
    (await written({ builder: {} }, { n: '1' }, { response: { 200: body } })).body,
    '<response><n>1</n></response>',
  )
})

t.test('xml.builder writes as XMLBuilder does, and only documents', async (t) => {
  const builder = { ignoreAttributes: false, attributeNamePrefix: '$', suppressEmptyNode: true }
  const order = { '?xml': { $version: '1.0' }, order: { $id: '"7"', n: [1, 2], note: 'a < b', none: '' } }
  t.equal((await written({ builder }, order)).body, new XMLBuilder(builder).build(order))
  t.equal((await written({ builder }, { a: 1, b: 2 })).body, '<response><a>1</a><b>2</b></response>')
  t.equal((await written({ builder, root: 'r' }, [1])).body, '<r><item>1</item></r>')
  t.match((await written({ builder, declaration: true }, { a: 1 })).body, /^<\?xml [^>]+><a>1<\/a>$/)
  for (const value of [{ a: { 'b/><c': '' } }, { a: '\0' }]) {
    const { statusCode, body } = await written({ builder }, value)
    t.match({ statusCode, body }, { statusCode: 500, body: /^<Error>.*FST_FMT_UNWRITABLE/ })
  }
})

t.test('xml.doctype is written under xml.builder, after the declaration', async (t) => {
  const doctype = '<!DOCTYPE note SYSTEM "note.dtd">'
  const settings = { builder: { ignoreAttributes: false }, declaration: true, doctype }
  const body = async (value) => (await written(settings, value)).body
  t.equal(await body({ note: 'a' }), `<?xml version="1.0" encoding="utf-8"?>${doctype}<note>a</note>`)
  t.equal(await body({ '?xml': { '@_version': '1.0' }, note: 'a' }), `<?xml version="1.0"?>${doctype}<note>a</note>`)
})
