// Text in XML's own spellings.
import { Type } from '@sinclair/typebox'
import { codec } from 'fastify-formats'
import { jsonFormat } from 'fastify-formats/json'
import { DateTimeText, Decimal, Flags, HexBytes, Nullable, QName } from 'fastify-formats/schemas'
import { xmlFormat } from 'fastify-formats/xml'
import t from 'tap'
import { FORM, JSON_TYPE, XML, XSI, testReads, testRefusals } from '../../../support/app.js'

const r = (members, namespace) => Type.Object(members, { title: 'r', xml: { namespace } })
const unit = Type.String({ xml: { attribute: true } })
const May = Flags({ None: 0, Both: 3, Read: 1, Write: 2, Pair: 12, Far: 2 ** 40 })
const Words = r({ w: Type.Array(Type.String(), { xml: { list: true } }) })
const Price = (xml) => r({ unit, v: Nullable(Type.Boolean(), { xml: { text: true, ...xml } }) })
const instance = (name) => ({ xml: { attribute: true, name, namespace: 'http://www.w3.org/2001/XMLSchema-instance' } })

for (const [name, schema, document, value] of [
  ['no flags', r({ may: May }), '<r><may></may></r>', { may: [] }],
  [
    'CDATA around its end mark and a carriage return',
    r({ s: Type.String({ xml: { cdata: true } }) }),
    '<r><s><![CDATA[]]]]><![CDATA[>]]>&#xD;<![CDATA[<]]></s></r>',
    { s: ']]>\r<' },
  ],
  ['hexadecimal', r({ h: HexBytes({ xml: { attribute: true } }) }), '<r h="0AFF"></r>', { h: Uint8Array.of(10, 255) }],
  [
    'a QName in no namespace needs no default one',
    r({ a: QName(), b: QName() }, 'urn:r'),
    '<a:r xmlns:a="urn:r"><a:a>x</a:a><a:b>a:y</a:b></a:r>',
    { a: 'x', b: '{urn:r}y' },
  ],
  [
    'QNames in an attribute and in text',
    r({ a: QName({ xml: { attribute: true } }), b: QName({ xml: { text: true } }) }),
    '<r xmlns:q0_0="urn:a" a="q0_0:x" xmlns:q0="urn:b">q0:y</r>',
    { a: '{urn:a}x', b: '{urn:b}y' },
  ],
  [
    'a nil element with attributes',
    Price({ nil: true }),
    `<r ${XSI} unit="m" xsi:nil="true"></r>`,
    { unit: 'm', v: null },
  ],
  ['the same with a value', Price({ nil: true }), `<r ${XSI} unit="m">false</r>`, { unit: 'm', v: false }],
  [
    'a declared xsi:nil',
    r({ unit, nil: Type.Optional(Type.Boolean(instance('nil'))), a: Type.Optional(Type.String()) }),
    `<r ${XSI} unit="m" xsi:nil="true"></r>`,
    { unit: 'm', nil: true },
  ],
  [
    'a declared xsi:type',
    r({ type: QName(instance('type')) }),
    `<r ${XSI} xmlns:q0_0="urn:t" xsi:type="q0_0:T"></r>`,
    { type: '{urn:t}T' },
  ],
]) {
  t.test(name, async (t) => {
    const { encode, decode } = codec(xmlFormat, schema)
    t.equal(encode(value), document)
    t.strictSame(decode(document), value)
  })
}

