// What a schema's names and text become in the generated code.
import t from 'tap'
import {
  attempt,
  bare,
  complex,
  element,
  enumerated,
  holding,
  imported,
  noted,
  r,
  schema,
  sequence,
  simple,
  testImport,
} from '../../support/importing.js'

t.test('documentation becomes doc comments', async (t) => {
  const member = `<xs:element name="a" type="xs:int">${noted('How <b>many</b> there\n are.')}</xs:element>`
  const { text } = await imported(schema(complex('Box', noted('A box.') + sequence(member))))
  t.match(text, '/** A box. */\nexport const Box =')
  t.match(text, /\/\*\* How many there are\. \*\/\s+a: /)
})

t.test('documentation stays in its comment', async (t) => {
  const { module, text } = await imported(
    schema(complex('Box', noted('*/ export const loose = 1 /* @ts-nocheck \u202e'))),
  )
  t.strictSame(Object.keys(module), ['Box', 'elements', 'services'])
  t.notMatch(text, /@ts-|\u202e/)
})

const TEXTS = ["it's", '"', '\\', "\\'", '`${1}`', '*/', '\u2028', "'+1+'", '$&']
testImport(
  t,
  'values stay text',
  element('r', 't:T') +
    simple('T', 'xs:string', enumerated(...TEXTS.map((text) => text.replace('&', '&amp;').replace('"', '&quot;')))),
  TEXTS.map((text) => [r(text.replace('&', '&amp;')), text]),
)

t.test("a namespace and a file's name stay text", async (t) => {
  const namespace = "urn:it's\\*/`"
  const { xml } = await imported({ "it's `odd`.xsd": schema(element('r'), namespace) })
  t.equal(bare(xml().encode('x')), `<r xmlns="${namespace}">x</r>`)
})

testImport(
  t,
  'members keep names that are no identifiers',
  holding('r', sequence(...['a-b', 'class', 'toString', 'é.1'].map((name) => element(name)))),
  [
    [
      r('<a-b>1</a-b><class>2</class><toString>3</toString><é.1>4</é.1>'),
      { 'a-b': '1', class: '2', toString: '3', 'é.1': '4' },
    ],
  ],
)

t.test('an element named __proto__ is a key like any other', async (t) => {
  const { module } = await imported(schema(element('__proto__')))
  t.strictSame(Object.keys(module.elements), ['__proto__'])
})

t.test('types get identifiers that clash with nothing', async (t) => {
  const names = ['class', 'Type', 'Date', 'a-b', 'a.b', 'aB', '型', 'elements']
  const { module } = await imported(schema(names.map((name) => complex(name, '')).join('')))
  t.strictSame(
    ['Class', 'TypeType', 'DateType', 'AB', 'ABType', 'ABType2', 'TypeType2', 'Elements'].map(
      (name) => module[name]?.title,
    ),
    names,
  )
})

const NAMESAKES = {
  'main.xsd': schema(`<xs:import namespace="urn:o"/>${element('r', 'xs:int')}${element('r2', 'xs:boolean')}`),
  'o.xsd': schema(element('r'), 'urn:o'),
}

t.test('of two elements with one name, the entry has the plain key', async (t) => {
  const { xml } = await imported(NAMESAKES)
  t.strictSame(
    [xml('r').decode(r('1')), xml('r2').decode('<r2 xmlns="urn:t">1</r2>'), xml('r3').decode('<r xmlns="urn:o">1</r>')],
    [1, true, '1'],
  )
})

t.test('the module is the same on each run, in any folder', async (t) => {
  t.equal((await imported(NAMESAKES)).text, (await imported(NAMESAKES)).text)
})

t.test('a message cannot act on the terminal', async (t) => {
  const { errors } = await attempt(schema('<xs:include schemaLocation="a\u009b2J\u202e"/>'))
  t.match(errors[0], 'cannot find "a?2J?"')
})
