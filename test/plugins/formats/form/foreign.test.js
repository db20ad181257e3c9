// Forms as frameworks and payment services send them: read rightly, or refused.
import { Type } from '@sinclair/typebox'
import { codec } from 'fastify-formats'
import { formFormat } from 'fastify-formats/form'
import { Variants } from 'fastify-formats/schemas'
import t from 'tap'
import { FORM, appWith, testReads, testRefusals } from '../../../support/app.js'

const { Array: List, Boolean: Flag, Integer, Object: Struct, Optional, String: Text } = Type
const BAD = 'INVALID_VALUE'

const Rows = Struct({ r: List(Struct({ n: Optional(Text()), ok: Optional(Flag()) })) })
const rows = (...names) => ({ r: names.map((n) => ({ n })) })
const Lines = Struct({ r: List(Struct({ item: Optional(Struct({ sku: Text() })) })) })
const Ids = Struct({ ids: List(Integer()) })
testReads(t, FORM, [
  ['rows under words', Rows, 'r[x].n=a&r[new_17][n]=b', rows('a', 'b')],
  ['words among indexes', Rows, 'r[0].n=a&r[x].n=b&r[1].n=c', rows('a', 'b', 'c')],
  ['rows in the order of Index', Rows, 'r.Index=5&r.Index=0&r[0].n=a&r[5].n=b', rows('b', 'a')],
  ['scalars by Index', Ids, 'ids.index=a&ids[a]=1&ids.index=b&ids[b]=2', { ids: [1, 2] }],
  ['a field beside the rows', Rows, 'r.Count=1&r[0].n=a', rows('a')],
  ['a field beside named rows', Rows, 'r.Count=2&r.item.n=a&r.item%232.n=b', rows('a', 'b')],
  ['a field and no rows', Rows, 'r.Count=0', rows()],
  ['a blank before the rows', Rows, 'r=&r[0][n]=a', rows('a')],
  ['one row with a member called item', Lines, 'r.item.sku=T', { r: [{ item: { sku: 'T' } }] }],
  [
    'a hidden field and its box, first in a row',
    Rows,
    'r[][ok]=0&r[][ok]=1&r[][n]=a&r[][ok]=0&r[][n]=b',
    {
      r: [
        { n: 'a', ok: true },
        { n: 'b', ok: false },
      ],
    },
  ],
  ['rows of one box each', Rows, 'r[][ok]=0&r[][ok]=1', { r: [{ ok: false }, { ok: true }] }],
  ['a blank before a selection', Ids, 'ids[]=&ids[]=4', { ids: [4] }],
  [
    'a blank and no selection',
    Struct({ c: List(Type.Union([Type.Literal('red'), Type.Literal('blue')])) }),
    'c[]=',
    { c: [] },
  ],
  ['a blank among strings', Struct({ s: List(Text()) }), 's[]=&s[]=a', { s: ['', 'a'] }],
])
testRefusals(t, FORM, [
  [
    'a row’s member beside rows',
    Rows,
    'r.n=a&r[x].n=b',
    BAD,
    /^body\/r may be one item, for its "n", or a list with "x"/,
  ],
  ['a blank at an index', Ids, 'ids[0]=&ids[1]=4', BAD, /^body\/ids\/0/],
  [
    'too many rows under words',
    Rows,
    'r[a].n=1&r[b].n=1&r[c].n=1',
    'TOO_MANY_ITEMS',
    /^body\/r/,
    { limits: { items: 2 } },
  ],
  ['a field too deep beside the rows', Rows, 'r.a.b.c.d.e=1', 'TOO_DEEP', /^body\/r/, { limits: { depth: 4 } }],
])

const Booking = Variants(
  [
    Struct({ sum: Optional(Integer()) }, { title: 'Sale' }),
    Struct({ sum: Integer(), why: Optional(Text()) }, { title: 'Refund' }),
  ],
  { discriminator: 'kind' },
)
const [sale, refund] = ['Sale', 'Refund'].map((kind) => ({ kind, sum: 1 }))
testReads(t, FORM, [
  ['a variant by the root’s name', Booking, 'Refund.sum=1', refund],
  [
    'variants by their items’ names',
    Struct({ r: List(Booking) }),
    'r.Sale.sum=1&r.Refund.sum=1',
    { r: [sale, refund] },
  ],
  ['another variant’s blank input', Booking, 'sum=1&why=', sale],
])
testRefusals(t, FORM, [
  ['another variant’s member, unmarked', Booking, 'sum=1&why=late', BAD, /"why".*"Refund".*"kind"/],
  ['a name against the discriminator', Booking, 'Refund.sum=1&Refund.kind=Sale', BAD, /^body\/kind must be "Refund"/],
  ['JSON', Rows, ' {\n "r": [] }', 'MALFORMED', /is JSON.*application\/json/],
  ['a JSON list', List(Integer()), '[1, 2]', 'MALFORMED', /is JSON/],
  ['XML', Rows, '<r a="1"/>', 'MALFORMED', /is XML.*application\/xml/],
  ['a blank required email, by the validator', Struct({ m: Text({ format: 'email' }) }), 'm=', 'VALIDATION', /email/],
  [
    'a missing group that has a required text',
    Struct({ g: Struct({ ok: Flag(), s: Text() }) }),
    'a=1',
    'VALIDATION',
    /'g'/,
  ],
])

