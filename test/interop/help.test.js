import { Type } from '@sinclair/typebox'
import fc from 'fast-check'
import { codec, wcf } from 'fastify-formats'
import help from 'fastify-formats/help'
import { Nullable, Variants } from 'fastify-formats/schemas'
import { xmlFormat } from 'fastify-formats/xml'
import t from 'tap'
import { buildApp } from '../../build/recipes/directory.js'
import { appWith, get } from '../support/app.js'
import { SEED, runs, samples } from '../support/contracts.js'
import { Note, note } from '../support/samples.js'
import { openPage, run, save, serve } from './tools.js'

const Price = Type.Object({
  lang: Type.String({ xml: { attribute: true, prefix: 'xml' } }),
  amount: Type.Number({ minimum: 0, xml: { text: true } }),
})
const chosen = [
  {
    schema: Type.Recursive((Self) => Type.Object({ up: Nullable(Self), price: Price })),
    value: { up: { up: null, price: { lang: 'fr', amount: 1 } }, price: { lang: 'de', amount: 2 } },
  },
  {
    schema: Type.Object(
      { any: Type.Unknown(), mixed: Type.Array(Type.Union([Type.Integer(), Type.String(), Note])) },
      { additionalProperties: false },
    ),
    value: { any: { a: [1] }, mixed: [1, '1', note] },
  },
  {
    schema: Type.Array(Variants([Note, Type.Object({}, { title: 'Unrelated' })], { discriminator: 'is' })),
    value: [note, { is: 'Unrelated' }],
  },
  {
    schema: Type.Object({ a: Type.Optional(Type.String()) }, { additionalProperties: Type.Integer() }),
    value: { a: '', b: 1 },
  },
]

const hasLargeInteger = (value) =>
  Number.isSafeInteger(value)
    ? value !== (value | 0)
    : Object(value) === value && Object.values(value).some(hasLargeInteger)

/** Saves the XSD files that the help page links to, and gives the first. */
async function downloadXsd(schema, settings, folder) {
  const app = await appWith(settings, async (scope) =>
    (await scope.register(help)).get('/', { schema: { response: { 200: schema } } }, () => {}),
  )
  const names = [...(await get(app, '/help')).body.matchAll(/href="help\/(.*?)"/g)]
    .map((match) => match[1])
    .filter((name) => name.endsWith('.xsd'))
  return save(
    folder,
    Object.fromEntries(await Promise.all(names.map(async (name) => [name, (await get(app, `/help/${name}`)).body]))),
  )[0]
}

const validate = (xsd, folder, xml) =>
  run('xmllint', ['--noout', '--nonet', '--schema', xsd, ...save(folder, { 'it.xml': xml })])

for (const settings of [
  { xml: {} },
  { xml: { wrap: 'w', namespace: 'urn:c', indent: 1 } },
  wcf({ namespace: 'Shop' }),
]) {
  t.test(`our XML is valid against the downloaded XSD under ${JSON.stringify(settings.xml)}`, async (t) => {
    const folder = t.testdir()
    for (const { schema, value } of [...chosen, ...fc.sample(samples, { seed: SEED, numRuns: runs(120) })]) {
      const xml = codec(xmlFormat, schema, settings.xml).encode(value)
      // Under wcf() an Integer is a 32-bit int, which the generator does not know.
      if (settings.xml.naming && hasLargeInteger(value)) continue
      // Nor that the variants of two types cannot share a name in one XSD.
      if (JSON.stringify(schema).split('"discriminator"').length > 2) continue
      await t.resolves(
        validate(await downloadXsd(schema, settings, folder), folder, xml),
        xml.slice(0, 60).split('\n')[0],
      )
    }
    const wrong = codec(xmlFormat, Note, settings.xml).encode(note).replace('>4<', '>four<')
    await t.rejects(validate(await downloadXsd(Note, settings, folder), folder, wrong), /four/)
  })
}

t.test('the page works on a phone, and needs no network', async (t) => {
  const url = await serve(t, await buildApp())
  const page = await openPage(t, { viewport: { width: 360, height: 700 } })
  const requested = []
  page.on('request', (request) => requested.push(request.url()))
  await page.goto(`${url}/help`)
  for (const summary of await page.locator('details:not([open]) > summary').elementHandles()) await summary.click()
  t.match(await page.locator('pre', { hasText: '<ArrayOfFile>' }).innerText(), '<Name>report.pdf</Name>')
  t.equal(await page.evaluate('document.documentElement.scrollWidth'), 360)
  t.same(requested, [`${url}/help`])
  const [response] = await Promise.all([
    page.waitForResponse(/xsd$/),
    page.getByRole('link', { name: 'ArrayOfFile.xsd' }).click(),
  ])
  t.equal(response.status(), 200)
})
