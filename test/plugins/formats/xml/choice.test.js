import { Type } from '@sinclair/typebox'
import { codec, wcf } from 'fastify-formats'
import { Choice, Extend, Nullable, RawXml, Variants } from 'fastify-formats/schemas'
import { xmlFormat } from 'fastify-formats/xml'
import t from 'tap'
import { FORM, JSON_TYPE, XML, XSI, reply, testReads, testRefusals } from '../../../support/app.js'

const [text, count] = [Type.String(), Type.Integer()]
const r = (members) => Type.Object(members, { title: 'r' })
const unwrapped = (item) => Type.Array(item, { xml: { wrapped: false } })
const Pay = Choice({ card: text, sum: count })
const One = r({ id: count, pay: Pay })
const Mixed = r({ parts: unwrapped(Choice({ '#text': text, b: text })) })
const Value = Type.Recursive((Self) => Choice({ n: count, list: Type.Array(Self) }))
const Shape = Type.Object({ id: count }, { title: 'Shape' })
const Shapes = Variants([Extend(Shape, {}, { title: 'Dot' }), Extend(Shape, { r: count }, { title: 'Ring' })], {
  discriminator: 'kind',
  abstract: true,
})

for (const [name, schema, document, value, options] of [
  ['a member has no element of its own', One, '<r><id>1</id><sum>2</sum></r>', { id: 1, pay: { sum: 2 } }],
  ['an optional one may be absent', r({ pay: Type.Optional(Pay) }), '<r></r>', {}],
  ['a null one is nothing', r({ pay: Nullable(Pay) }), '<r></r>', { pay: null }],
  [
    'a wrapped one',
    r({ pay: Choice({ card: text }, { xml: { wrapped: true } }) }),
    '<r><pay><card></card></pay></r>',
    { pay: { card: '' } },
  ],
  [
    'a wrapped list',
    r({ all: Type.Array(Pay) }),
    '<r><all><sum>1</sum><card>a</card><sum>2</sum></all></r>',
    { all: [{ sum: 1 }, { card: 'a' }, { sum: 2 }] },
  ],
  ['the root is the option', Value, '<list><n>1</n><list></list></list>', { list: [{ n: 1 }, { list: [] }] }],
  [
    'an option that repeats',
    r({ c: Choice({ a: unwrapped(count), b: text }) }),
    '<r><a>1</a><a>2</a></r>',
    { c: { a: [1, 2] } },
  ],
  ['such an option with no item', r({ c: Choice({ b: text, a: unwrapped(count) }) }), '<r></r>', { c: { a: [] } }],
  ['text or an element', r({ c: Choice({ '#text': text, b: text }) }), '<r>a</r>', { c: { '#text': 'a' } }],
  [
    'white space in mixed content, which is not indented',
    Mixed,
    '<r><b>a</b> <b>c</b></r>',
    { parts: [{ b: 'a' }, { '#text': ' ' }, { b: 'c' }] },
    { indent: 2 },
  ],
  [
    'namesakes',
    r({ all: unwrapped(Choice({ t: text, 'dc:t': Type.String({ xml: { namespace: 'urn:dc' } }) })) }),
    '<r xmlns:dc="urn:dc"><dc:t>a</dc:t><t>b</t></r>',
    { all: [{ 'dc:t': 'a' }, { t: 'b' }] },
  ],
  [
    'any other element as an option',
    r({ all: unwrapped(Choice({ a: text, other: RawXml({ xml: { any: true } }) })) }),
    '<r><x/><a></a><y/></r>',
    { all: [{ other: '<x/>' }, { a: '' }, { other: '<y/>' }] },
  ],
  [
    'a renamed option',
    r({ c: Choice({ a: Type.String({ wireName: 'A-1' }) }) }),
    '<r><A-1>x</A-1></r>',
    { c: { a: 'x' } },
  ],
  [
    'the first variant of an abstract base is marked',
    Shapes,
    `<Shape ${XSI} xsi:type="Dot"><id>1</id></Shape>`,
    { kind: 'Dot', id: 1 },
  ],
]) {
  t.test(name, async (t) => {
    const { encode, decode } = codec(xmlFormat, schema, options)
    t.equal(encode(value), document)
    t.strictSame(decode(document), value)
  })
}