const Name = Struct({ n: Text() })
testReads(t, FORM, [
  ['indexes at the root', List(Integer()), '[0]=1&[1]=2', [1, 2]],
  [
    'blanks that their strings refuse',
    Struct({
      a: Optional(Text({ minLength: 2 })),
      b: Optional(Text({ pattern: '^\\d+$' })),
      c: Text({ format: 'uuid', default: '00000000-0000-4000-8000-000000000000' }),
      d: Optional(Text()),
    }),
    'a=&b=&c=&d=',
    { d: '', c: '00000000-0000-4000-8000-000000000000' },
  ],
  [
    'groups of unchecked boxes',
    Struct({ a: Struct({ b: Struct({ ok: Flag(), ids: List(Integer()) }) }) }),
    'x=1',
    { a: { b: { ok: false, ids: [] } } },
  ],
  ['a button called like the type', Struct({ n: Text() }, { title: 'Save' }), 'Save=Go&Save.n=a', { n: 'a' }],
  [
    'keys that only look escaped',
    Type.Record(Text(), Text()),
    'img_x1080_a=1&a_x002E_b=2',
    { img_x1080_a: '1', 'a.b': '2' },
  ],
  ['a charset field, where UTF-8 fails', Name, 'charset=windows-1252&n=%80', { n: '€' }],
  ['a charset field that is only data', Name, 'n=%C3%A9&charset=windows-1252', { n: 'é' }],
  ['form.charsetField', Name, 'n=%C3%A9&enc=iso-8859-1', { n: 'Ã©' }, { form: { charsetField: 'enc' } }],
  ['form.charset', Name, 'n=%E9', { n: 'é' }, { form: { charset: 'iso-8859-1' } }],
])

t.test('an unknown form.charset fails at start-up', (t) =>
  t.rejects(
    appWith({ form: { charset: 'morse' } }, () => {}),
    /form\.charset/,
  ),
)

t.test('dotted names are written as they are', async (t) => {
  const { encode, decode } = codec(formFormat, Struct({ 'hub.mode': Text(), 'hub.topic': Text() }))
  const value = { 'hub.mode': 'a', 'hub.topic': 'b' }
  t.equal(encode(value), 'hub.mode=a&hub.topic=b')
  t.same([decode(encode(value)), decode('hub_x002E_mode=a&hub_x002E_topic=b')], [value, value])
})

t.test('odd names and nulls at the root are read back under brackets', async (t) => {
  const schema = List(Type.Union([Struct({ '_x0041_.a': Text() }), Type.Null()]))
  const { encode, decode } = codec(formFormat, schema, { keys: 'brackets' })
  for (const value of [[null], [{ '_x0041_.a': '' }]]) t.same(decode(encode(value)), value)
})

t.test('form.keys', async (t) => {
  const Order = Struct({ tags: List(Text()), to: Name, lines: List(Name), more: Type.Unknown() }, { title: 'Order' })
  const value = { tags: ['a', 'b'], to: { n: 'x' }, lines: [{ n: 'y' }], more: { k: ['1', '2'] } }
  for (const [keys, text] of Object.entries({
    repeated: 'tags=a&tags=b&to.n=x&lines[0].n=y&more.k=1&more.k=2',
    brackets: 'tags[0]=a&tags[1]=b&to[n]=x&lines[0][n]=y&more[k][0]=1&more[k][1]=2',
  })) {
    const { encode, decode } = codec(formFormat, Order, { keys })
    t.equal(encode(value), text)
    t.same(decode(text), value)
  }
})

t.test('a dot within brackets is written as it is', async (t) => {
  const { encode } = codec(formFormat, Type.Object({ metadata: Type.Record(Type.String(), Type.String()) }), {
    keys: 'brackets',
  })
  t.equal(encode({ metadata: { 'shop.region': 'north' } }), 'metadata[shop.region]=north')
})
