// The short cuts for reading and printing numbers must agree with JavaScript's own.
import fc from 'fast-check'
import { Type } from '@sinclair/typebox'
import { Decimal128, serialize } from 'bson'
import { codec } from 'fastify-formats'
import { bsonFormat } from 'fastify-formats/bson'
import { jsonFormat } from 'fastify-formats/json'
import { Decimal, Int64 } from 'fastify-formats/schemas'
import t from 'tap'
import { compareDecimals, isCanonicalNumber, numberText } from '../../../build/modules/schemas/values/scalars/digits.js'
import { integerText, shortNumber } from '../../../build/modules/schemas/values/scalars/fast-paths.js'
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
holds(
  'integerText',
  fc.property(
    fc.oneof(
      fc.maxSafeInteger(),
      fc.integer().map((n) => n * 1e5),
    ),
    (value) => integerText(value) === String(value),
  ),
)
holds(
  'isCanonicalNumber',
  fc.property(
    fc.stringMatching(/^[-+.019e]{0,5}$/),
    (text) =>
      isCanonicalNumber(text, true) === /^-?(0|[1-9]\d*)(\.\d+)?$/.test(text) &&
      isCanonicalNumber(text, false) === /^-?(0|[1-9]\d*)$/.test(text),
  ),
)

const { decode } = codec(jsonFormat, Type.Array(Int64()))
const nearBounds = fc.tuple(
  fc.constantFrom(-(2n ** 63n), 2n ** 63n, 10n ** 18n, -(10n ** 19n), 0n),
  fc.bigInt({ min: -99n, max: 99n }),
)
holds(
  'an Int64 is read exactly within its range, and refused beyond',
  fc.property(
    fc.oneof(
      fc.bigInt(),
      nearBounds.map(([bound, step]) => bound + step),
    ),
    (value) => {
      try {
        return (
          decode(`[${value},"${value}",${value}.0]`).every((each) => each === value) &&
          BigInt.asIntN(64, value) === value
        )
      } catch (error) {
        return error.code === 'FST_FMT_INVALID_VALUE' && BigInt.asIntN(64, value) !== value
      }
    },
  ),
)

const digits = fc.stringMatching(/^-?(0|[1-9]\d{0,18})(\.\d{1,12})?$/)
const Priced = Type.Object({ price: Decimal(), note: Type.String(), other: Type.Unknown() })
const [json, bson] = [codec(jsonFormat, Priced), codec(bsonFormat, Type.Object({ price: Decimal() }))]
holds(
  'a Decimal keeps its digits in JSON, and what is around it stays as it is',
  fc.property(digits, fc.string(), (price, text) => {
    const note = `${text}" ${price} '\\`
    const value = json.decode(`{"note":${JSON.stringify(note)},"price":${price} ,"other":[${price}]}`)
    return value.price === price && value.note === note && value.other[0] === Number(price)
  }),
)
holds(
  "a Decimal in BSON has the library's bytes",
  fc.property(digits, (price) => {
    const bytes = serialize({ price: Decimal128.fromString(price) })
    return bytes.equals(bson.encode({ price })) && bson.decode(bytes).price === price
  }),
)
