import { Type } from '@sinclair/typebox'
import { XMLParser } from 'fast-xml-parser'
import { Nullable } from 'fastify-formats/schemas'
import t from 'tap'
import { XML, XSI, receive, testReads, testRefusals } from '../../../support/app.js'
import { Note, holding, note, noteXml } from '../../../support/samples.js'

const [Text, Whole, Real, Flag] = [Type.String(), Type.Integer(), Type.Number(), Type.Boolean()].map(holding)
const Words = holding(Type.Array(Type.String()))
const Notes = holding(Type.Array(Note))
const Spaced = Type.Object({ v: Type.Optional(Type.Integer()) }, { xml: { namespace: 'urn:right' } })
const v = (content) => `<r><v>${content}</v></r>`
const spellings = (schema, table) =>
  Object.entries(table).map(([text, value]) => [`the spelling ${text}`, schema, v(text), { v: value }])

testReads(t, XML, [
  ...['007', '1e3', 'true', 'null', ' a ', '\n', '+49 30', '9007199254740993'].map((text) => [
    `the string ${text}`,
    Text,
    v(text),
    { v: text },
  ]),
  ...spellings(Whole, { '+5': 5, '007': 7, '-0': 0, '\t5\r\n': 5, 9007199254740991: 9007199254740991, '&#53;': 5 }),
  ...spellings(Real, {
    '.5': 0.5,
    '5.': 5,
    '+1.5E+2': 150,
    '1e-2': 0.01,
    '-0': -0,
    INF: Infinity,
    '+INF': Infinity,
    '-INF': -Infinity,
  }),
  ...spellings(Flag, { 1: true, 0: false, ' true ': true, false: false }),
  ['references, once', Text, v('&amp;amp;&#38;lt;&#x1F600;&#x80;&apos;&quot;'), { v: '&amp;&lt;😀\x80\'"' }],
  ['CDATA beside text', Text, v('a<![CDATA[<&lt;]]]]><![CDATA[>]]><?p ?><!---->b'), { v: 'a<&lt;]]>b' }],
  ['line ends', Text, v('a\r\nb\rc&#13;<![CDATA[\r\n]]>'), { v: 'a\nb\nc\r\n' }],
  [
    'white space in an attribute',
    holding(Type.String({ xml: { attribute: true } })),
    "<r v = 'a\r\n\tb&#10;\"'/>",
    { v: 'a  b\n"' },
  ],
  [
    'a prolog and an epilogue',
    Whole,
    `<?xml version='1.0' standalone='yes'?>\n<?xml-stylesheet a="b"?><!-- c -->${v(1)}<!-- d -->\n`,
    { v: 1 },
  ],
  [
    'any order, and unknown parts',
    Note,
    '<x a="1"><Text>hi</Text><IdCard><Id>9</Id></IdCard><Id b="2">4</Id ></x>',
    note,
  ],
  ['any prefix', Spaced, '<a:r xmlns:a="urn:right"><b:v xmlns:b="urn:right">1</b:v></a:r>', { v: 1 }],
  ['no namespace', Spaced, v(1), { v: 1 }],
  ['a namesake in another namespace', Spaced, '<r xmlns="urn:right"><v xmlns="urn:wrong">2</v><v>1</v></r>', { v: 1 }],
  [
    'nil under any prefix',
    holding(Nullable(Type.String())),
    '<r xmlns:q="http://www.w3.org/2001/XMLSchema-instance"><v q:nil=" 1 "/></r>',
    { v: null },
  ],
  [
    'a nil that is not XML Schema’s',
    holding(Nullable(Type.String())),
    '<r xmlns:xsi="urn:x"><v xsi:nil="true" nil="true">a</v></r>',
    { v: 'a' },
  ],
  ['nil in an optional member', Type.Partial(Text), `<r ${XSI}><v xsi:nil="true"/></r>`, {}],
  ['an empty optional number', Type.Partial(Whole), v(' '), {}],
  ['an empty nullable string', holding(Nullable(Type.String())), v(''), { v: '' }],
  ['a list of none', Words, v('\n'), { v: [] }],
  ['a list of one empty string', Words, v('<item/>'), { v: [''] }],
  ['items of any name', Words, v('<a>1</a><b>2</b>'), { v: ['1', '2'] }],
  ['an unknown element among the items', Notes, v(`<Count>1</Count>${noteXml}<More/>`), { v: [note] }],
  ['one value for a list', Words, v('x'), { v: ['x'] }],
  ['one object for a list', Notes, v('<Id>4</Id><Text>hi</Text>'), { v: [note] }],
  ['one object for a list at the root', Type.Array(Note), noteXml, [note]],
  ['a list without its wrapper', Words, '<r><v>a</v><v>b</v></r>', { v: ['a', 'b'] }],
  [
    'extra members that are allowed',
    Type.Object({ a: Type.Integer() }, { additionalProperties: true }),
    '<r><a>1</a><b>2</b><b>3</b></r>',
    { a: 1, b: ['2', '3'] },
  ],
  ['a request without the outer element', Note, noteXml, note, { xml: { wrap: 'w' } }],
  [
    'no contract',
    undefined,
    `<p:r xmlns:p="urn:p" ${XSI}><p:a>007</p:a><b xsi:nil="true"/><toString> </toString></p:r>`,
    { a: '007', b: null, toString: ' ' },
  ],
  ['no contract and no body', undefined, '', undefined],
])

