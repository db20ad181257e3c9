import { isDeepStrictEqual } from 'node:util'
import { Type } from '@sinclair/typebox'
import fc from 'fast-check'
import Fastify from 'fastify'
import { DateTime } from 'fastify-formats/schemas'
import qs from 'qs'
import t from 'tap'
import { appWith } from '../../../support/app.js'
import { SEED, runs } from '../../../support/contracts.js'

const parser = { querystringParser: (text) => qs.parse(text) }
const members = {
  ids: Type.Array(Type.Integer()),
  on: Type.Boolean(),
  n: Type.Number(),
  either: Type.Union([Type.Integer(), Type.String()]),
  maybe: Type.Union([Type.Integer(), Type.Null()]),
  place: Type.Object({ town: Type.String() }),
}
const echo = (more, settings, options) => {
  const querystring = Type.Partial(Type.Object({ ...members, ...more }))
  return appWith(settings, (app) => app.get('/', { schema: { querystring } }, async ({ query }) => query), options)
}

t.test("querystring: 'form' reads by the rules for forms", async (t) => {
  const url = '/?ids[]=1&ids[]=2&on=on&n=&either=007&place[town]=Ely&utm=x&at=2030-01-31'
  const expected = {
    ids: [1, 2],
    on: true,
    either: '007',
    place: { town: 'Ely' },
    utm: 'x',
    at: '2030-01-31T00:00:00.000Z',
  }
  for (const options of [{}, Fastify().version.startsWith('5.0.') ? parser : { routerOptions: parser }]) {
    const app = await echo({ at: DateTime() }, { querystring: 'form' }, options)
    t.strictSame((await app.inject(url)).json(), expected)
    t.match((await app.inject('/?ids[]=x')).json(), { statusCode: 400, message: /^querystring\/ids\/0 / })
  }
})

t.test('a rich member does not change how the others are read', async (t) => {
  const [plain, rich] = [await echo(), await echo({ at: DateTime() })]
  const values = fc.constantFrom('', '1', '007', 'on', 'true', '0x10', ' 2', '1e3', '9007199254740993')
  const fields = fc.array(fc.tuple(fc.constantFrom(...Object.keys(members), 'ids[]'), values), { maxLength: 3 })
  const property = fc.asyncProperty(fields, async (pairs) => {
    const url = `/?${new URLSearchParams(pairs)}`
    const [a, b] = [await plain.inject(url), await rich.inject(url)]
    return a.statusCode === b.statusCode && (a.statusCode === 400 || isDeepStrictEqual(a.json(), b.json()))
  })
  await t.resolves(fc.assert(property, { seed: SEED, numRuns: runs(300) }))
})
