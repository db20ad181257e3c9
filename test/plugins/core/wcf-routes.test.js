// Plain routes under wcf() read what .NET sends.
import { Type } from '@sinclair/typebox'
import { codec } from 'fastify-formats'
import { jsonFormat } from 'fastify-formats/json'
import { Bytes, DateTime, DateTimeText, Enumeration, Flags, Nullable } from 'fastify-formats/schemas'
import t from 'tap'
import { JSON_TYPE, XML, appWith, post, testReads, testRefusals } from '../../support/app.js'
import { Item, Text, dotnet } from '../../support/web.js'

const Tone = Enumeration({ Dark: 0, Light: 5 })
const holding = (V) => Type.Object({ V })

t.test('a query and a path', async (t) => {
  const querystring = Type.Object({
    n: Type.Integer(),
    on: Type.Boolean(),
    tone: Tone,
    at: DateTime(),
    name: Text,
    span: Type.String({ format: 'duration' }),
  })
  let seen
  const schema = { querystring, params: Type.Object({ flag: Type.Boolean() }) }
  const app = await appWith(dotnet, (app) =>
    app.get('/:flag', { schema }, async ({ params, query }) => ((seen = { ...params, ...query }), {})),
  )
  await app.inject('/False?N=7&ON=True&tone=5&At=12/31/2020&span=01:30:00')
  t.strictSame(seen, {
    flag: false,
    n: 7,
    on: true,
    tone: 'Light',
    at: new Date('2020-12-31'),
    name: null,
    span: 'PT1H30M',
  })
})

testReads(t, JSON_TYPE, [
  [
    'a number for a string',
    holding(Type.Array(Text)),
    '{"V":[1.50,1e3,12345678901234567890,7]}',
    { V: ['1.50', '1e3', '12345678901234567890', '7'] },
    dotnet,
  ],
  [
    'quoted numbers for enums',
    Type.Object({ a: Tone, b: Flags({ A: 1, B: 2 }) }),
    '{"a":"5","b":"3"}',
    { a: 'Light', b: ['A', 'B'] },
    dotnet,
  ],
  ['an empty body', Nullable(Item), '', null, dotnet],
])
testReads(t, 'image/png', [['bytes', Bytes(), Buffer.from([0, 255]), Uint8Array.of(0, 255), dotnet]])

t.test('a DateTimeText keeps its offset in JSON', async (t) => {
  const { encode, decode } = codec(jsonFormat, DateTimeText(), dotnet.json)
  t.equal(encode('1970-01-01T00:00:01-02:30'), '"\\/Date(9001000-0230)\\/"')
  for (const text of ['1969-07-20T20:17:40.5-02:30', '2020-01-01T00:00:00Z']) t.equal(decode(encode(text)), text)
})

const Node = Type.Recursive((This) => Type.Object({ A: Nullable(This), B: Nullable(This), S: Text }))
const Z =
  'xmlns:z="http://schemas.microsoft.com/2003/10/Serialization/" xmlns:i="http://www.w3.org/2001/XMLSchema-instance"'
const leaf = { A: null, B: null, S: 'x' }
const doubling = (level) => (level === 0 ? '' : `<A z:Id="${level}">${doubling(level - 1)}</A><B z:Ref="${level}"/>`)
testReads(t, XML, [
  [
    'references',
    Node,
    `<N ${Z}><A z:Id="1"><S z:Id="2">x</S></A><B z:Ref="1" i:nil="true"/><S z:Ref="2" i:nil="true"/></N>`,
    { A: leaf, B: leaf, S: 'x' },
    dotnet,
  ],
])
testRefusals(t, XML, [
  [
    'a cycle',
    Node,
    `<N ${Z} z:Id="1"><A z:Ref="1"/></N>`,
    'MALFORMED',
    /body\/A refers to "1", which contains it/,
    dotnet,
  ],
  ['an unknown id', Node, `<N ${Z}><A z:Ref="9"/></N>`, 'INVALID_VALUE', /no earlier member/, dotnet],
  ['references that multiply', Node, `<N ${Z}>${doubling(40)}</N>`, 'TOO_MANY_ITEMS', /too large/, dotnet],
])

t.test('bad input is a 400 where a fault has that status', async (t) => {
  for (const fault of [Text, Item]) {
    const app = await appWith(dotnet, (app) =>
      app.post('/', { schema: { body: Item, response: { 400: fault } } }, async () => ({})),
    )
    for (const [type, payload, body] of [
      [JSON_TYPE, '{"Id":"x"}', /FST_/],
      // Fastify 5.0.0 gives this error no code.
      [JSON_TYPE, '{', /Bad Request.*JSON/],
      [XML, '<Item><Id>x</Id></Item>', /FST_/],
    ])
      t.match(await post(app, '/', type, payload), { statusCode: 400, body, headers: { 'content-type': type } })
  }
})
