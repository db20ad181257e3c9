// Generated TypeScript compiles under --strict, and has the right types. All of it is in one run of the compiler.
import { spawnSync } from 'node:child_process'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import t from 'tap'
import { csharp } from '../../support/csharp.js'
import {
  command,
  complex,
  derived,
  element,
  enumerated,
  folderWith,
  noted,
  sequence,
  simple,
} from '../../support/importing.js'
import { SHOP } from '../../support/shop-wsdl.js'

const TYPES = [
  simple('Colour', 'xs:string', enumerated('red', "it's")),
  complex(
    'Tree',
    noted('*/ @ts-expect-error') +
      sequence(
        element('colour', 't:Colour'),
        element('kid', 't:Tree', 'minOccurs="0" maxOccurs="9"'),
        element('shape', 't:Shape', 'minOccurs="0"'),
      ),
  ),
  complex('Shape', sequence(element('at', 'xs:dateTime', 'nillable="true"')), 'abstract="true"'),
  derived('Ring', 'extension', 't:Shape', sequence(element('tree', 't:Tree'))),
  complex(
    'Either',
    `<xs:choice>${element('a', 'xs:long')}${element('b-c', 'xs:base64Binary')}</xs:choice><xs:anyAttribute/>`,
  ),
  ...['Record', 'Array', 'Date', 'Static', 'Partial'].map((name) =>
    complex(name, sequence(element('a', 'xs:anyType'))),
  ),
]

// Each level has the one below four times, so written out in full the last one would have a million members.
const level = (_, at) => {
  const parts = ['w', 'x', 'y', 'z'].map((name) =>
    element(name, at ? `t:Level${at - 1}` : 'xs:integer', 'minOccurs="0"'),
  )
  return complex(`Level${at}`, sequence(...parts))
}
const EXACT_TYPES = [
  ...Array.from({ length: 10 }, level),
  derived('Top', 'extension', 't:Level9', '<xs:attribute name="by" type="xs:NCName"/>'),
  simple('Price', 'xs:decimal', '<xs:fractionDigits value="2"/>'),
  complex(
    'Deep',
    `<xs:choice>${element('top', 't:Level9', 'nillable="true"')}${sequence(element('a', 't:Price'), element('b'))}</xs:choice>`,
  ),
]
const EXACT_USES = `import type { Deep } from './exact.js'

export const deep: Deep = { top: { $type: 'Top', by: 'me', w: { x: { y: {} } } } }
export const nil: Deep = { top: { nil: true } }
// @ts-expect-error A level has no such member.
export const wrong: Deep = { top: { $type: 'Top', w: { x: { v: 1 } } } }
`

const USES = `import { createClient } from 'fastify-formats/client'
import { endpoints, services, type Tree } from './shop.js'

const client = createClient(services.Shop, endpoints.Newer)
export const number: bigint = await client.Order({ line: [{ sku: 'a', count: 1 }] })
// @ts-expect-error A count is a number.
await client.Order({ line: [{ sku: 'a', count: '1' }] })
export const tree: Tree = { colour: 'red', kid: [{ colour: "it's" }] }
// @ts-expect-error There is no such colour.
export const wrong: Tree = { colour: 'red', kid: [{ colour: 'blue' }] }
`

const MORE_CSHARP = csharp(`
  [Flags] enum Mode { A = 1 }
  [KnownType(typeof(Type))] class Record { public Record Next; public Dictionary<int, Type[]> Others; public Mode Mode; public DayOfWeek? Day; }
  class Type : Record { public object Any; public Dictionary<long, DateTimeOffset> When; }
  [ServiceContract] interface IMore { [WebInvoke] Stream Copy(Stream file); [WebInvoke] Record Walk(Record from); }`)

t.test('modules and stubs compile for both TypeBoxes', async (t) => {
  const compilerOptions = {
    strict: true,
    declaration: true,
    emitDeclarationOnly: true,
    rootDir: '.',
    outDir: 'declarations',
    noUnusedLocals: true,
    verbatimModuleSyntax: true,
    skipLibCheck: true,
    module: 'NodeNext',
    target: 'ES2023',
    lib: ['ES2023'],
    types: ['node'],
  }
  const folder = folderWith({
    'shop.wsdl': SHOP.replace('</xs:schema>', `${TYPES.join('')}</xs:schema>`),
    'tsconfig.json': JSON.stringify({ compilerOptions }),
    'exact.wsdl': SHOP.replace('</xs:schema>', `${[...TYPES, ...EXACT_TYPES].join('')}</xs:schema>`),
    '0.34/exact-uses.ts': EXACT_USES,
    '1/exact-uses.ts': EXACT_USES,
    'More.cs': MORE_CSHARP,
    '0.34/uses.ts': USES,
    '1/uses.ts': USES,
  })
  for (const version of ['0.34', '1']) {
    const files = ['--out', join(folder, version, 'shop.ts'), '--handlers', join(folder, version, 'server/handlers.ts')]
    const { status, errors } = await command('import', join(folder, 'shop.wsdl'), '--typebox', version, ...files)
    t.strictSame([status, errors], [0, []])
    const exact = ['--exact', '--typebox', version, '--out', join(folder, version, 'exact.ts')]
    t.equal((await command('import', join(folder, 'exact.wsdl'), ...exact)).status, 0)
    const others = ['--out', join(folder, version, 'garden.ts'), '--handlers', join(folder, version, 'gardeners.ts')]
    t.equal(
      (
        await command(
          'import',
          'test/interop/csharp/Written.cs',
          join(folder, 'More.cs'),
          '--typebox',
          version,
          ...others,
        )
      ).status,
      0,
    )
  }
  const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc')
  const { status, stdout } = spawnSync(process.execPath, [tsc, '-p', folder], { encoding: 'utf8' })
  t.strictSame([status, stdout], [0, ''])
})
