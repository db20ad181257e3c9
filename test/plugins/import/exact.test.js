// `--exact`, and the rules of XML Schema that hold with and without it.
import t from 'tap'
import { codec } from 'fastify-formats'
import { jsonFormat } from 'fastify-formats/json'
import { complex, derived, element, enumerated, holding, imported, r, schema } from '../../support/importing.js'
import { sequence, simple, testImport } from '../../support/importing.js'

const XSI = 'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"'
const exactly = (name, given, reads, refusals) => testImport(t, name, given, reads, refusals, ['--exact'])
const facet = (name, value) => `<xs:${name} value="${value}"/>`
const attribute = (name, more = '') => `<xs:attribute name="${name}" ${more}/>`
const [a, b] = [element('a'), element('b')]

// A type, its facets, texts that come back as they are, and texts that are refused.
const FACETS = [
  ['decimal', facet('totalDigits', 4), ['12.34', '0.0012', '1234.000'], ['12345', '123.45', '0.00001']],
  ['decimal', facet('fractionDigits', 2), ['1.25', '1.500'], ['1.005']],
  ['decimal', facet('minExclusive', 0) + facet('maxExclusive', '1.5'), ['0.000000000000000000001'], ['0.0', '1.50']],
  ['decimal', enumerated('1.0', '2.50'), ['1', '2.5'], ['2']],
  ['decimal', facet('pattern', '\\d{3}\\.\\d{2}'), ['007.50'], ['7.50']],
  ['int', facet('totalDigits', 2), ['-99'], ['100']],
  ['int', facet('pattern', '[+\\-]\\d{4}'), ['+0012', '-0012', '+0000'], ['12']],
  ['long', enumerated('9007199254740993'), ['9007199254740993'], ['9007199254740992']],
  ['boolean', facet('pattern', '[01]'), ['1', '0'], ['true']],
  ['double', facet('pattern', '\\d\\.\\d\\dE[+\\-]\\d\\d'), ['1.50E+03', '2.00E-07'], ['1500']],
  ['hexBinary', facet('pattern', '[a-f\\d]*') + facet('length', 2), ['0aff'], ['0AFF', '0a']],
  ['base64Binary', facet('maxLength', 2), ['AQI='], ['AQID']],
  ['date', facet('minInclusive', '2024-02-29'), ['2024-02-29', '10000-01-01'], ['2024-02-28', '-2025-01-01']],
  [
    'dateTime',
    facet('maxExclusive', '2024-01-01T00:00:00Z'),
    ['2024-01-01T00:59:59.9999999+01:00'],
    ['2023-12-31T23:00:00-01:00'],
  ],
  ['dateTime', enumerated('2024-01-01T00:00:00Z'), ['2024-01-01T01:00:00+01:00'], ['2024-01-01T00:00:00']],
  ['dateTime', facet('pattern', '.*Z'), ['2024-01-01T00:00:00Z'], ['2024-01-01T00:00:00']],
  ['time', facet('maxInclusive', '17:00:00'), ['17:00:00.000'], ['17:00:00.001']],
  ['gYear', facet('minExclusive', '1999'), ['2000'], ['1999']],
  ['gMonthDay', facet('maxInclusive', '--06-30'), ['--02-29'], ['--07-01', '--02-30']],
  ['duration', facet('maxInclusive', 'P1M'), ['P27D', '-P1Y'], ['P32D', 'P30D']],
  ['string', facet('pattern', '\\p{IsGreek}+'), ['αβγ'], ['abc']],
  ['string', facet('pattern', '[\\I\\d]\\P{IsBasicLatin}'), ['1é', '-ß'], ['aé', '1e']],
]
for (const args of [[], ['--exact']])
  t.test(`facets hold ${args[0] ?? 'without --exact'}`, async (t) => {
    const parts = FACETS.map(
      ([base, facets], at) => simple(`T${at}`, `xs:${base}`, facets) + element(`e${at}`, `t:T${at}`),
    )
    const { xml, errors } = await imported(schema(parts.join('')), args)
    t.strictSame(errors, [])
    FACETS.forEach(([base, , good, bad], at) => {
      const [{ decode, encode }, document] = [xml(`e${at}`), (text) => `<e${at} xmlns="urn:t">${text}</e${at}>`]
      for (const text of good) t.equal(encode(decode(document(text))), document(text))
      for (const text of bad) t.throws(() => decode(document(text)), { statusCode: 400 }, `${base} ${text}`)
    })
  })