const at = '2024-02-29T12:00:00.1234567-08:00'
testReads(t, XML, [
  ['any white space parts words', Words, '<r><w>\n a\t b </w></r>', { w: ['a', 'b'] }],
  [
    "a QName by the element's own declaration",
    r({ a: QName() }),
    '<r><a xmlns:p="urn:p"> p:x </a></r>',
    { a: '{urn:p}x' },
  ],
  ['a QName in the default namespace', r({ a: QName() }), '<r xmlns="urn:r"><a>x</a></r>', { a: '{urn:r}x' }],
  [
    'a time keeps its text',
    r({ at: DateTimeText(), no: Type.Optional(DateTimeText()) }),
    `<r><at> ${at} </at><no/></r>`,
    { at },
  ],
  [
    "a member's own namespace comes before its parent's",
    r({ a: Type.String({ xml: { namespace: 'urn:a' } }) }),
    '<r><a>1</a><a xmlns="urn:a">2</a></r>',
    { a: '2' },
  ],
  ['a token', r({ a: Type.String({ xml: { type: 'token' } }) }), '<r><a> a\n b </a></r>', { a: 'a b' }],
  [
    'a nil element keeps a declared attribute',
    Nullable(Price()),
    `<r ${XSI} unit="m" xsi:nil="true"/>`,
    { unit: 'm', v: null },
  ],
  [
    'one without it is null',
    r({ p: Nullable(Price({ nil: true })) }),
    `<r ${XSI}><p xsi:nil="true"/></r>`,
    { p: null },
  ],
])
testReads(t, JSON_TYPE, [['hexadecimal in JSON', HexBytes(), '"0a0b"', Uint8Array.of(10, 11)]])
testReads(t, FORM, [['flags as checkboxes', r({ may: May }), 'may=Read&may=Far', { may: ['Read', 'Far'] }]])

testRefusals(t, XML, [
  ['an unknown flag', r({ may: May }), '<r><may>Read Fly</may></r>', 'INVALID_VALUE', /may\/1 must be one of/],
  ['too many words', Words, '<r><w>a b c</w></r>', 'TOO_MANY_ITEMS', /limit of 2/, { limits: { items: 2 } }],
  ['an undeclared prefix', r({ a: QName() }), '<r><a>p:x</a></r>', 'INVALID_VALUE', /prefix is declared/],
  ['half a byte', r({ h: HexBytes() }), '<r><h>ABC</h></r>', 'INVALID_VALUE', /hexadecimal/],
  [
    'a fraction in a whole decimal',
    r({ n: Decimal({ xml: { type: 'integer' } }) }),
    '<r><n>1.5</n></r>',
    'INVALID_VALUE',
    /an integer/,
  ],
])
for (const [type, body] of [
  [XML, '<r><at>2023-02-29T00:00:00</at></r>'],
  [JSON_TYPE, '{"at":"noon"}'],
  [FORM, 'at=2024-01-01'],
])
  testRefusals(t, type, [
    [`no time in ${type}`, r({ at: DateTimeText() }), body, 'INVALID_VALUE', /at must be an xs:dateTime/],
  ])

t.test('flags as a number', async (t) => {
  const { encode, decode } = codec(jsonFormat, May, { enums: 'number' })
  t.equal(encode(['Both', 'Read', 'Far']), `${2 ** 40 + 3}`)
  t.strictSame(['0', '3', '13', '["Read"]'].map(decode), [[], ['Read', 'Write'], ['Read', 'Pair'], ['Read']])
  for (const sum of ['4', '-1', '1.5']) t.throws(() => decode(sum), /must be a sum of/)
  t.throws(() => codec(jsonFormat, May).decode('3'), { statusCode: 400 })
})

t.test('what could not be read back is not written', async (t) => {
  for (const word of ['a b', '']) t.throws(() => codec(xmlFormat, Words).encode({ w: [word] }), /w\/0 must be one word/)
  t.throws(() => codec(xmlFormat, QName()).encode('a b'), /xs:QName/)
})

t.test('annotations that cannot hold fail at start-up', async (t) => {
  for (const [schema, message] of [
    [Type.Array(Type.Object({}), { xml: { list: true } }), /must be scalars/],
    [r({ a: Type.String({ xml: { nil: true } }) }), /nullable text/],
    [Type.Integer({ xml: { type: 'QName' } }), /xml.type cannot be "QName"/],
  ])
    t.throws(() => codec(xmlFormat, schema), message)
  t.throws(() => Flags({ 'a b': 1 }), /no white space/)
})
