// How an import finds and reads its files.
import { truncateSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import {
  XS,
  attempt,
  command,
  complex,
  derived,
  element,
  folderWith,
  holding,
  r,
  schema,
  sequence,
  simple,
  testFailures,
  testImport,
} from '../../support/importing.js'

const SMALL = simple('Small', 'xs:int', '<xs:maxInclusive value="9"/>')
const OTHER = schema(SMALL, 'urn:o')
const importing = (location) =>
  schema(
    `<xs:import namespace="urn:o" ${location ? `schemaLocation="${location}"` : ''}/>${element('r', 'o:Small', 'xmlns:o="urn:o"')}`,
  )
const include = (location) => `<xs:include schemaLocation="${location}"/>`
const ROOT = element('r', 't:Small')
const DECOY = schema(simple('Small', 'xs:string', ''), 'urn:o')

for (const [name, files] of Object.entries({
  'an import by its path, before one by namespace': {
    'main.xsd': importing('sub/o.xsd'),
    'sub/o.xsd': OTHER,
    'a.xsd': DECOY,
  },
  'a path with backslashes': { 'main.xsd': importing('sub\\o.xsd'), 'sub/o.xsd': OTHER },
  'an import with no location': { 'main.xsd': importing(), 'notes.txt': 'not XML', 'any #name.xml': OTHER },
  'an import whose location is gone, by its last name': {
    'main.xsd': importing('gone/o.xsd'),
    'o.xsd': OTHER,
    'a.xsd': DECOY,
  },
  'a file in UTF-16': { 'main.xsd': importing(), 'o.xsd': Buffer.from(`\ufeff${OTHER}`, 'utf16le') },
  'includes, relative to the file that has them': {
    'main.xsd': schema(include('sub/a.xsd') + ROOT),
    'sub/a.xsd': schema(include('b.xsd')),
    'sub/b.xsd': schema(SMALL),
  },
  'files that include each other': {
    'main.xsd': schema(include('a.xsd') + ROOT),
    'a.xsd': schema(include('main.xsd') + SMALL),
  },
  'an include with no namespace takes that of its includer': {
    'main.xsd': schema(include('a.xsd')),
    'a.xsd': `<xs:schema ${XS}>${SMALL}${element('r', 'Small')}</xs:schema>`,
  },
  'entities of a DOCTYPE': `<?xml version="1.0"?>\n<!DOCTYPE xs:schema SYSTEM "absent.dtd" [<!-- ] > --><!ENTITY kind 'in&end;'><!ENTITY end "t"><!ENTITY most '<xs:maxInclusive value="9"/>'>]>${schema(ROOT + simple('Small', 'xs:&kind;', '&most;'))}`,
}))
  testImport(t, name, files, [[r('9'), 9]], [[r('10'), /at most 9/]])

testImport(
  t,
  'a redefinition extends what it replaces',
  {
    'main.xsd': schema(
      `<xs:redefine schemaLocation="a.xsd">${derived('T', 'extension', 't:T', sequence(element('b')))}</xs:redefine>`,
    ),
    'a.xsd': schema(complex('T', sequence(element('a', 'xs:int'))) + element('r', 't:T')),
  },
  [[r('<a>1</a><b>x</b>'), { a: 1, b: 'x' }]],
)

const declaring = (entities, text) => `<!DOCTYPE s [${entities}]>${schema(element('r', 'xs:string', `id="${text}"`))}`
const hundredfold = [1, 2, 3, 4].map((level) => `<!ENTITY e${level} "${`&e${level - 1};`.repeat(100)}">`).join('')

const chain = Array.from({ length: 10000 }, (_, n) => simple(`T${n}`, `t:T${n + 1}`, '')).join('')

testFailures(t, [
  ['a chain of types that is too long', schema(chain), /too long a chain/],
  ['an ill-formed file', { 'main.xsd': importing('o.xsd'), 'o.xsd': schema('\n\n<a></b>') }, /^error: o\.xsd .*line 3/],
  ['a missing import', importing('gone.xsd'), /main\.xsd:1: cannot find "gone\.xsd".*"urn:o"/],
  ['a type that nothing defines', importing(), /main\.xsd:1: the type Small of the namespace "urn:o" is not defined/],
  ['an undeclared prefix', schema(element('r', 'p:T')), /type="p:T" has a prefix that is not declared/],
  ['another kind of document', '<html/>', /expected a WSDL 1\.1 or an XML Schema, found <html>/],
  ['a type that derives from itself', schema(simple('T', 't:T', '')), /T is defined by itself/],
  [
    'a group that is within itself',
    schema(
      `<xs:group name="G">${sequence('<xs:group ref="t:G"/>')}</xs:group>${holding('r', '<xs:group ref="t:G"/>')}`,
    ),
    /G is defined by itself/,
  ],
  ['an entity that has itself', declaring('<!ENTITY a "&a;">', '&a;'), /entities that expand too far/],
  [
    'entities that multiply',
    declaring(`<!ENTITY e0 "${'x'.repeat(1000)}">${hundredfold}`, '&e4;'),
    /entities that expand too far/,
  ],
  [
    'an external entity',
    { 'main.xsd': declaring('<!ENTITY a SYSTEM "a.txt">', '&a;'), 'a.txt': 'text' },
    /main\.xsd .*entit/,
  ],
  [
    'a fault after a DOCTYPE, on its own line',
    `<!DOCTYPE s [\n<!ENTITY a "\n">\n]>${schema(`&a;\n${element('r', 't:No')}`)}`,
    /main\.xsd:5: /,
  ],
])

t.test('markup that is never closed is refused quickly', async (t) => {
  const started = performance.now()
  for (const start of ['<!DOCTYPE s [', '<!DOCTYPE s []>'])
    for (const open of ['<!--a', '<?a', '<![CDATA['])
      t.match((await attempt(start + open.repeat(200_000))).errors, [/not well-formed/])
  t.ok(performance.now() - started < 10_000)
})

t.test('refuses files that are too large, and an entry that is not there', async (t) => {
  const folder = folderWith({ 'big.xsd': '' })
  truncateSync(join(folder, 'big.xsd'), 65 * 2 ** 20)
  const errorsOf = async (name) => (await command('import', join(folder, name), '--out', join(folder, 'out.js'))).errors
  t.strictSame(await errorsOf('big.xsd'), ['error: the documents are larger than 64 MiB'])
  t.strictSame(await errorsOf('no.xsd'), ['error: there is no file no.xsd'])
})