testRefusals(t, XML, [
  ...['0x10', '1_000', '1e3', '5.0', '1 000', '9007199254740992', '\u00a05', '٣', 'INF'].map((text) => [
    `the integer ${text}`,
    Whole,
    v(text),
    'INVALID_VALUE',
    /^body\/v must be an integer.*\(line 1, column 4\)$/,
  ]),
  ...['Infinity', '1,5', '0b1', '1e999', '.', 'inf', '1n'].map((text) => [
    `the number ${text}`,
    Real,
    v(text),
    'INVALID_VALUE',
    /v must be a number/,
  ]),
  ...['True', 'yes', 'on', '2'].map((text) => [`the boolean ${text}`, Flag, v(text), 'INVALID_VALUE', /true or false/]),
  ['INF beyond a bound', holding(Type.Number({ maximum: 1e300 })), v('INF'), 'VALIDATION', /must be <=/],
  ['NaN where there is a bound', holding(Type.Number({ minimum: 0 })), v('NaN'), 'INVALID_VALUE', /NaN/],
  ['INF when it is switched off', Real, v('INF'), 'INVALID_VALUE', /INF/, { xml: { nonFinite: false } }],
  ['an empty required number', Whole, v(''), 'INVALID_VALUE', /v must be an integer.*found nothing/],
  ['nil in a required string', Text, `<r ${XSI}><v xsi:nil="true"/></r>`, 'INVALID_VALUE', /v must be a string/],
  ['a long value, briefly', Whole, v('x'.repeat(9000)), 'INVALID_VALUE', /"x{40}…"/],
  [
    'a wrong item, by its path',
    Notes,
    v(`${noteXml}\r\n<Note>\n  <Id>x</Id></Note>`),
    'INVALID_VALUE',
    /^body\/v\/1\/Id .*line 3, column 3/,
  ],
  [
    'a repeat after an empty element',
    Type.Partial(Whole),
    '<r><v/><v>1</v></r>',
    'INVALID_VALUE',
    /v must appear once/,
  ],
  [
    'a repeated key',
    Type.Record(Type.String(), Type.String()),
    '<r><a/><a/></r>',
    'INVALID_VALUE',
    /a must appear once/,
  ],
  ['markup in a string', Text, v('a<b>c</b>'), 'INVALID_VALUE', /v must be text, found the element <b>/],
  ['text in an object', Type.Partial(Text), '<r>lost</r>', 'INVALID_VALUE', /must be elements, found "lost"/],
  [
    'the wrong namespace',
    Spaced,
    '<r xmlns="urn:wrong"><v>1</v></r>',
    'INVALID_VALUE',
    /body\/v .*"urn:right".*"urn:wrong"/,
  ],
  ['a missing member', Note, '<r/>', 'VALIDATION', /'Id'/],
  ['a DOCTYPE', undefined, '<!-- --><!DOCTYPE r [<!ENTITY a "b">]><r>&a;</r>', 'DOCTYPE', /DOCTYPE/],
  ...Object.entries({
    '': /expected the root/,
    '{"v":1}': /expected the root/,
    ' <?xml version="1.0"?><r/>': /declaration must come first/,
    '<r><x>': /ends before <\/x>/,
    '<r><x></y></r>': /expected <\/x>, found <\/y>/,
    '<r/>x': /text after the root/,
    '<r><x>&copy;</x></r>': /&copy;/,
    '<r><x>&#0;</x></r>': /&#0;/,
    '<r><x>\x01</x></r>': /U\+0001/,
    '<r><x>1 < 2</x></r>': /&lt;/,
    '<r><x>]]></x></r>': /]]&gt;/,
    '<r><p:x/></r>': /prefix "p"/,
    '<r a="1" a="2"/>': /a is repeated/,
    '<r a=1/>': /quotes/,
    '<r><!-- a -- b --></r>': /comment/,
  }).map(([xml, message]) => [JSON.stringify(xml), Type.Object({}), xml, 'MALFORMED', message]),
])

t.test('NaN reaches the handler', async (t) => t.ok(Object.is((await receive(Real, XML, v('NaN'))).body.v, NaN)))

t.test('a forbidden element is left to the validator', async (t) => {
  const Closed = Type.Object({}, { additionalProperties: false })
  t.same(await receive(Closed, XML, v(1)), { body: {} })
  t.match(await receive(Closed, XML, v(1), {}, { ajv: { customOptions: { removeAdditional: false } } }), {
    message: /additional/,
  })
})

t.test("with no contract, ordinary XML has fast-xml-parser's shape", async (t) => {
  const xml = '<r id="1">\n <a>007</a><a/>\n <b c="d">x &amp; y</b><e><item>1</item></e></r>'
  t.same(
    (await receive(undefined, XML, xml)).body,
    new XMLParser({ parseTagValue: false, ignoreAttributes: false }).parse(xml).r,
  )
})
