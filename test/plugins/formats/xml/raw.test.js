import assert from 'node:assert/strict'
import { Type } from '@sinclair/typebox'
import fc from 'fast-check'
import { codec } from 'fastify-formats'
import { jsonFormat } from 'fastify-formats/json'
import { AnyAttributes, RawXml } from 'fastify-formats/schemas'
import { xmlFormat } from 'fastify-formats/xml'
import t from 'tap'
import { FORM, JSON_TYPE, XML, XSI, testReads, testRefusals } from '../../../support/app.js'
import { SEED, runs } from '../../../support/contracts.js'
import { XML_NOISE, mutated, xmlDocuments } from '../../../support/documents.js'

const attribute = Type.String({ xml: { attribute: true } })
const r = (members, namespace) => Type.Object(members, { title: 'r', xml: { namespace } })
const Raw = r({ x: RawXml() })
const Open = r({ a: Type.Optional(Type.String()), rest: RawXml({ xml: { any: true } }) }, 'urn:r')
const Attributes = r({ id: attribute, rest: AnyAttributes() })

testReads(t, XML, [
  [
    'text, comments and CDATA stay',
    Raw,
    '<r><x>a &amp; <!--b--><![CDATA[<]]></x></r>',
    { x: 'a &amp; <!--b--><![CDATA[<]]>' },
  ],
  ['no content', Raw, '<r><x/></r>', { x: '' }],
  [
    'only the namespaces that it uses',
    Raw,
    '<r xmlns:a="urn:a" xmlns:b="urn:b"><x xmlns:c="urn:c"><y a:z="1"/><c:y/></x></r>',
    { x: '<y xmlns:a="urn:a" a:z="1"/><c:y xmlns:c="urn:c"/>' },
  ],
  [
    'the default namespace',
    Raw,
    '<r xmlns="urn:r"><x><y/><y xmlns="urn:y"/></x></r>',
    { x: '<y xmlns="urn:r"/><y xmlns="urn:y"/>' },
  ],
  [
    'a prefix in a value',
    Raw,
    `<r ${XSI} xmlns:t="urn:t"><x><y xsi:type="t:A"/></x></r>`,
    { x: `<y ${XSI} xmlns:t="urn:t" xsi:type="t:A"/>` },
  ],
  [
    'beside attributes',
    r({ id: attribute, x: RawXml({ xml: { text: true } }) }),
    '<r id="1">a<b/></r>',
    { id: '1', x: 'a<b/>' },
  ],
  [
    'the other elements, and a namesake',
    Open,
    '<r xmlns="urn:r"><b/><a>1</a><a xmlns="urn:x"/></r>',
    { a: '1', rest: '<b xmlns="urn:r"/><a xmlns="urn:x"/>' },
  ],
  ['no other element', Open, '<r xmlns="urn:r"/>', { rest: '' }],
  [
    'a string for each',
    r({ rest: Type.Array(RawXml(), { xml: { any: true } }) }),
    '<r><a/> <b/></r>',
    { rest: ['<a/>', '<b/>'] },
  ],
  [
    'the other attributes',
    Attributes,
    '<r id="1" b="2" xml:id="3"/>',
    { id: '1', rest: { b: '2', '{http://www.w3.org/XML/1998/namespace}id': '3' } },
  ],
])

testRefusals(t, XML, [
  [
    'a long namespace for very many elements',
    Raw,
    `<r xmlns="${'n'.repeat(5000)}"><x>${'<y/>'.repeat(5000)}</x></r>`,
    'TOO_MANY_ITEMS',
    /32 times its size/,
  ],
  ['deep markup', Raw, `<r><x>${'<y>'.repeat(99)}${'</y>'.repeat(99)}</x></r>`, 'TOO_DEEP', /depth limit/],
])
testRefusals(t, JSON_TYPE, [
  [
    'markup that leaves its element',
    Raw,
    '{"x":"</x><admin/><x>"}',
    'INVALID_VALUE',
    /body\/x must be well-formed XML, but <\/x> closes no/,
  ],
  ['an undeclared prefix', Raw, '{"x":"<a:b/>"}', 'INVALID_VALUE', /prefix "a" is not declared/],
  ['text among other elements', Open, '{"rest":"a<b/>"}', 'INVALID_VALUE', /no text/],
])
testRefusals(t, FORM, [['an open element', Raw, 'x=<a>', 'INVALID_VALUE', /<a> is not closed/]])

t.test('writing', async (t) => {
  const { encode } = codec(xmlFormat, Open)
  t.equal(encode({ rest: '<b/><p:b xmlns:p="urn:p"/>' }), '<r xmlns="urn:r"><b xmlns=""/><p:b xmlns:p="urn:p"/></r>')
  for (const rest of ['<a/>', '<a xmlns="urn:r"/>']) t.throws(() => encode({ rest }), /would be read as another member/)
  const attributes = codec(xmlFormat, Attributes)
  t.equal(
    attributes.encode({ id: '1', rest: { 'a"': '"', '{urn:x}b': '' } }),
    '<r id="1" a_x0022_="&quot;" xmlns:q_1="urn:x" q_1:b=""></r>',
  )
  const xsi = (name) => `{http://www.w3.org/2001/XMLSchema-instance}${name}`
  t.equal(
    attributes.encode({ id: '', rest: { [xsi('a')]: '', [xsi('b')]: '' } }),
    `<r id="" ${XSI} xsi:a="" xsi:b=""></r>`,
  )
  for (const key of ['id', '{http://www.w3.org/2001/XMLSchema-instance}nil'])
    t.throws(() => attributes.encode({ id: '1', rest: { [key]: '1' } }), /has already/)
})

t.test('what cannot be markup fails at start-up', async (t) => {
  for (const [schema, message] of [
    [r({ x: RawXml({ xml: { attribute: true } }) }), /markup or CDATA in an attribute/],
    [r({ x: Type.String({ xml: { any: true } }) }), /must be a RawXml/],
    [r({ x: RawXml({ xml: { text: true } }), y: Type.String() }), /same place/],
    [Type.Union([RawXml(), Type.Integer()]), /options of a union/],
  ])
    t.throws(() => codec(xmlFormat, schema), message)
})

t.test('a string is markup exactly if the XML reader takes it as content', async (t) => {
  const passes = (work) => {
    try {
      return (work(), true)
    } catch (error) {
      return assert.ok(error.statusCode === 400 && !error.cause, error) ?? false
    }
  }
  const [json, xml] = [codec(jsonFormat, RawXml()), codec(xmlFormat, RawXml())]
  const pieces = mutated(
    xmlDocuments.map((text) => text.replace(/^<\?xml .*?\?>/s, '')),
    XML_NOISE,
  )
  const property = fc.property(
    pieces.filter((text) => !/\p{Cs}/u.test(text)),
    (text) =>
      assert.equal(
        passes(() => json.decode(JSON.stringify(text))),
        passes(() => xml.decode(`<outer>${text}</outer>`)),
      ),
  )
  t.doesNotThrow(() => fc.assert(property, { seed: SEED, numRuns: runs(3000), includeErrorInReport: true }))
})