t.test('facets and content models hold in JSON too, but a pattern on a number does not', async (t) => {
  const types =
    simple('Price', 'xs:decimal', facet('fractionDigits', 2)) + simple('Zip', 'xs:int', facet('pattern', '\\d{5}'))
  const model = `<xs:choice>${element('price', 't:Price')}${sequence(element('zip', 't:Zip'), a)}</xs:choice>`
  const { decode } = codec(jsonFormat, (await imported(schema(types + holding('r', model)))).module.elements.r)
  t.strictSame(decode('{"zip":123,"a":"x"}'), { zip: 123, a: 'x' })
  t.throws(() => decode('{"price":1.005}'), /price must be a number with at most 2 digits/)
  t.throws(() => decode('{"zip":123}'), /must go on with <a>/)
})

exactly(
  'an unbounded integer is a bigint, and a bounded one a number',
  simple('Small', 'xs:positiveInteger', facet('maxInclusive', 9)) +
    holding('r', sequence(element('a', 'xs:negativeInteger'), element('b', 't:Small'))),
  [[r('<a>-123456789012345678901</a><b>7</b>'), { a: -123456789012345678901n, b: 7 }]],
  [[r('<a>0</a><b>7</b>'), /at most -1/]],
)

exactly(
  'a default is for an empty element, and is not filled in',
  holding(
    'r',
    sequence(element('a', 'xs:int', 'default="4"'), element('b', 'xs:boolean', 'fixed="1" minOccurs="0"')) +
      attribute('unit', 'default="kg"') +
      attribute('v', 'type="xs:decimal" fixed="1.0"'),
  ),
  [
    [r('<a/>'), { a: 4 }, r('<a>4</a>')],
    [r('<a>1</a><b/>', 'v="1.00"'), { a: 1, b: true, v: '1.00' }, r('<a>1</a><b>true</b>', 'v="1.00"')],
  ],
  [
    [r(''), /a is required/],
    [r('<a>1</a><b>0</b>'), /b must be true/],
    [r('<a>1</a>', 'v="2"'), /v must be "1.0"/],
  ],
)

t.test('without --exact, a required element with a default is written but must be sent', async (t) => {
  const { xml } = await imported(schema(holding('r', sequence(a, element('b', 'xs:int', 'default="4"')))))
  t.equal(xml().encode({ a: 'x' }), r('<a>x</a><b>4</b>'))
  t.throws(() => xml().decode(r('<a>x</a>')), /b is required/)
})

exactly(
  'the text beside attributes has its default',
  derived('Weight', 'extension', 'xs:int', attribute('unit'), 'simpleContent') +
    element('r', 't:Weight', 'default="5"'),
  [[r('', 'unit="kg"'), { value: 5, unit: 'kg' }, r('5', 'unit="kg"')]],
)

t.test('a nil keeps its attributes', async (t) => {
  const types =
    complex('Size', sequence(a) + attribute('why')) +
    derived('Wide', 'extension', 't:Size', attribute('how')) +
    complex('Plain', sequence(a) + attribute('why'))
  const members = sequence(element('s', 't:Size', 'nillable="true"'), element('p', 't:Plain', 'nillable="true"'))
  const { decode, encode } = (await imported(schema(types + holding('r', members)), ['--exact'])).xml()
  for (const [content, value] of [
    ['<s xsi:nil="true"/><p xsi:nil="true" why="x"/>', { s: null, p: { why: 'x', nil: true } }],
    ['<s><a>1</a></s><p why="x"><a>2</a></p>', { s: { $type: 'Size', a: '1' }, p: { a: '2', why: 'x' } }],
    [
      '<s xsi:nil="true" xsi:type="Wide" how="y"/><p xsi:nil="true"/>',
      { s: { nil: true, type: '{urn:t}Wide', attributes: { how: 'y' } }, p: null },
    ],
  ]) {
    t.strictSame(decode(r(content, XSI)), value)
    t.strictSame(decode(encode(value)), value)
  }
})

