import { Type } from '@sinclair/typebox'
import { Int64, JsonText, Nullable } from 'fastify-formats/schemas'
import * as next from 'fastify-formats/typebox'
import t from 'tap'
import { Type as Type1 } from 'typebox'
import { FORM, JSON_TYPE, XML, appWith, get, reply, testReads, testRefusals } from '../../support/app.js'

const holding = (schema) => Type.Object({ p: JsonText(schema) })
const form = (json) => `p=${encodeURIComponent(json)}`
const Long = holding(Type.Object({ id: Int64({ wireName: 'Id' }), n: Type.Integer({ default: 1 }) }))

testReads(t, FORM, [
  [
    'exact numbers, wire names and defaults',
    Long,
    form('{"Id":9007199254740993}'),
    { p: { id: 9007199254740993n, n: 1 } },
  ],
  ['a blank optional field', Type.Object({ p: Type.Optional(JsonText(Type.Integer())) }), 'p=', {}],
  ['a blank nullable field', Type.Object({ p: Nullable(JsonText(Type.Integer())) }), 'p=', { p: null }],
  ['a default', Type.Object({ p: JsonText(Type.Array(Type.Integer()), { default: [1] }) }), 'x=1', { p: [1] }],
  ['a union keeps its type', holding(Type.Union([Type.String(), Type.Number()])), form('5'), { p: 5 }],
  ['JSON within JSON', holding(holding(Type.Boolean())), form('{"p":"true"}'), { p: { p: true } }],
  [
    'typebox 1.x',
    Type1.Object({ p: next.JsonText(next.Choice({ may: next.Flags({ A: 1 }) })) }),
    form('{"may":["A"]}'),
    { p: { may: ['A'] } },
  ],
])

testRefusals(t, FORM, [
  ['text that is no JSON', Long, form('{'), 'INVALID_VALUE', /body\/p must be a string that holds JSON/],
  [
    "by the app's validator",
    holding(Type.Object({ to: Type.String({ format: 'email' }) })),
    form('{"to":"x"}'),
    'INVALID_VALUE',
    /body\/p\/to must match format "email"/,
  ],
  ['deep JSON', holding(Type.Unknown()), form('[[[1]]]'), 'TOO_DEEP', /body\/p/, { limits: { depth: 2 } }],
])
testRefusals(t, JSON_TYPE, [
  ['the value in place of its text', Long, '{"p":{"Id":1}}', 'VALIDATION', /p must be string/],
])

t.test('it is written as a string, with declared members only', async (t) => {
  const value = { p: { id: 9007199254740993n, secret: 1 } }
  t.equal((await reply(Long, value, JSON_TYPE)).body, '{"p":"{\\"Id\\":9007199254740993,\\"n\\":1}"}')
  t.equal((await reply(Long, value, XML)).body, '<response><p>{"Id":9007199254740993,"n":1}</p></response>')
  t.equal((await reply(holding(Type.Number()), { p: NaN }, JSON_TYPE)).statusCode, 500)
})

t.test('in a query string, with a shared schema', async (t) => {
  const app = await appWith({}, (scope) => {
    scope.addSchema(Type.Object({ n: Type.Integer({ multipleOf: 2 }) }, { $id: 'Filter' }))
    scope.get('/', { schema: { querystring: holding(Type.Ref('Filter')) } }, async ({ query }) => query)
  })
  t.same((await get(app, `/?${form('{"n":2}')}`)).json(), { p: { n: 2 } })
  t.match((await get(app, `/?${form('{"n":3}')}`)).json(), {
    statusCode: 400,
    message: /querystring\/p\/n must be multiple of 2/,
  })
})
