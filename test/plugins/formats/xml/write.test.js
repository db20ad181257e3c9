import { Type } from '@sinclair/typebox'
import { codec } from 'fastify-formats'
import { Nullable } from 'fastify-formats/schemas'
import { xmlFormat } from 'fastify-formats/xml'
import t from 'tap'
import { XSI } from '../../../support/app.js'
import { Note, holding, note, noteXml } from '../../../support/samples.js'

const attribute = (schema, xml) => ({ ...schema, xml: { attribute: true, ...xml } })
const Place = Type.Object({ City: Type.String() }, { xml: { namespace: 'urn:geo', prefix: 'g' } })
const Named = Type.Object({}, { xml: { name: 'named' } })

for (const [name, schema, value, expected, options] of [
  ['a list at the root', Type.Array(Note), [note], `<ArrayOfNote>${noteXml}</ArrayOfNote>`],
  ['unnamed types', Type.Array(Type.Integer()), [1], '<response><item>1</item></response>'],
  [
    'an unwrapped list',
    holding(Type.Array(Type.Integer(), { xml: { wrapped: false } })),
    { v: [1, 2] },
    '<response><v>1</v><v>2</v></response>',
  ],
  [
    'an unwrapped list of none',
    holding(Type.Array(Note, { xml: { wrapped: false } })),
    { v: [] },
    '<response></response>',
  ],
  ['null', holding(Nullable(Note)), { v: null }, `<response ${XSI}><v xsi:nil="true"/></response>`],
  [
    'escapes',
    holding(Type.String()),
    { v: '<&>\r\n"]]>😀' },
    '<response><v>&lt;&amp;&gt;&#xD;\n"]]&gt;😀</v></response>',
  ],
  [
    'attributes and text',
    Type.Object({
      t: Type.Number({ xml: { text: true } }),
      a: attribute(Type.String()),
      n: attribute(Nullable(Type.Integer())),
      lang: attribute(Type.String(), { prefix: 'xml' }),
    }),
    { t: 1.5, a: '"\t\n<', n: null, lang: 'fr' },
    '<response a="&quot;&#x9;&#xA;&lt;" xml:lang="fr">1.5</response>',
  ],
  [
    'xml.name on a member',
    Type.Object({ a: Type.String({ xml: { name: 'b' } }), c: Named }),
    { a: '', c: {} },
    '<response><b></b><named></named></response>',
  ],
  [
    'two members of one named type',
    Type.Object({ a: Named, b: Named }),
    { a: {}, b: {} },
    '<response><a></a><b></b></response>',
  ],
  [
    'namespaces',
    Type.Object({ at: Place, n: Type.Integer() }, { xml: { namespace: 'urn:a&b' } }),
    { at: { City: 'x' }, n: 1 },
    '<response xmlns="urn:a&amp;b" xmlns:g="urn:geo"><g:at><g:City>x</g:City></g:at><n>1</n></response>',
  ],
  [
    'no namespace inside one',
    Type.Object({ n: Type.Integer({ xml: { namespace: '' } }) }, { xml: { namespace: 'urn:a' } }),
    { n: 1 },
    '<a:response xmlns:a="urn:a"><n>1</n></a:response>',
  ],
  [
    'keys that are no names',
    Type.Record(Type.String(), Type.Integer()),
    { '1 a': 1, 'a:b': 2 },
    '<response><_x0031__x0020_a>1</_x0031__x0020_a><a_x003A_b>2</a_x003A_b></response>',
  ],
  [
    'a record as entries',
    Type.Record(Type.String(), Type.Integer(), { xml: { itemName: 'e' } }),
    { k: 1 },
    '<response><e><Key>k</Key><Value>1</Value></e></response>',
  ],
  [
    'a scalar whose text would be read as another option',
    Type.Array(Type.Union([Type.Integer(), Type.String()])),
    [5, '007', '5'],
    `<response ${XSI}><item>5</item><item>007</item><item xsi:type="xs:string" xmlns:xs="http://www.w3.org/2001/XMLSchema">5</item></response>`,
  ],
  [
    'root and namespace options',
    Note,
    note,
    '<n xmlns="urn:n"><Id>4</Id><Text>hi</Text></n>',
    { root: 'n', namespace: 'urn:n' },
  ],
  [
    'declaration, wrap and indent',
    Note,
    { Id: 4, Text: '' },
    '<?xml version="1.0" encoding="utf-8"?>\n<w>\n  <Note>\n    <Id>4</Id>\n    <Text></Text>\n  </Note>\n</w>',
    { declaration: true, wrap: 'w', indent: 2 },
  ],
  [
    'indent beside text',
    Type.Object({ t: Type.String({ xml: { text: true } }), e: Type.Integer() }),
    { t: 'x', e: 1 },
    '<response>x<e>1</e></response>',
    { indent: true },
  ],
]) {
  t.test(name, (t) => {
    const xml = codec(xmlFormat, schema, options)
    t.equal(xml.encode(value), expected)
    t.strictSame(xml.decode(expected), value)
    t.end()
  })
}

t.test('awkward member names stay text in generated code', (t) => {
  const names = [
    '"',
    "'",
    '\\',
    '`${process.exit()}`',
    '*/',
    '\n',
    '\u2028',
    '"]; throw 1; //',
    '__proto__',
    'constructor',
    'toString',
    'toJSON',
    'value',
    '',
  ]
  const schema = { type: 'object', properties: Object.fromEntries(names.map((name) => [name, { type: 'string' }])) }
  const xml = codec(xmlFormat, schema)
  const value = Object.fromEntries(names.map((name) => [name, name]))
  t.equal(JSON.stringify(xml.decode(xml.encode(value))), JSON.stringify(value))
  t.equal(xml.encode({}), '<response></response>')
  t.end()
})

t.test('text that XML cannot carry is refused by name', (t) => {
  for (const v of ['\0', '\x1b', '\ud800', '\uffff']) {
    for (const schema of [Type.String(), attribute(Type.String()), Type.Unknown()]) {
      t.throws(() => codec(xmlFormat, holding(schema)).encode({ v }), {
        statusCode: 500,
        message: /reply\/v holds the character U\+/,
      })
    }
  }
  t.end()
})

t.test('a long list is written whole and in order, and a bad item is named', async (t) => {
  const { encode } = codec(xmlFormat, Type.Array(Type.Integer()))
  for (const length of [255, 256, 257, 1000]) {
    const numbers = Array.from({ length }, (_, index) => index)
    t.equal(encode(numbers), `<response>${numbers.map((number) => `<item>${number}</item>`).join('')}</response>`)
  }
  t.throws(() => encode([...Array(600).fill(1), {}]), /600/)
})
