import fc from 'fast-check'
import { codec, wcf } from 'fastify-formats'
import { xmlFormat } from 'fastify-formats/xml'
import t from 'tap'
import { atlasApp } from '../support/atlas.js'
import { SEED, runs, samples } from '../support/contracts.js'
import { run, save } from './tools.js'

const generated = fc.sample(samples, { seed: SEED, numRuns: runs(500) })
const anything = fc.sample(fc.dictionary(fc.string({ unit: 'binary' }), fc.jsonValue()), { seed: SEED, numRuns: 300 })

for (const options of [
  {},
  { indent: 2, declaration: true, wrap: 'w', namespace: 'urn:c' },
  wcf({ namespace: 'Shop' }).xml,
]) {
  t.test(`xmllint accepts what is written under ${JSON.stringify(options)}`, async (t) => {
    const documents = [
      ...generated.map(({ schema, value }) => codec(xmlFormat, schema, options).encode(value)),
      ...anything.map((value) => codec(xmlFormat, {}, options).encode(value)),
    ]
    const files = save(t.testdir(), Object.fromEntries(documents.map((xml, index) => [`${index}.xml`, xml])))
    // A namespace error is only a message; it does not change the exit status.
    t.equal((await run('xmllint', ['--noout', '--nonet', ...files])).stderr, '')
  })
}

t.test("$metadata is valid against OData's schema for it", async (t) => {
  const { body } = await (await atlasApp()).inject('/odata/$metadata')
  const [right, wrong] = save(t.testdir(), { 'right.xml': body, 'wrong.xml': body.replace('Edm.Int32', 'no type') })
  const validate = (file) =>
    run('xmllint', ['--noout', '--nonet', '--schema', 'node_modules/odata-csdl/schemas/edmx.xsd', file])
  await t.resolves(validate(right))
  await t.rejects(validate(wrong), /no type/)
})