testReads(t, XML, [
  [
    'an element that is no option is skipped',
    r({ all: unwrapped(Pay) }),
    '<r><x/><sum>1</sum></r>',
    { all: [{ sum: 1 }] },
  ],
  ['a variant of an abstract base by its name', Shapes, '<Dot><id>1</id></Dot>', { kind: 'Dot', id: 1 }],
])
testReads(t, JSON_TYPE, [
  ['other keys are dropped', Pay, '{"sum":1,"x":2}', { sum: 1 }],
  [
    "an option's default is not added",
    Choice({ a: Type.Integer({ default: 1 }), b: Nullable(Type.String({ default: '' })), c: text }),
    '{"c":""}',
    { c: '' },
  ],
])
testReads(t, FORM, [['a form', One, 'id=1&pay.card=007', { id: 1, pay: { card: '007' } }]])

testRefusals(t, XML, [
  [
    'two options',
    One,
    '<r><id>1</id><card/><sum>2</sum></r>',
    'INVALID_VALUE',
    /body\/pay must have one of "card", "sum", found both/,
  ],
  ['no option', One, '<r><id>1</id></r>', 'INVALID_VALUE', /one of "card", "sum", found none/],
  [
    'a bad item',
    r({ all: Type.Array(Pay) }),
    '<r><all><card/><sum>x</sum></all></r>',
    'INVALID_VALUE',
    /^body\/all\/1\/sum must be an integer/,
  ],
  ['an unknown element in text', Mixed, '<r>Do <i>not</i> ship</r>', 'INVALID_VALUE', /<i> in its text/],
  ['a root that is no option', Value, '<x/>', 'INVALID_VALUE', /"n", "list", found "x"/],
  ['too many items', Mixed, '<r>a<b/>c</r>', 'TOO_MANY_ITEMS', /parts/, { limits: { items: 2 } }],
  [
    'an abstract base',
    Shapes,
    '<Shape><id>1</id></Shape>',
    'INVALID_VALUE',
    /by xsi:type that it is one of "Dot", "Ring"/,
  ],
])
testRefusals(t, JSON_TYPE, [
  ['two options in JSON', Pay, '{"card":"a","sum":1}', 'INVALID_VALUE', /found both "card" and "sum"/],
  ['none in JSON', Pay, '{"x":1}', 'INVALID_VALUE', /found none/],
  ['an abstract base in JSON', Shapes, '{"id":1}', 'INVALID_VALUE', /by "kind"/],
])
testRefusals(t, FORM, [['an abstract base in a form', Shapes, 'id=1', 'INVALID_VALUE', /by "kind"/]])

t.test('a reply must have one option, in every format', async (t) => {
  for (const accept of [JSON_TYPE, XML, FORM]) {
    t.equal((await reply(One, { id: 1, pay: { card: 'a', sum: 1 } }, accept)).statusCode, 500)
    t.equal((await reply(One, { id: 1, pay: { card: 'a', sum: null } }, accept)).statusCode, 200)
    t.equal((await reply(Shapes, { id: 1 }, accept)).statusCode, 500)
  }
  t.match((await reply(Shapes, { kind: 'Dot', id: 1 }, JSON_TYPE, wcf({ namespace: 'A' }))).body, '"__type":"Dot:#A"')
})

t.test('what XML could not tell apart fails at start-up', async (t) => {
  for (const [schema, message] of [
    [r({ card: text, pay: Pay }), /"card" has the same place/],
    [Choice({ a: Type.String({ xml: { attribute: true } }) }), /must be an element or text/],
    [Type.Array(Choice({ a: unwrapped(text) })), /unwrapped list within a list/],
  ])
    t.throws(() => codec(xmlFormat, schema), message)
  t.throws(() => Choice({}), /at least one/)
})
