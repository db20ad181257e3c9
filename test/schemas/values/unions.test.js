import { Type } from '@sinclair/typebox'
import { codec } from 'fastify-formats'
import { xmlFormat } from 'fastify-formats/xml'
import t from 'tap'
import { JSON_TYPE, XML, XSI, receive } from '../../support/app.js'
import { hardUnions, listOf, unionTypes } from '../../support/unions.js'

const received = (name, type, size, backtracking) => {
  const [union, item] = hardUnions[name]
  const { payload, count } = listOf(item, type, size)
  return receive(Type.Array(union), type, payload, { limits: { backtracking } }).then((result) => ({
    result,
    count,
    item,
  }))
}

// Ajv would visit the bottom of these 2^40 times.
const HOPELESS = ['recursive, by a bound', 'recursive, wrong at the bottom']

for (const type of unionTypes) {
  for (const [name, [, , isValid]] of Object.entries(hardUnions).filter(([name]) => !HOPELESS.includes(name))) {
    t.test(`${name}, as ${type}`, async (t) => {
      const { result, count, item } = await received(name, type, 2000)
      if (!isValid) t.match(result, { statusCode: 400, message: /^body\/0\/tag must be/ })
      else if (name === 'recursive, unknown members' || name === 'any value') t.equal(result.body?.length, count)
      else t.same(result.body, Array(count).fill(item))
    })
  }

  for (const name of HOPELESS) {
    t.test(`${name}, as ${type}, is refused`, async (t) =>
      t.match((await received(name, type, 2000)).result, { statusCode: 400 }),
    )
  }

  t.test(`literals and names pick an option with no tries, as ${type}`, async (t) => {
    for (const name of ['20 options with a late tag', '20 options with a late tag, rich']) {
      const { result, count } = await received(name, type, 20_000, 1000)
      t.equal(result.body?.length, count, name)
    }
  })
}

t.test('the limit is named, and can be raised', async (t) => {
  const name = '20 options by a bound'
  t.match((await received(name, XML, 20_000, 5000)).result, {
    code: 'FST_FMT_TOO_AMBIGUOUS',
    message: /^body\/\d+ .*backtracking limit of 5000/,
  })
  t.ok((await received(name, XML, 20_000, 5_000_000)).result.body)
  t.match((await received('recursive, by a bound', JSON_TYPE, 2000)).result, { code: 'FST_FMT_TOO_AMBIGUOUS' })
})

t.test('a tree of tagged references is validated in one pass', async (t) => {
  const node = (op) => Type.Object({ next: Type.Optional({ $ref: '#/$defs/Node' }), op: Type.Literal(op) })
  const $defs = { A: node('a'), B: node('b'), Node: { anyOf: [{ $ref: '#/$defs/A' }, { $ref: '#/$defs/B' }] } }
  const body = Array.from({ length: 50 }).reduce((next) => ({ next, op: 'b' }), { op: 'a' })
  t.same(await receive({ $ref: '#/$defs/Node', $defs }, JSON_TYPE, body), { body })
})

t.test('xsi:type picks an object by its name', async (t) => {
  const { decode } = codec(
    xmlFormat,
    Type.Union([
      Type.Object({ v: Type.Integer() }, { title: 'Count' }),
      Type.Object({ v: Type.String() }, { title: 'Code' }),
    ]),
  )
  t.strictSame([decode('<r><v>7</v></r>'), decode(`<r ${XSI} xsi:type="Code"><v>7</v></r>`)], [{ v: 7 }, { v: '7' }])
})