exactly(
  'nothing is skipped or put in order',
  holding(
    'r',
    sequence(a, element('n', 'xs:int', 'minOccurs="0"'), element('m', 'xs:int', 'minOccurs="0" nillable="true"')),
  ),
  [[r('<a>x</a>', `${XSI} xsi:schemaLocation="urn:t t.xsd"`), { a: 'x' }, r('<a>x</a>', XSI)]],
  [
    [r('<a>x</a><c/>'), /found <c>/],
    [r('<n>1</n><a>x</a>'), /found <a>/],
    [r('<a xmlns="">x</a>'), /in the namespace ""/],
    [r('<a>x</a>', 'c="1"'), /has the attribute c/],
    [r('<a c="1">x</a>'), /a has the attribute c/],
    [r('<a>x</a><n/>'), /n must be an integer/],
    [r('<a>x</a><m/>'), /m must be an integer/],
    [r('<a>x</a><n xsi:nil="true"/>', XSI), /n must not be nil/],
    [r('<a>x</a>', `${XSI} xsi:type="Other"`), /xsi:type/],
    ['<s xmlns="urn:t"><a>x</a></s>', /<s>/],
  ],
)

exactly('xs:all takes any order', holding('r', `<xs:all>${a}${b}</xs:all>`), [
  [r('<b>2</b><a>1</a>'), { a: '1', b: '2' }, r('<a>1</a><b>2</b>')],
])

exactly(
  'a wildcard has its namespaces and its count, and takes a namesake of a member',
  holding('r', sequence('<xs:any namespace="##targetNamespace"/>', a) + '<xs:anyAttribute namespace="##other"/>'),
  [[r('<a>1</a><a>2</a>'), { any: '<a xmlns="urn:t">1</a>', a: '2' }, r('<a xmlns="urn:t">1</a><a>2</a>')]],
  [
    [r('<a>1</a>'), /must go on with <a>/],
    [r('<x xmlns="urn:o"/><a>1</a>'), /an element for its wildcard, found <x>/],
    [r('<a>1</a><a>2</a>', 'c="1"'), /has the attribute c/],
  ],
)

testImport(
  t,
  'without --exact, a wildcard takes the second element of a name',
  holding('r', sequence(a, '<xs:any/>')),
  [[r('<a>1</a><a>2</a>'), { a: '1', any: '<a xmlns="urn:t">2</a>' }, r('<a>1</a><a xmlns="urn:t">2</a>')]],
)

exactly(
  'a blocked type and a blocked substitute are refused',
  complex('Base', sequence(a)) +
    derived('More', 'extension', 't:Base', sequence(b)) +
    element('head', 'xs:int', 'block="substitution"') +
    element('other', 'xs:int', 'substitutionGroup="t:head"') +
    holding('r', sequence(element('x', 't:Base', 'block="extension"'), '<xs:element ref="t:head"/>')),
  [[r('<x><a>1</a></x><head>2</head>'), { x: { a: '1' }, head: 2 }]],
  [
    [r('<x xsi:type="More"><a>1</a><b>2</b></x><head>2</head>', XSI), /xsi:type that is "Base"/],
    [r('<x><a>1</a></x><other>2</other>'), /found <other>/],
  ],
)

exactly(
  'a union with a list keeps its text, which is checked',
  `<xs:simpleType name="Ints"><xs:list itemType="xs:int"/></xs:simpleType>
   <xs:element name="r"><xs:simpleType><xs:union memberTypes="t:Ints xs:date"/></xs:simpleType></xs:element>`,
  [[r('1 02'), '1 02']],
  [[r('1 x'), /must be a list or an xs:date/]],
)

exactly('a name has its form', element('r', 'xs:NCName'), [[r('コード'), 'コード']], [[r('1a'), /an xs:NCName/]])

t.test('white space is replaced or collapsed before a length is checked', async (t) => {
  const typeOf = (how) =>
    simple(how, 'xs:string', facet('whiteSpace', how) + facet('maxLength', 4)) + element(how, `t:${how}`)
  const { xml } = await imported(schema(typeOf('collapse') + typeOf('replace')))
  t.equal(xml('collapse').decode('<collapse>\n a \t b\n</collapse>'), 'a b')
  t.equal(xml('replace').decode('<replace>a\n\tb</replace>'), 'a  b')
})
