import formbody from '@fastify/formbody'
import { Type } from '@sinclair/typebox'
import Fastify from 'fastify'
import { Nullable } from 'fastify-formats/schemas'
import t from 'tap'
import { FORM, post, receive, testReads, testRefusals } from '../../../support/app.js'
import { Note, holding, note } from '../../../support/samples.js'

const [Text, Whole, Flag] = [Type.String(), Type.Integer(), Type.Boolean()].map(holding)
const Words = holding(Type.Array(Type.String()))
const Rows = holding(
  Type.Array(Type.Object({ a: Type.Integer(), b: Type.Optional(Type.Array(Type.Integer())) }, { title: 'Row' })),
)
const rows = { v: [{ a: 1, b: [2, 3] }, { a: 4 }] }
const many = Array.from({ length: 1500 }, (_, index) => `w${index}`)

testReads(t, FORM, [
  ['digits and spaces in a string', Text, 'v=+007%20', { v: ' 007 ' }],
  ['escapes, once', Text, 'v=%2541%2B=', { v: '%41+=' }],
  ['a stray percent sign beside an escape', Text, 'v=caf%C3%A9+100%+%zz', { v: 'café 100% %zz' }],
  ['text that is not escaped', Text, 'v=Zoë%21', { v: 'Zoë!' }],
  ['a number with spaces', Whole, 'v=+12+', { v: 12 }],
  ['unknown fields and empty pairs', Note, '&submit=Save&Id=4&&x[y][0]=1&Note.Text=hi&', note],
  ['the root in brackets', Note, 'Note[Id]=4&Note[Text]=hi', note],
  ...['on', 'true', '1', 'True', 'true&v=false', '0&v=1'].map((text) => [
    `the checkbox ${text}`,
    Flag,
    `v=${text}`,
    { v: true },
  ]),
  [
    'missing members',
    Type.Object({ a: Type.Boolean(), b: Type.Array(Note), c: Nullable(Note), d: Type.Optional(Type.Boolean()) }),
    '',
    { a: false, b: [], c: null },
  ],
  ['a list of one', Words, 'v=a', { v: ['a'] }],
  ...[
    'v=a&v=b',
    'v[]=a&v[]=b',
    'v[1]=b&v[0]=a',
    'v.0=a&v.1=b',
    'v%232=b&v=a',
    'v.item=a&v.item=b',
    'v[7]=a&v[10]=b',
  ].map((form) => [form, Words, form, { v: ['a', 'b'] }]),
  [
    'a long list',
    Words,
    many
      .map((word, index) => `v[${index}]=${word}`)
      .reverse()
      .join('&'),
    { v: many },
  ],
  ...[
    'v[0].a=1&v[0].b=2&v[0].b=3&v[1].a=4',
    'v[0][a]=1&v[0][b][]=2&v[0][b][]=3&v[5][a]=4',
    'v[][a]=1&v[][b][]=2&v[][b][]=3&v[][a]=4',
    'v.Row#2.a=4&v.Row.b.item#2=3&v.Row.b.item=2&v.Row.a=1',
    'v.a=1&v.b=2&v.b#2=3&v#2.a=4',
  ].map((form) => [form, Rows, form, rows]),
  ['a list at the root', Type.Array(Note), '[0].Id=4&[0].Text=hi', [note]],
  [
    "dots and digits in a record's keys",
    holding(Type.Record(Type.String(), Type.Integer())),
    'v.a=1&v.a.b=2&v[c.d]=3&v[7]=4',
    { v: { a: 1, 'a.b': 2, 'c.d': 3, 7: 4 } },
  ],
  [
    'an unknown value, by path',
    Type.Unknown(),
    'a.b=007&a.c[]=1&d[1]=y&d[0]=x&e=1&e=2&C#=1&f[=2',
    { a: { b: '007', c: ['1'] }, d: ['x', 'y'], e: ['1', '2'], 'C#': '1', 'f[': '2' },
  ],
])

testRefusals(t, FORM, [
  ...['0x10', '1e3', '9007199254740993', '1,000'].map((text) => [
    `the integer ${text}`,
    Whole,
    `v=${text}`,
    'INVALID_VALUE',
    /^body\/v must be an integer/,
  ]),
  ...['NaN', 'INF', 'Infinity'].map((text) => [
    `the number ${text}`,
    holding(Type.Number()),
    `v=${text}`,
    'INVALID_VALUE',
    /must be a number/,
  ]),
  ['a blank required number', Whole, 'v=', 'INVALID_VALUE', /found nothing/],
  ['a repeated member', Text, 'v=a&v=b', 'INVALID_VALUE', /v must appear once/],
  ['a member with and without the root', Note, 'Id=1&Note.Id=2&Text=', 'INVALID_VALUE', /Id must appear once/],
  ['a second of a single object', holding(Note), 'v.Id=4&v.Text=&v#2.Id=5', 'INVALID_VALUE', /v must appear once/],
  ['members of a string', Text, 'v.a=1', 'INVALID_VALUE', /v must be a string, found an object/],
  ['text for an object', holding(Note), 'v=1', 'INVALID_VALUE', /v must be an object/],
  ['a wrong item, by its path', Rows, 'v[0].a=1&v[1].a=x', 'INVALID_VALUE', /^body\/v\/1\/a /],
  ['a key that is both a value and an object', Type.Unknown(), 'a=1&a.b=2', 'INVALID_VALUE', /body\/a /],
])

t.test('with no contract, the body is what @fastify/formbody gives', async (t) => {
  const plain = Fastify()
    .register(formbody)
    .post('/', async ({ body }) => body)
  for (const form of [
    '',
    'a=007&b=x+y&a=2&a=3',
    'a.b[0]=1&c&=d&e==',
    'caf%C3%A9=100%+sure',
    '__proto__=1&constructor=2',
  ]) {
    t.equal(
      JSON.stringify((await receive(undefined, FORM, form)).body),
      (await post(plain, '/', FORM, form)).body,
      form,
    )
  }
})
