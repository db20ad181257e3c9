// What the complex types of an imported schema read and write.
import t from 'tap'
import { XSI } from '../../support/app.js'
import { complex, derived, element, holding, r, schema, sequence, testImport } from '../../support/importing.js'

const [a, b] = [element('a', 'xs:int'), element('b')]
const attribute = (name, type, more = '') => `<xs:attribute name="${name}" type="xs:${type}" ${more}/>`

testImport(
  t,
  'a sequence, with optional and repeated members',
  holding('r', sequence(a, element('b', 'xs:string', 'minOccurs="0"'), element('c', 'xs:boolean', 'maxOccurs="2"'))),
  [
    [r('<a>1</a><b>007</b><c>true</c><c>false</c>'), { a: 1, b: '007', c: [true, false] }],
    [r('<a>1</a><c>true</c>'), { a: 1, c: [true] }],
  ],
  [
    [r('<c>true</c>'), /\ba\b/],
    [r(`<a>1</a>${'<c>1</c>'.repeat(3)}`), /2 items/],
  ],
)

testImport(
  t,
  'a type with one repeated element is a list',
  holding('r', sequence(element('n', 'xs:int', 'maxOccurs="unbounded"'))),
  [[r('<n>1</n><n>2</n>'), [1, 2]]],
)

testImport(
  t,
  'groups of elements and of attributes',
  `<xs:group name="G">${sequence(a, b)}</xs:group><xs:attributeGroup name="A">${attribute('id', 'int', 'use="required"')}</xs:attributeGroup>` +
    holding('r', `${sequence('<xs:group ref="t:G"/>', element('c'))}<xs:attributeGroup ref="t:A"/>`),
  [[r('<a>1</a><b>x</b><c>y</c>', 'id="7"'), { a: 1, b: 'x', c: 'y', id: 7 }]],
  [[r('<a>1</a><b>x</b><c>y</c>'), /\bid\b/]],
)

testImport(
  t,
  "an extension has its base's members first",
  derived('More', 'extension', 't:Base', sequence(b)) +
    complex('Base', sequence(a) + attribute('id', 'int')) +
    element('r', 't:More'),
  [[r('<a>1</a><b>x</b>', 'id="2"'), { b: 'x', a: 1, id: 2 }]],
)

testImport(
  t,
  'a restriction narrows elements, and inherits the attributes that it does not prohibit',
  complex(
    'Base',
    sequence(element('a', 'xs:int', 'minOccurs="0"')) + attribute('kept', 'int') + attribute('gone', 'int'),
  ) +
    derived('Less', 'restriction', 't:Base', sequence(a) + attribute('gone', 'int', 'use="prohibited"')) +
    element('r', 't:Less'),
  [
    [r('<a>1</a>', 'kept="2"'), { a: 1, kept: 2 }],
    [r('<a>1</a>', 'gone="3"'), { a: 1 }, r('<a>1</a>')],
  ],
  [[r(''), /\ba\b/]],
)

testImport(
  t,
  'simple content, extended and then restricted',
  derived('Size', 'extension', 'xs:int', attribute('unit', 'string'), 'simpleContent') +
    derived('Small', 'restriction', 't:Size', '<xs:maxInclusive value="9"/>', 'simpleContent') +
    element('r', 't:Small'),
  [[r('9', 'unit="cm"'), { value: 9, unit: 'cm' }]],
  [[r('10'), /at most 9/]],
)

testImport(
  t,
  'a choice',
  holding('r', sequence(element('c'), `<xs:choice>${a}${b}</xs:choice>`)),
  [
    [r('<c>y</c><a>1</a>'), { c: 'y', choice: { a: 1 } }],
    [r('<c>y</c><b>1</b>'), { c: 'y', choice: { b: '1' } }],
  ],
  [[r('<c>y</c>'), /choice/]],
)

testImport(
  t,
  'a repeated choice keeps its order',
  holding('r', `<xs:choice maxOccurs="unbounded">${a}${b}</xs:choice>`),
  [[r('<b>x</b><a>1</a><b>y</b>'), [{ b: 'x' }, { a: 1 }, { b: 'y' }]]],
)

testImport(t, 'all takes any order', holding('r', `<xs:all>${a}${b}</xs:all>`), [
  [r('<b>x</b><a>1</a>'), { a: 1, b: 'x' }, r('<a>1</a><b>x</b>')],
])

testImport(
  t,
  'wildcards keep what they match',
  holding('r', `${sequence(a, '<xs:any namespace="##other" maxOccurs="unbounded"/>')}<xs:anyAttribute/>`),
  [
    [
      r('<a>1</a><x xmlns="urn:x"><y/></x>', 'k="v"'),
      { a: 1, any: '<x xmlns="urn:x"><y/></x>', attributes: { k: 'v' } },
    ],
  ],
)

testImport(
  t,
  'mixed content keeps its text in place',
  holding('r', sequence(element('b', 'xs:string', 'maxOccurs="unbounded"')), 'mixed="true"'),
  [[r('one <b>two</b> three'), { content: [{ '#text': 'one ' }, { b: 'two' }, { '#text': ' three' }] }]],
)

testImport(
  t,
  'a substitution group, within another',
  element('pet', 'xs:string', 'abstract="true"') +
    '<xs:element name="cat" substitutionGroup="t:pet"/><xs:element name="dog" substitutionGroup="t:pet"/><xs:element name="pug" substitutionGroup="t:dog"/>' +
    holding('r', sequence(a, '<xs:element ref="t:pet" maxOccurs="unbounded"/>')),
  [[r('<a>1</a><pug>p</pug><cat>c</cat><dog>d</dog>'), { a: 1, pet: [{ pug: 'p' }, { cat: 'c' }, { dog: 'd' }] }]],
)

