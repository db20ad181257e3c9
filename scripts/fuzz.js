// Fuzzes the readers of XML, JSON, forms and SOAP's encodings: `npm run fuzz -- [seconds] [seed]`. A finding is printed with its seed, and ends the run.
import assert from 'node:assert/strict'
import fc from 'fast-check'
import { codec, wcf } from 'fastify-formats'
import { formFormat } from 'fastify-formats/form'
import { jsonFormat } from 'fastify-formats/json'
import { xmlFormat } from 'fastify-formats/xml'
import { binaryReadsOrRefuses, binaryRoundTrip } from '../test/support/binary.js'
import { samples } from '../test/support/contracts.js'
import { XML_NOISE, isComparable, mutated, ourEvents, saxesEvents, xmlDocuments } from '../test/support/documents.js'
import { framingProperty } from '../test/support/framing.js'
import { mimeProperty } from '../test/support/mime.js'

const [seconds = 180, firstSeed = Date.now() % 1e9] = process.argv.slice(2).map(Number)
const FORM_NOISE = [
  ...'&=.#[]%+01é',
  '[]',
  '[0]',
  '#2',
  '%23',
  '%FF',
  '%00',
  '.item',
  '__proto__',
  'constructor',
  '_x_',
  '_x00110000_',
  '[99999999999999999999]',
]
const VALUE_NOISE = [
  ...XML_NOISE,
  ' xsi:nil="true"',
  ' i:type="More"',
  '<item/>',
  '<__proto__/>',
  '<Key/>',
  '<c0/>',
  '<each1 xmlns="urn:x"/>',
  'q0:',
  'INF',
  '1e999',
  '_x00110000_',
]

/** A reader gives a value or a short 4xx that it raised on purpose. A wrapped TypeError is a finding. */
function readsOrRefuses(format, noise, options) {
  const documents = samples.chain(({ schema, value }) =>
    fc.tuple(fc.constant(schema), mutated(fc.constant(codec(format, schema, options).encode(value)), noise)),
  )
  return fc.property(documents, ([schema, document]) => {
    for (const each of [schema, {}, undefined]) {
      try {
        codec(format, each, options).decode(Buffer.from(document))
      } catch (error) {
        const isWrapped = error.cause && !(format === jsonFormat && error.cause instanceof SyntaxError)
        if (!(error.statusCode < 500) || isWrapped || error.message.length > 900 || /too deeply/.test(error.message))
          throw error.cause ?? error
      }
    }
    assert.deepEqual(Object.keys(Object.prototype), [])
  })
}

const targets = {
  'XML against saxes': fc.property(mutated(xmlDocuments, XML_NOISE).filter(isComparable), (source) =>
    assert.deepEqual(ourEvents(source), saxesEvents(source)),
  ),
  'XML with contracts': readsOrRefuses(xmlFormat, VALUE_NOISE),
  "WCF's XML with contracts": readsOrRefuses(xmlFormat, VALUE_NOISE, wcf({ namespace: 'Shop' }).xml),
  'JSON with contracts': readsOrRefuses(jsonFormat, VALUE_NOISE),
  'forms with contracts': readsOrRefuses(formFormat, FORM_NOISE),
  'binary XML': binaryReadsOrRefuses,
  'binary XML, there and back': binaryRoundTrip,
  MIME: mimeProperty,
  "net.tcp's framing": framingProperty,
}

const BATCH = 500
let rounds = 0
for (const end = Date.now() + seconds * 1000; Date.now() < end; rounds++) {
  for (const property of Object.values(targets))
    fc.assert(property, { seed: firstSeed + rounds, numRuns: BATCH, includeErrorInReport: true })
}
console.log(
  `No findings in ${rounds * BATCH} documents for each of: ${Object.keys(targets).join('; ')}. First seed ${firstSeed}.`,
)
