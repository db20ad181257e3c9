// The command's options, messages and files.
import { spawnSync } from 'node:child_process'
import { readFileSync, readdirSync } from 'node:fs'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import t from 'tap'
import {
  attempt,
  command,
  element,
  folderWith,
  holding,
  imported,
  r,
  schema,
  sequence,
  simple,
  testFailures,
} from '../../support/importing.js'
import { SHOP } from '../../support/shop-wsdl.js'

const shop = { 'shop.wsdl': SHOP }

t.test('--help names every option', async (t) => {
  const { status, printed } = await command('--help')
  t.equal(status, 0)
  t.strictSame(printed.match(/(?<=^ +--)\S+/gm), [
    'out',
    'operations',
    'handlers',
    'typebox',
    'exact',
    'dates',
    'allow-origin',
    'source',
    'define',
    'charset',
    'help',
  ])
})

t.test('the program exits with 1, and tells why on stderr', async (t) => {
  const { status, stdout, stderr } = spawnSync(process.execPath, ['dist/plugins/cli.js', 'import'], {
    encoding: 'utf8',
  })
  t.strictSame([status, stdout], [1, ''])
  t.match(stderr, /^error: expected import, one file or URL, and --out/)
})

t.test('the summary has the counts and the next step', async (t) => {
  const { printed } = await attempt(shop)
  t.match(printed, /out\.js: \d+ types, 8 elements, 1 service with 3 operations; 0 warnings\./)
  t.match(printed, 'createClient(services.Shop, endpoints.Main)')
  t.match(printed, 'add --exact')
  t.notMatch((await attempt(shop, ['--exact'])).printed, '--exact')
  t.match((await attempt(schema(element('a-b')))).printed, "codec(xmlFormat, elements['a-b'])")
})

t.test('a warning names the file, the line and the construct', async (t) => {
  const lines = [
    '',
    simple('Money', 'xs:decimal', '<xs:assertion test="true()"/>'),
    element('head', 'xs:string', 'abstract="true"'),
    holding('r', sequence(element('a'), '<xs:element ref="t:head"/>')),
    '<xs:element name="u" type="xs:int"><xs:unique name="once"/></xs:element>',
  ]
  const { errors, printed, xml } = await imported({
    'main.xsd': schema('<xs:include schemaLocation="sub/a.xsd"/>'),
    'sub/a.xsd': schema(lines.join('\n')),
  })
  t.strictSame(errors.toSorted(), [
    'warning: sub/a.xsd:2: the facet assertion is not checked',
    'warning: sub/a.xsd:4: nothing stands for the abstract element head, so what does is kept as raw XML',
    'warning: sub/a.xsd:5: xs:unique is not checked',
  ])
  t.match(printed, '3 warnings')
  t.strictSame(xml().decode(r('<a>1</a><x xmlns="urn:x"/>')), { a: '1', any: '<x xmlns="urn:x"/>' })
})

for (const [name, text, message] of [
  ['an ill-formed file', SHOP.slice(0, -20), /in\.xml .*line \d+/],
  ['a missing import', schema('<xs:import namespace="urn:o" schemaLocation="o.xsd"/>'), /cannot find "o\.xsd"/],
]) {
  t.test(`${name} leaves the output whole`, async (t) => {
    const { status, errors, out, folder } = await attempt({ 'in.xml': text, 'out.js': 'mine' })
    t.strictSame([status, readFileSync(out, 'utf8'), readdirSync(folder).sort()], [1, 'mine', ['in.xml', 'out.js']])
    t.match(errors[0], message)
  })
}

t.test('an output that cannot be written leaves no draft', async (t) => {
  const { status, errors, folder } = await attempt({ ...shop, 'out.js/file': '' })
  t.strictSame([status, readdirSync(folder).sort()], [1, ['out.js', 'shop.wsdl']])
  t.match(errors[0], /cannot write .*out\.js/)
})

t.test('--operations keeps those, and only the types that they need', async (t) => {
  const { module } = await imported(shop, ['--operations', 'Ping, Quote'])
  t.strictSame(Object.keys(module.services.Shop.operations), ['Ping', 'Quote'])
  t.strictSame(Object.keys(module), ['Ping', 'elements', 'endpoints', 'services'])
})

t.test('--handlers writes stubs, but never over a file', async (t) => {
  const stubs = join(folderWith(), 'handlers.js')
  await imported(shop, ['--handlers', stubs])
  const { shopHandlers } = await import(pathToFileURL(stubs))
  t.strictSame(Object.keys(shopHandlers), ['Order', 'Ping', 'Quote'])
  await t.rejects(shopHandlers.Ping({}), /Ping is not written yet/)
  t.match(await attempt(shop, ['--handlers', stubs]), { status: 1, errors: [/is there already/] })
})

t.test('--typebox 1 writes for the typebox package', async (t) => {
  const { text, xml } = await imported(shop, ['--typebox', '1'])
  t.strictSame(text.match(/(?<=^import .* from ')[^']+/gm), ['typebox', 'fastify-formats/typebox'])
  t.strictSame(xml('OrderResponse').decode('<OrderResponse xmlns="urn:t"><number>5</number></OrderResponse>'), {
    number: 5n,
  })
})

testFailures(t, [
  ['an unknown option', shop, /--fast.*see --help/, ['--fast']],
  ['an unknown operation', shop, /no operation Pay; there are Order, Ping, Quote/, ['--operations', 'Pay']],
  ['an unknown TypeBox', shop, /--typebox must be 0\.34 or 1/, ['--typebox', '2']],
  ['an origin with no scheme', shop, /--allow-origin must be like/, ['--allow-origin', '127.0.0.1']],
  ['another extension', shop, /must end in \.ts or \.js/, ['--out', join(folderWith(), 'out.txt')]],
])
