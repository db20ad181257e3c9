// Rows are written in the ways that partners spell them. A read that succeeds has lost no text and invented no row.
import { isDeepStrictEqual } from 'node:util'
import { Type } from '@sinclair/typebox'
import fc from 'fast-check'
import { codec } from 'fastify-formats'
import { formFormat } from 'fastify-formats/form'
import { xmlFormat } from 'fastify-formats/xml'
import t from 'tap'
import { SEED, runs } from '../../support/contracts.js'

// The names are few, so that those of items, members and extras clash.
const names = fc.uniqueArray(fc.constantFrom('item', 'name', 'id', 'Row'), { minLength: 1, maxLength: 3 })
const cases = names.chain((members) =>
  fc.record({
    members: fc.constant(members),
    title: fc.constantFrom(undefined, 'Row'),
    rows: fc.array(fc.subarray(members, { minLength: 1 }), { maxLength: 3 }),
    way: fc.nat(),
    extra: fc.constantFrom('none', 'before', 'after'),
  }),
)

function check(t, format, ways, extraText, whole) {
  let accepted = 0
  const property = fc.property(cases, ({ members, title, rows: keys, way, extra }) => {
    const Row = Type.Object(Object.fromEntries(members.map((name) => [name, Type.Optional(Type.String())])), { title })
    const rows = keys.map((own, index) => Object.fromEntries(own.map((name) => [name, `${name}${index}`])))
    const pieces = ways[way % ways.length](rows, title ?? 'item')
    const text = whole(extra === 'none' ? pieces : extra === 'before' ? [extraText, ...pieces] : [...pieces, extraText])
    let value
    try {
      value = codec(format, Type.Object({ rows: Type.Array(Row) })).decode(text)
    } catch (error) {
      return error.statusCode === 400
    }
    accepted++
    if (!isDeepStrictEqual(value, { rows })) throw new Error(`${text} gave ${JSON.stringify(value)}`)
  })
  const numRuns = runs(1500)
  fc.assert(property, { seed: SEED, numRuns })
  t.ok(accepted > numRuns * 0.7, `most are read: ${accepted} of ${numRuns}`)
}

t.test('XML', async (t) => {
  const content = (row) =>
    Object.entries(row)
      .map(([name, text]) => `<${name}>${text}</${name}>`)
      .join('')
  const under = (name) => (rows, own) => rows.map((row) => `<${name ?? own}>${content(row)}</${name ?? own}>`)
  const alone = (rows, own) => (rows.length === 1 ? [content(rows[0])] : under()(rows, own))
  const whole = (pieces) => `<r><rows>${pieces.join('')}</rows></r>`
  check(t, xmlFormat, [under(), under('entry'), alone], '<paging><next>2</next></paging>', whole)
})

t.test('forms', async (t) => {
  const under = (keyOf) => (rows, own) =>
    rows.flatMap((row, index) =>
      Object.entries(row).map(([name, text]) => `rows${keyOf(index, name, own, rows)}=${text}`),
    )
  const ways = [
    (index, name) => `[${index * 2}].${name}`,
    (index, name) => `[k${index}][${name}]`,
    (index, name) => `[${index === 0 ? 0 : `new_${index}`}][${name}]`,
    (index, name, own) => `.${own}${index > 0 ? `#${index + 1}` : ''}.${name}`,
    (index, name, own, rows) => `${rows.length === 1 ? '' : `[${index}]`}.${name}`,
  ]
  check(t, formFormat, ways.map(under), 'rows.Count=2', (pieces) => pieces.join('&'))
})
