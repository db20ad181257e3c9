// What the simple types of an imported schema read, write and refuse.
import t from 'tap'
import { XSI } from '../../support/app.js'
import { element, enumerated, imported, r, schema, simple, testImport } from '../../support/importing.js'

const ROOT = element('r', 't:T')
const facet = (name, value) => `<xs:${name} value="${value}"/>`

for (const [type, text, value, wrong] of [
  ['unsignedByte', '255', 255, '256'],
  ['positiveInteger', '1', 1, '0'],
  ['long', '9007199254740993', 9007199254740993n, '9223372036854775808'],
  ['unsignedLong', '18446744073709551615', '18446744073709551615', '-1'],
  ['decimal', '0.10', '0.10', 'ten'],
  ['double', '1.5', 1.5, 'x'],
  ['boolean', 'false', false, 'no'],
  ['date', '2024-02-29', '2024-02-29', 'today'],
  ['dateTime', '2024-02-29T12:00:00.1234567+01:00', '2024-02-29T12:00:00.1234567+01:00', '2024'],
])
  testImport(t, `xs:${type}`, element('r', `xs:${type}`), [[r(text), value]], [[r(wrong), /must|expected/]])

testImport(
  t,
  'an enumeration',
  ROOT + simple('T', 'xs:string', enumerated('007', 'a b')),
  [
    [r('007'), '007'],
    [r('a b'), 'a b'],
  ],
  [[r('7'), /must|expected/]],
)
testImport(
  t,
  'an enumeration of numbers',
  ROOT + simple('T', 'xs:int', enumerated(1, '02')),
  [[r('2'), 2]],
  [[r('3'), /must|expected/]],
)
testImport(t, 'a list', `${ROOT}<xs:simpleType name="T"><xs:list itemType="xs:int"/></xs:simpleType>`, [
  [r(' 1\n 2 '), [1, 2], r('1 2')],
])
testImport(t, 'a built-in list', element('r', 'xs:NMTOKENS'), [[r('a b'), ['a', 'b']]])
testImport(
  t,
  'a union',
  `${ROOT}<xs:simpleType name="T"><xs:union memberTypes="xs:int t:All"/></xs:simpleType>${simple('All', 'xs:string', enumerated('all'))}`,
  [
    [r('5'), 5, r('5', XSI)],
    [r('all'), 'all', r('all', XSI)],
  ],
  [[r('some'), /must|expected/]],
)
testImport(
  t,
  'bounds, with those of the base',
  ROOT + simple('T', 't:Base', facet('maxExclusive', 5)) + simple('Base', 'xs:int', facet('minInclusive', 2)),
  [
    [r('2'), 2],
    [r('4'), 4],
  ],
  [
    [r('1'), /at least 2/],
    [r('5'), /less than 5/],
  ],
)
testImport(
  t,
  'lengths',
  ROOT + simple('T', 'xs:string', facet('minLength', 2) + facet('maxLength', 3)),
  [[r('abc'), 'abc']],
  [
    [r('a'), /2 char/],
    [r('abcd'), /3 char/],
  ],
)
testImport(
  t,
  "one restriction's patterns are alternatives, and its base's hold too",
  ROOT +
    simple('T', 't:Base', facet('pattern', 'a+') + facet('pattern', 'b+')) +
    simple('Base', 'xs:string', facet('pattern', '..')),
  [
    [r('aa'), 'aa'],
    [r('bb'), 'bb'],
  ],
  [
    [r('ab'), /must be a match/],
    [r('aaa'), /must be a match/],
  ],
)

// A pattern, a text that it matches, and one that it does not.
for (const [pattern, right, wrong] of [
  ['a|b', 'b', 'ab'],
  ['^a$', '^a$', 'a'],
  ['\\i\\c*', 'é-1', '1a'],
  ['[a-z-[aeiou]]+', 'xyz', 'xaz'],
  ['[\\d-]+\\-\\w', '1-2-é', '1-2-!'],
  ['\\p{Lu}\\p{IsBasicLatin}', 'Éa', 'Éé'],
  ['\\S\\s\\S', '\u00a0 a', 'a\u00a0a'],
  ['[\\S]+', 'a\u00a0b', 'a b'],
  ['\\d[\\d]\\D', '٣٣x', '11٣'],
  ['a.b', 'a\u2028b', 'a\nb'],
  ['[.]', '.', 'a'],
])
  testImport(
    t,
    `the pattern ${pattern}`,
    ROOT + simple('T', 'xs:string', facet('pattern', pattern)),
    [[r(right), right]],
    [[r(wrong), /must be a match/]],
  )

t.test('--dates makes a dateTime a Date', async (t) => {
  const { xml } = await imported(schema(element('r', 'xs:dateTime')), ['--dates'])
  t.strictSame(xml().decode(r('2024-02-29T13:00:00+01:00')), new Date('2024-02-29T12:00:00Z'))
})
