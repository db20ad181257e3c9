// Our canonical XML is what libxml2 writes.
import fc from 'fast-check'
import t from 'tap'
import { Cursor } from '../../build/modules/plugins/formats/xml/syntax/cursor.js'
import { canonical } from '../../build/modules/plugins/soap/security/canonical.js'
import { readElement } from '../../build/modules/plugins/soap/security/element.js'
import { DEFAULT_LIMITS } from '../../build/modules/schemas/values/limits.js'
import { run, save } from './tools.js'

const text = fc.string({
  unit: fc.constantFrom(..."aé𝄞 >'\t\n", '&amp;', '&lt;', '&quot;', '&#xD;', '&#9;', '&#xA;'),
  maxLength: 4,
})
const declarations = fc
  .subarray(['xmlns', 'xmlns:a', 'xmlns:b'])
  .chain((names) =>
    fc.tuple(
      ...names.map((name) =>
        fc.constantFrom('urn:1', 'urn:2', 'urn:3', ...(name === 'xmlns' ? [''] : [])).map((uri) => ` ${name}="${uri}"`),
      ),
    ),
  )
const attributes = fc
  .shuffledSubarray(['z', 'c', 'a:x', 'b:y', 'b:d', 'xml:lang'])
  .chain((names) => fc.tuple(...names.map((name) => text.map((value) => ` ${name}="${value}"`))))
const { element } = fc.letrec((tie) => ({
  element: fc
    .tuple(
      fc.constantFrom('e', 'a:e', 'b:e'),
      declarations,
      attributes,
      fc.array(fc.oneof({ maxDepth: 3 }, text, fc.constant('<![CDATA[<&]]>'), tie('element')), { maxLength: 3 }),
    )
    .map(
      ([name, declared, given, content]) =>
        `<${name}${[...given, ...declared].join('')}${content.length > 0 ? `>${content.join('')}</${name}>` : ' />'}`,
    ),
}))

t.test('500 generated elements', async (t) => {
  const document = `<r xmlns:a="urn:2" xmlns:b="urn:1" xmlns:unused="urn:9">${fc.sample(element, { seed: 1, numRuns: 500 }).join('\n')}</r>`
  const { stdout } = await run('xmllint', ['--exc-c14n', ...save(t.testdir(), { 'all.xml': document })])
  const cursor = new Cursor(document, DEFAULT_LIMITS)
  cursor.root()
  t.equal(canonical(readElement(cursor)), stdout)
})
