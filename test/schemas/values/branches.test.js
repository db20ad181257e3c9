// Requests under `if`, and under options that fit together, in every format that is read by its contract.
import { Type } from '@sinclair/typebox'
import { serialize } from 'bson'
import { codec } from 'fastify-formats'
import { bsonFormat } from 'fastify-formats/bson'
import { csvFormat } from 'fastify-formats/csv'
import { formFormat } from 'fastify-formats/form'
import { jsonFormat } from 'fastify-formats/json'
import { DateTime, Int64 } from 'fastify-formats/schemas'
import { xmlFormat } from 'fastify-formats/xml'
import t from 'tap'
import { FORM, JSON_TYPE, XML, receive, testReads } from '../../support/app.js'
import { serveOne } from '../../support/soap.js'
import { listOf, unionTypes } from '../../support/unions.js'

const [text, integer] = [Type.String(), Type.Integer()]
const object = (properties, more) => ({ type: 'object', properties, ...more })
const when = (kind, then, otherwise) => ({
  if: object({ kind: { const: kind } }, { required: ['kind'] }),
  then,
  ...(otherwise && { else: otherwise }),
})
const coded = object({ kind: text }, when('count', object({ code: integer }), object({ code: text })))
const nested = object(
  { kind: text, d: object({ a: text }) },
  { allOf: [when('n', object({ d: object({ b: integer }) })), when('s', object({ d: object({ b: text }) }))] },
)
const reachable = Type.Union([
  Type.Object({ mail: text }),
  Type.Object({ phone: Int64({ wireName: 'Phone' }) }),
  Type.Object({ at: DateTime() }),
])

for (const [name, schema, values] of [
  [
    'the type of the branch',
    coded,
    [
      { kind: 'name', code: '007' },
      { kind: 'name', code: '7' },
      { kind: 'count', code: 7 },
    ],
  ],
  [
    'the type of a later branch, within a member',
    nested,
    [
      { kind: 's', d: { a: 'x', b: '7' } },
      { kind: 'n', d: { b: 7 } },
    ],
  ],
  [
    'a rich type in a branch',
    object({ kind: text }, when('due', object({ at: DateTime() }), object({ at: text }))),
    [
      { kind: 'due', at: new Date(0) },
      { kind: 'x', at: 'soon' },
    ],
  ],
  [
    'a member that only the condition names',
    object(
      {},
      {
        if: object({ vip: { type: 'boolean', const: true } }),
        then: object({ n: integer }),
        else: object({ n: text }),
      },
    ),
    [{ n: 1 }],
  ],
  ['two options together', reachable, [{ mail: 'm', phone: 7n }, { phone: 7n, at: new Date(0) }, { mail: 'm' }]],
]) {
  t.test(name, async (t) => {
    for (const format of [jsonFormat, xmlFormat, formFormat, csvFormat, bsonFormat]) {
      const { encode, decode } = codec(format, Type.Array(schema))
      t.strictSame(decode(encode(values)), values, format.name)
    }
  })
}

testReads(t, XML, [
  [
    'a member of a branch that does not hold',
    object({ kind: text }, when('a', object({ n: integer }))),
    '<r><kind>b</kind><n>x</n></r>',
    { kind: 'b', n: 'x' },
  ],
  [
    'a member that only required names',
    object({ a: text }, { required: ['b'] }),
    '<r><b>1</b><c>2</c></r>',
    { b: '1' },
  ],
  [
    'an object that names no members',
    object({ v: { type: 'object' } }),
    '<r><v a="1"><b><c>2</c></b></v></r>',
    { v: { '@_a': '1', b: { c: '2' } } },
  ],
  [
    'the items after a tuple',
    { type: 'array', items: [text], additionalItems: integer },
    '<r><item>1</item><item>2</item></r>',
    ['1', 2],
  ],
  [
    'one or many, under another name',
    object({ to: Type.Union([object({ n: text }), Type.Array(object({ n: text }))]) }),
    '<r><to><p><n>a</n></p></to></r>',
    { to: [{ n: 'a' }] },
  ],
  [
    'a name that looks escaped',
    object({ a_x0020_b: text, 名前: Type.String({ xml: { attribute: true } }) }),
    '<r 名前="n"><a_x0020_b>v</a_x0020_b></r>',
    { a_x0020_b: 'v', 名前: 'n' },
  ],
])

testReads(t, FORM, [
  [
    'the blank input of a branch that does not hold',
    object({ kind: text }, when('a', object({ n: integer }))),
    'kind=b&n=',
    { kind: 'b' },
  ],
  ['an object that names no members', object({ v: { type: 'object' } }), 'v[a]=1', { v: { a: '1' } }],
  [
    'one or many',
    object({ to: Type.Union([object({ n: text }), Type.Array(object({ n: text }))]) }),
    'to[0][n]=a&to[0][x]=b',
    { to: [{ n: 'a' }] },
  ],
  [
    'names with brackets',
    object({ 'ids[]': Type.Array(integer), 'u[name]': text, 'one[]': text }),
    'ids[]=1&ids[]=2&u[name]=a&one[]=b',
    { 'ids[]': [1, 2], 'u[name]': 'a', 'one[]': 'b' },
  ],
  [
    'a name that starts others, within a member',
    object({ o: object({ ns: text, 'ns.a': text, 'ns.a.b': text }) }),
    'o.ns=1&o.ns.a=2&o.ns.a.b=3',
    { o: { ns: '1', 'ns.a': '2', 'ns.a.b': '3' } },
  ],
  ["Rails' blank before radio buttons", object({ n: integer }), 'n=&n=2', { n: 2 }],
])

t.test("the validator's coercion under a branch stays", async (t) => {
  t.strictSame(await receive(coded, JSON_TYPE, { kind: 'count', code: '7' }), { body: { kind: 'count', code: 7 } })
  t.strictSame(codec(bsonFormat, coded).decode(serialize({ kind: 'count', code: '7' })), { kind: 'count', code: 7 })
})

t.test("an if in an operation's input holds for a SOAP call", async (t) => {
  const { post, seen } = await serveOne({ input: coded })
  await post('<Op xmlns="urn:s"><kind>name</kind><code>007</code></Op>')
  await post('<Op xmlns="urn:s"><kind>count</kind><code>007</code></Op>')
  t.strictSame(seen, [
    { kind: 'name', code: '007' },
    { kind: 'count', code: 7 },
  ])
})

t.test('options that differ by an inner tag need no tries', async (t) => {
  const option = (n) => Type.Object({ a: Type.Object({ b: Type.Object({ t: Type.Literal(n) }) }) })
  const schema = Type.Array(Type.Union(Array.from({ length: 20 }, (_, n) => option(n))))
  for (const type of unionTypes) {
    const { payload, count } = listOf({ a: { b: { t: 19 } } }, type, 200_000)
    t.equal((await receive(schema, type, payload)).body?.length, count, type)
  }
})

t.test('very many sets of branches are still read', async (t) => {
  const names = Array.from({ length: 12 }, (_, at) => `m${at}`)
  const allOf = names.map((name) => ({ if: { required: [name] }, then: object({ [name]: integer }) }))
  const { encode, decode } = codec(xmlFormat, Type.Array(object({}, { allOf })))
  const rows = Array.from({ length: 1500 }, (_, bits) =>
    Object.fromEntries(names.filter((_, at) => bits & (1 << at)).map((name) => [name, 1])),
  )
  t.strictSame(decode(encode(rows)), rows)
})
