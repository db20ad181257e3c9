// Dates and decimals from other libraries, and the dates of RSS.
import { Type } from '@sinclair/typebox'
import dayjs from 'dayjs'
import fc from 'fast-check'
import { codec, wcf } from 'fastify-formats'
import { bsonFormat } from 'fastify-formats/bson'
import { csvFormat } from 'fastify-formats/csv'
import { formFormat } from 'fastify-formats/form'
import { jsonFormat } from 'fastify-formats/json'
import query from 'fastify-formats/query'
import { DateTime, Decimal, Int64, Nullable, Rfc822DateTime } from 'fastify-formats/schemas'
import { xmlFormat } from 'fastify-formats/xml'
import t from 'tap'
import { appWith } from '../../support/app.js'
import { SEED, runs } from '../../support/contracts.js'

const model = (json) => ({ toJSON: () => json, toString: () => 'prose' })
const at = new Date('2031-03-04T10:00:00Z')
const Rows = Type.Array(
  Type.Object({
    ...{ at: DateTime(), maybe: Nullable(DateTime()), either: Type.Union([DateTime(), Type.Integer()]) },
    ...{ sum: Decimal(), id: Int64(), mailed: Rfc822DateTime() },
  }),
)
const given = {
  at: dayjs(at),
  maybe: dayjs(at),
  either: dayjs(at),
  sum: model('1.50'),
  id: model(7),
  mailed: dayjs(at),
}

for (const [format, options] of [
  [jsonFormat],
  [jsonFormat, wcf().json],
  [xmlFormat],
  [formFormat],
  [csvFormat],
  [bsonFormat],
]) {
  t.test(`${format.name} writes a value by its toJSON`, async (t) => {
    const { encode } = codec(format, Rows, options)
    t.same(encode([given]), encode([{ at, maybe: at, either: at, sum: '1.50', id: 7n, mailed: at }]))
    t.throws(() => encode([{ ...given, at: dayjs('never') }]), { code: 'FST_FMT_UNWRITABLE' })
  })
}

t.test('a query sees such a value', async (t) => {
  const route = { schema: { response: { 200: Rows } }, config: { queryable: true } }
  const app = await appWith({}, async (app) => (await app.register(query)).get('/', route, async () => [given]))
  t.same((await app.inject('/?$filter=year(at) eq 2031 and sum gt 1&$select=id')).json(), [{ id: 7 }])
})

const { encode, decode } = codec(xmlFormat, Rfc822DateTime({ title: 'd' }))
t.test('RFC 822 dates', async (t) => {
  for (const text of [
    'Tue, 04 Mar 2031 10:00:00 GMT',
    '4 Mar 31 05:00 EST',
    'Tuesday,  4 march 2031\n 11:30:00 +0130 (local)',
    'Tue, 04 Mar 2031 03:00:00 -07:00',
    'Tue, 04 Mar 2031 10:00:00 Z',
    '2031-03-04T10:00:00Z',
  ])
    t.same(decode(`<d>${text}</d>`), at, text)
  t.equal(decode('<d>1 Jan 99 00:00 UT</d>').getUTCFullYear(), 1999)
  for (const text of [
    '30 Feb 2031 10:00 GMT',
    '4 Mrz 2031 10:00 GMT',
    '4 Mar 2031 10:00 IST',
    '4 Mar 2031 25:00 GMT',
    'soon',
  ])
    t.throws(() => decode(`<d>${text}</d>`), { code: 'FST_FMT_INVALID_VALUE' }, text)
  const dates = fc.date({ min: new Date('0000-01-01'), max: new Date('9999-12-31'), noInvalidDate: true })
  const property = fc.property(dates, (date) => +decode(encode(date)) === Math.floor(date / 1000) * 1000)
  t.doesNotThrow(() => fc.assert(property, { seed: SEED, numRuns: runs(1000) }))
})
