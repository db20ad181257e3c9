// Every shape of schema, through a route, in every format and back.
import { Type } from '@sinclair/typebox'
import { Nullable, contractOf } from 'fastify-formats/schemas'
import t from 'tap'
import One from 'typebox'
import { FORM, JSON_TYPE, XML, receive, reply } from '../../support/app.js'
import { Note, holding, note } from '../../support/samples.js'

const A = Type.Object({ a: Type.Integer() })
const B = Type.Object({ b: Type.String() })
const Tree = Type.Recursive((Self) => Type.Object({ n: Type.Integer(), next: Nullable(Self), kids: Type.Array(Self) }))
const tree = { n: 1, next: { n: 2, next: null, kids: [] }, kids: [{ n: 3, next: null, kids: [] }] }
const Json = Type.Recursive((Self) => Type.Union([Type.Array(Self), Type.Integer(), Type.Object({ of: Self })]))

const shapes = {
  'lists of lists': [Type.Array(Type.Array(Type.Integer())), [[1, 2], [], [3]]],
  'a tuple': [Type.Tuple([Type.String(), Type.Integer(), Note]), ['007', 7, note]],
  'a record': [Type.Record(Type.String(), Note), { 'a b': note, '': note, _x0041_: note, 1: note, toString: note }],
  'literals and enums': [
    Type.Array(Type.Union([Type.Literal('a'), Type.Literal(1), Type.Literal(true), Type.Enum({ X: 'x' })])),
    ['a', 1, true, 'x'],
  ],
  'a union of objects': [Type.Array(Type.Union([A, B])), [{ b: '1' }, { a: 1 }]],
  'a union of an object and a scalar': [
    Type.Array(Type.Union([A, Type.String(), Type.Array(Type.Integer())])),
    [{ a: 1 }, '007', [1]],
  ],
  'an intersection': [Type.Intersect([A, B]), { a: 1, b: '2' }],
  'an intersection with a union': [Type.Intersect([Note, Type.Union([A, B])]), { ...note, b: '2' }],
  'extra members': [Type.Object(A.properties, { additionalProperties: Type.Boolean() }), { a: 1, other: true }],
  'optional and nullable members': [
    Type.Object({ o: Type.Optional(A), n: Nullable(A), s: Nullable(Type.String()), e: Nullable(Type.String()) }),
    { n: null, s: null, e: '' },
  ],
  recursion: [Tree, tree],
  'recursion through a union': [Json, [1, [2, { of: [3] }]]],
  'a module': [
    Type.Module({ Outer: Type.Object({ inner: Type.Ref('Inner') }), Inner: Nullable(A) }).Import('Outer'),
    { inner: { a: 1 } },
  ],
  'an unknown value': [Type.Unknown(), { a: ['1'], b: { item: 'x', 0: 'y' }, c: null }],
  'wire names': [
    Type.Object({ a: Type.Integer({ wireName: 'b' }), b: Nullable(Type.String({ wireName: 'odata.a b' })) }),
    { a: 1, b: 'x' },
  ],
  'typebox 1': [
    One.Object({ e: One.Enum(['a', 'b']), t: One.Tuple([One.Integer()]), r: One.Record(One.String(), One.Boolean()) }),
    { e: 'b', t: [1], r: { x: true } },
  ],
  'plain JSON Schema': [
    {
      type: 'object',
      properties: {
        a: { type: ['integer', 'null'] },
        b: { type: 'boolean', nullable: true },
        c: { enum: ['x', null] },
        d: { oneOf: [A, B] },
      },
    },
    { a: null, b: null, c: null, d: { a: 1 } },
  ],
}

for (const [name, [schema, v]] of Object.entries(shapes)) {
  for (const type of [JSON_TYPE, XML, FORM]) {
    t.test(`${name} in ${type}`, async (t) => {
      const written = await reply(holding(schema), { v }, type)
      t.equal(written.statusCode, 200, written.body)
      t.strictSame(await receive(holding(schema), type, written.body), { body: { v } })
    })
  }
}

t.test('recursion at the root', async (t) => {
  const Plain = Type.Recursive((Self) => Type.Object({ kids: Type.Array(Self) }))
  t.strictSame(await receive(Plain, XML, '<r><kids><item><kids/></item></kids></r>'), {
    body: { kids: [{ kids: [] }] },
  })
  t.strictSame(await receive(Tree, JSON_TYPE, (await reply(Tree, tree)).body), { body: tree })
})

t.test('a scalar that fits no option of a recursive list is a 400', async (t) => {
  for (const [type, payload] of [
    [JSON_TYPE, { v: ['x'] }],
    [XML, '<r><v><item>x</item></v></r>'],
    [FORM, 'v.item=x'],
  ]) {
    t.match(await receive(holding(Json), type, payload), {
      statusCode: 400,
      code: 'FST_FMT_INVALID_VALUE',
      message: /^body\/v/,
    })
  }
})

t.test('definitions and pointers', async (t) => {
  const node = {
    type: 'object',
    properties: { n: { type: 'integer', xml: { attribute: true } }, next: { $ref: '#/definitions/a~1node' } },
  }
  const schema = {
    definitions: { 'a/node': node },
    type: 'object',
    properties: { first: { $ref: '#/definitions/a~1node' }, again: { $ref: '#' } },
  }
  t.strictSame(await receive(schema, XML, '<r><again><first n="1"><next n="2"/></first></again></r>'), {
    body: { again: { first: { n: 1, next: { n: 2 } } } },
  })
})

t.test('defaults apply in every format', async (t) => {
  const schema = Type.Object({ n: Type.Integer({ default: 3 }), s: Type.String() })
  for (const [type, payload] of [
    [JSON_TYPE, { s: '' }],
    [XML, '<r><n/><s/></r>'],
    [FORM, 'n=&s='],
  ]) {
    t.same(await receive(schema, type, payload), { body: { n: 3, s: '' } })
  }
})

t.test('members with an order follow the others', async (t) => {
  const schema = Type.Object({ c: Type.Integer({ order: 2 }), b: Type.Integer({ order: 1 }), a: Type.Integer() })
  const bodies = await Promise.all(
    [JSON_TYPE, XML, FORM].map(async (type) => (await reply(schema, { c: 3, b: 2, a: 1 }, type)).body),
  )
  t.same(bodies, ['{"a":1,"b":2,"c":3}', '<response><a>1</a><b>2</b><c>3</c></response>', 'a=1&b=2&c=3'])
})

t.test("a renamed member cannot be set by the handler's name for it", async (t) => {
  const schema = Type.Object({ level: Type.Optional(Type.Integer({ wireName: 'Level', maximum: 1 })) })
  t.same(await receive(schema, JSON_TYPE, { level: 9 }), { body: {} })
  t.equal((await receive(schema, JSON_TYPE, { Level: 9 })).message, 'body/Level must be <= 1')
})

t.test('contractOf', (t) => {
  const contract = contractOf(Tree)
  t.equal(contract.members[2].contract.item, contract, 'recursion is a cycle')
  t.equal(contract.name, undefined, "TypeBox's own ids are no names")
  t.same(
    [{ $id: 'https://example.org/Pet.json' }, { $id: 'a', title: 'b' }, { title: 'b', xml: { name: 'c' } }].map(
      (schema) => contractOf(schema).name,
    ),
    ['Pet', 'b', 'c'],
  )
  t.throws(() => contractOf({ $ref: '#' }), /itself/)
  t.throws(() => contractOf(Type.Function([], Type.String())), /no form on the wire/)
  t.end()
})
