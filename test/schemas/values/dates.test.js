// The arithmetic must agree with `Date`, in every year that it has.
import fc from 'fast-check'
import t from 'tap'
import { canonicalDate, isoText, parseTime, timeOf } from '../../../build/modules/schemas/values/scalars/dates.js'
import { SEED, runs } from '../../support/contracts.js'
import { mutated } from '../../support/documents.js'

const holds = (name, property) =>
  t.test(name, async (t) => t.doesNotThrow(() => fc.assert(property, { seed: SEED, numRuns: runs(5000) })))
const between = (min, max) => fc.bigInt({ min: BigInt(min), max: BigInt(max) }).map(Number)
const times = fc.oneof(between(-8.64e15, 8.64e15), between(Date.parse('0000-01-01Z'), Date.parse('9999-12-31Z')))

t.test('the days around the ends of February and December, in every year of four digits', async (t) => {
  const wrong = []
  for (let year = -1; year <= 10_000; year++) {
    for (const [month, day] of [
      [1, 28],
      [1, 29],
      [2, 1],
      [11, 31],
      [11, 32],
    ]) {
      const date = new Date(0)
      const time = date.setUTCFullYear(year, month, day)
      const text = date.toISOString()
      if (isoText(time) !== text || parseTime(text) !== time || timeOf(text) !== time) wrong.push(text)
    }
  }
  t.same(wrong, [])
})

holds(
  'any instant is printed and read back',
  fc.property(times, (time) => {
    const text = new Date(time).toISOString()
    const read = [text, `/Date(${time})/`, `\\/Date(${time}+0130)\\/`].map(canonicalDate)
    return isoText(time) === text && timeOf(text) === time && read.every((each) => each === text)
  }),
)

const ISO =
  /^(\d{4}|[+-]\d{6})-(\d\d)-(\d\d)(?:[Tt ](\d\d):(\d\d)(?::(\d\d)(?:[.,](\d+))?)?)?(?:[Zz]|([+-])(\d\d)(?::?(\d\d))?)?$/

/** The grammar as a pattern, and the calendar as `Date` has it. */
function reference(text) {
  const parts = ISO.exec(text)
  if (!parts) return undefined
  const [year, month, day, hour, minute, second, , , zoneHours, zoneMinutes] = parts
    .slice(1)
    .map((part) => Number(part ?? 0))
  const milliseconds = Number((parts[7] ?? '').padEnd(3, '0').slice(0, 3))
  const isEndOfDay = hour === 24 && minute + second + milliseconds === 0
  if ((hour > 23 && !isEndOfDay) || minute > 59 || second > 59 || zoneHours > 23 || zoneMinutes > 59) return undefined
  const date = new Date(0)
  date.setUTCFullYear(year, month - 1, day)
  if (date.getUTCMonth() !== month - 1 || date.getUTCDate() !== day) return undefined
  date.setUTCHours(hour, minute - (zoneHours * 60 + zoneMinutes) * (parts[8] === '-' ? -1 : 1), second, milliseconds)
  return date.toJSON() ?? undefined
}

const spellings = fc.stringMatching(
  /^(\d{4}|[+-][01]\d{5})-[01]\d-[0-3]\d([Tt ][0-2]\d:[0-6]\d(:[0-6]\d([.,]\d{1,8})?)?)?([Zz]|[+-][0-2]\d(:?[0-6]\d)?)?$/,
)
const texts = fc.oneof(spellings, mutated(fc.oneof(spellings, times.map(isoText)), [...'0249-+:.TZ x/']))
holds(
  'every spelling is read as the grammar says',
  fc.property(texts, (text) => canonicalDate(text) === reference(text)),
)

t.test('the end of a day is the next one', async (t) => {
  t.same(['2023-12-31T24:00:00.000Z', '2023-12-31T24:00:00.001Z', '2023-02-29T00:00:00.000Z'].map(canonicalDate), [
    '2024-01-01T00:00:00.000Z',
    undefined,
    undefined,
  ])
})
