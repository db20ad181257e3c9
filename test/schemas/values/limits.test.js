import { Type } from '@sinclair/typebox'
import { codec } from 'fastify-formats'
import { formFormat } from 'fastify-formats/form'
import { jsonFormat } from 'fastify-formats/json'
import { xmlFormat } from 'fastify-formats/xml'
import t from 'tap'
import { FORM, JSON_TYPE, XML, receive, reply } from '../../support/app.js'
import { holding } from '../../support/samples.js'

const Chain = Type.Recursive((Self) => Type.Object({ v: Type.Optional(Self) }))
const nested = {
  [JSON_TYPE]: (depth) => `${'{"v":'.repeat(depth - 1)}{"end":1}${'}'.repeat(depth - 1)}`,
  [XML]: (depth) => `${'<v>'.repeat(depth)}<end>1</end>${'</v>'.repeat(depth)}`,
  [FORM]: (depth) => `${'v.'.repeat(depth - 1)}end=1`,
}
const lists = {
  [JSON_TYPE]: [(count) => JSON.stringify({ v: Array(count).fill(1) })],
  [XML]: [(count) => `<r><v>${'<i>1</i>'.repeat(count)}</v></r>`, (count) => `<r>${'<v>1</v>'.repeat(count)}</r>`],
  [FORM]: [(count) => 'v=1&'.repeat(count), (count) => 'v[]=1&'.repeat(count)],
}

for (const type of [JSON_TYPE, XML, FORM]) {
  for (const [name, schema] of Object.entries({
    recursive: Chain,
    skipped: Type.Object({}),
    unknown: Type.Unknown(),
    absent: undefined,
  })) {
    // With no contract a form is flat.
    if (type === FORM && name === 'absent') continue
    t.test(`depth in ${type}, ${name}`, async (t) => {
      t.ok('body' in (await receive(schema, type, nested[type](64))))
      for (const depth of [65, 50_000]) {
        const { code, message } = await receive(schema, type, nested[type](depth))
        t.same([code, message.length < 300], ['FST_FMT_TOO_DEEP', true])
      }
    })
  }
  for (const [name, schema] of Object.entries({
    list: holding(Type.Array(Type.Integer())),
    skipped: Type.Object({}),
    unknown: Type.Unknown(),
    absent: undefined,
  })) {
    t.test(`items in ${type}, ${name}`, async (t) => {
      for (const list of lists[type]) {
        t.ok('body' in (await receive(schema, type, list(3), { limits: { items: 3 } })))
        t.equal((await receive(schema, type, list(4), { limits: { items: 3 } })).code, 'FST_FMT_TOO_MANY_ITEMS')
      }
    })
  }

  t.test(`a depth limit beyond the stack is still a 400 in ${type}`, async (t) => {
    t.equal((await receive(Chain, type, nested[type](50_000), { limits: { depth: 1e6 } })).code, 'FST_FMT_TOO_DEEP')
  })

  t.test(`a cyclic reply in ${type}`, async (t) => {
    const cycle = {}
    cycle.v = cycle
    for (const schema of [Chain, Type.Unknown(), undefined]) {
      const { statusCode, body } = await reply(schema, cycle, type)
      t.same([statusCode, /cyclic|circular/.test(body)], [500, true])
    }
  })
}

t.test('no key changes a prototype', async (t) => {
  const Open = Type.Object({ a: Type.Optional(Type.String()) }, { additionalProperties: true })
  for (const schema of [undefined, Type.Unknown(), Type.Record(Type.String(), Type.Unknown()), Open]) {
    for (const [type, payload] of [
      [
        XML,
        '<r><__proto__><admin>1</admin></__proto__><constructor><prototype><admin>1</admin></prototype></constructor></r>',
      ],
      [XML, '<r><_x005F__proto__><admin>1</admin></_x005F__proto__></r>'],
      [FORM, '__proto__[admin]=1&constructor.prototype.admin=1&toString=1'],
    ]) {
      const { body } = await receive(schema, type, payload)
      t.same([body.admin, {}.admin, Object.keys(body).length > 0], [undefined, undefined, true])
    }
  }
  const Renamed = Type.Object({ a: Type.Optional(Type.String({ wireName: 'b' })) })
  t.equal(codec(jsonFormat, Renamed).decode('{"__proto__":{"admin":1}}').admin, undefined)
})

t.test('nested unions are not read once for each combination of options', (t) => {
  const Either = Type.Recursive((Self) =>
    Type.Union(
      ['x', 'y', 'z'].map((name) =>
        Type.Object({ v: Type.Optional(Self), [name]: Type.Object({ n: Type.Integer({ wireName: 'N' }) }) }),
      ),
    ),
  )
  let value = { z: { n: 1 } }
  for (let depth = 0; depth < 40; depth++) value = { v: value, z: { n: 1 } }
  // 3^40 attempts would never end.
  for (const format of [jsonFormat, xmlFormat, formFormat]) {
    const { encode, decode } = codec(format, Either)
    t.strictSame(decode(encode(value)), value)
    t.throws(() => decode(encode(value).replace(/(?<=[>:=])1/, 'true')), { statusCode: 400 })
  }
  t.end()
})
