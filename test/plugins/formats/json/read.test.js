import { Type } from '@sinclair/typebox'
import t from 'tap'
import { JSON_TYPE, appWith, get, testReads, testRefusals } from '../../../support/app.js'
import { Note, holding, note } from '../../../support/samples.js'

const Whole = holding(Type.Integer())

testReads(t, JSON_TYPE, [
  ['the largest exact integer', Whole, '{"v":9007199254740991}', { v: 9007199254740991 }],
  [
    'a large number that is no integer',
    Type.Object({ v: Type.Number(), n: Type.Integer() }),
    '{"v":1e300,"n":1}',
    { v: 1e300, n: 1 },
  ],
  ['one object for a list', holding(Type.Array(Note)), { v: note }, { v: [note] }, { json: { singleAsList: true } }],
])
testReads(t, 'application/vnd.api+json', [['a vendor type', Note, JSON.stringify(note), note]])
testRefusals(t, JSON_TYPE, [
  ['an integer that would be rounded', Whole, '{"v":9007199254740993}', 'INVALID_VALUE', /^body\/v .*rounded/],
  ['the same as a string', Type.Array(Whole), '[{"v":"-9007199254740993"}]', 'INVALID_VALUE', /^body\/0\/v /],
  ['one object for a list, by default', holding(Type.Array(Note)), { v: note }, 'VALIDATION', /must be array/],
])

t.test('an id in the path or the query is not rounded', async (t) => {
  const app = await appWith({}, (scope) =>
    scope.get('/:v', { schema: { params: Whole, querystring: Type.Partial(Whole) } }, async () => ({})),
  )
  t.match((await get(app, '/9007199254740993')).json(), { statusCode: 400, message: /^params\/v / })
  t.match((await get(app, '/1?v=9007199254740993')).json(), { statusCode: 400, message: /^querystring\/v / })
})
