// Our reader against saxes: the same verdict, the same text, the same namespaces.
import assert from 'node:assert/strict'
import fc from 'fast-check'
import t from 'tap'
import { SEED, runs } from '../../../support/contracts.js'
import { XML_NOISE, isComparable, mutated, ourEvents, saxesEvents, xmlDocuments } from '../../../support/documents.js'

for (const [name, documents, leastAccepted] of [
  ['generated', xmlDocuments, 0.5],
  ['mutated', mutated(xmlDocuments, XML_NOISE), 0.03],
]) {
  t.test(`${name} documents`, (t) => {
    const numRuns = runs(4000)
    let accepted = 0
    const property = fc.property(documents, (source) => {
      fc.pre(isComparable(source))
      const events = ourEvents(source)
      assert.deepEqual(events, saxesEvents(source))
      if (events !== 'refused') accepted++
    })
    t.doesNotThrow(() => fc.assert(property, { seed: SEED, numRuns, includeErrorInReport: true }))
    t.ok(
      accepted > numRuns * leastAccepted && accepted < numRuns,
      `both verdicts occur: ${accepted} of ${numRuns} accepted`,
    )
    t.end()
  })
}
