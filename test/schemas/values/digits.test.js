// The short cuts for reading and printing numbers must agree with JavaScript's own.
import fc from 'fast-check'
import t from 'tap'
import { compareDecimals, numberText, shortNumber } from '../../../dist/schemas/values/digits.js'
import { SEED, runs } from '../../support/contracts.js'

const holds = (name, property) =>
  t.test(name, async (t) => t.doesNotThrow(() => fc.assert(property, { seed: SEED, numRuns: runs(5000) })))
const amounts = fc.integer({ min: -(2 ** 31), max: 2 ** 31 }).map((cents) => cents / 100)
const decimals = fc.stringMatching(/^-?(0|[1-9]\d{0,3})(\.\d{1,3})?$/)

holds(
  'numberText',
  fc.property(
    fc.oneof(amounts, fc.double({ noNaN: true, noDefaultInfinity: true })),
    (value) => numberText(value + 0) === String(value),
  ),
)
holds(
  'shortNumber',
  fc.property(fc.stringMatching(/^\d{1,7}(\.\d{0,7})?$/), (text) => shortNumber(text, true) === Number(text)),
)
holds(
  'compareDecimals',
  fc.property(decimals, decimals, (a, b) => compareDecimals(a, b) === Math.sign(a - b)),
)