testImport(
  t,
  'an abstract type is one of those that derive from it',
  complex('Shape', sequence(a), 'abstract="true"') +
    derived('Ring', 'extension', 't:Shape', sequence(b)) +
    derived('Dot', 'extension', 't:Shape', '') +
    holding('r', sequence(element('s', 't:Shape'))),
  [[r('<s xsi:type="Ring"><a>1</a><b>x</b></s>', XSI), { s: { $type: 'Ring', a: 1, b: 'x' } }]],
  [[r('<s><a>1</a></s>'), /type/]],
)

testImport(
  t,
  'references to global elements and attributes',
  a +
    attribute('id', 'int') +
    holding('r', `${sequence('<xs:element ref="t:a"/>')}<xs:attribute ref="t:id"/><xs:attribute ref="xml:lang"/>`),
  [[r('<a>1</a>', 'xmlns:a="urn:t" a:id="2" xml:lang="nb"'), { a: 1, id: 2, lang: 'nb' }]],
)

testImport(
  t,
  'defaults and fixed values',
  holding(
    'r',
    sequence(element('a', 'xs:int', 'default="4"')) +
      attribute('size', 'int', 'default="3"') +
      attribute('v', 'string', 'fixed="1.0"'),
  ),
  [[r('<a/>'), { a: 4, size: 3, v: '1.0' }, r('<a>4</a>', 'size="3" v="1.0"')]],
  [[r('<a>1</a>', 'v="2.0"'), /\bv\b/]],
)

testImport(t, 'a nillable element', holding('r', sequence(element('a', 'xs:int', 'nillable="true"'))), [
  [r('<a xsi:nil="true"/>', XSI), { a: null }],
])

testImport(
  t,
  'types that contain themselves and each other',
  complex(
    'Folder',
    sequence(element('file', 't:File', 'minOccurs="0"'), element('folder', 't:Folder', 'minOccurs="0"')),
  ) +
    complex('File', sequence(a, element('unpacked', 't:Folder', 'minOccurs="0"'))) +
    element('r', 't:Folder'),
  [
    [
      r('<folder><file><a>1</a><unpacked><file><a>2</a></file></unpacked></file></folder>'),
      { folder: { file: { a: 1, unpacked: { file: { a: 2 } } } } },
    ],
  ],
)

testImport(
  t,
  'local elements are unqualified unless they say otherwise',
  schema(holding('r', sequence(a, element('b', 'xs:string', 'form="qualified"'))), 'urn:t', ''),
  [['<a:r xmlns:a="urn:t"><a>1</a><a:b>x</a:b></a:r>', { a: 1, b: 'x' }]],
)

testImport(t, 'an attribute and an element of one name', holding('r', sequence(a) + attribute('a', 'string')), [
  [r('<a>1</a>', 'a="x"'), { a: 1, aAttribute: 'x' }],
])

testImport(t, 'a root that may be nil', complex('T', sequence(a)) + element('r', 't:T', 'nillable="true"'), [
  [r('<a>1</a>', XSI), { a: 1 }],
  [`<r xmlns="urn:t" ${XSI} xsi:nil="true"/>`, null],
])

testImport(
  t,
  'a choice that repeats keeps its bounds',
  holding('r', `<xs:choice maxOccurs="2">${a}${b}</xs:choice>`),
  [[r('<b>x</b><a>1</a>'), [{ b: 'x' }, { a: 1 }]]],
  [
    [r(''), /1 item/],
    [r('<a>1</a>'.repeat(3)), /2 items/],
  ],
)

testImport(
  t,
  'an element that comes twice in a row is a list, and a fixed decimal holds',
  holding('r', sequence(b, a, element('a', 'xs:int', 'minOccurs="0"')) + attribute('v', 'decimal', 'fixed="1.3"')),
  [[r('<b>x</b><a>1</a><a>2</a>', 'v="1.3"'), { b: 'x', a: [1, 2], v: '1.3' }]],
  [[r('<b>x</b><a>1</a>', 'v="1.4"'), /1\.3/]],
)

const [c, d] = [element('c'), element('d')]
for (const [name, content, [document, value], [wrong, message]] of [
  [
    'a choice with a sequence in it',
    `<xs:choice>${sequence(a, b)}${c}</xs:choice>`,
    ['<c>y</c>', { c: 'y' }],
    ['<a>1</a><b>x</b><c>y</c>', /must go on with no more elements, found <c>/],
  ],
  [
    'an optional sequence',
    sequence(`<xs:sequence minOccurs="0">${a}${b}</xs:sequence>`, c),
    ['<c>y</c>', { c: 'y' }],
    ['<a>1</a><c>y</c>', /must go on with <b>, found <c>/],
  ],
  [
    'a sequence that repeats',
    `<xs:sequence maxOccurs="2">${a}${b}</xs:sequence>`,
    ['<a>1</a><b>x</b>', [{ a: 1 }, { b: 'x' }]],
    ['<a>1</a>', /must go on with <b>, found no more/],
  ],
  [
    'an element that comes twice',
    sequence(d, b, c, b),
    ['<d>w</d><b>x</b><c>y</c><b>z</b>', { d: 'w', items: [{ b: 'x' }, { c: 'y' }, { b: 'z' }] }],
    ['<d>w</d><b>x</b><b>z</b><c>y</c>', /must go on with <c>, found <b>/],
  ],
  [
    'the fixed value of an optional element',
    sequence(a, element('b', 'xs:string', 'fixed="x" minOccurs="0"')),
    ['<a>1</a>', { a: 1 }],
    ['<a>1</a><b>y</b>', /b must be "x"/],
  ],
])
  testImport(t, `${name} is checked`, holding('r', content), [[r(document), value]], [[r(wrong), message]])
