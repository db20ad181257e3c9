import { Type } from '@sinclair/typebox'
import { wcf } from 'fastify-formats'
import { DateTime, Decimal, Enumeration, Int64, Nullable, Variants } from 'fastify-formats/schemas'
import t from 'tap'
import { FORM, XML } from '../../support/app.js'
import { VERSIONS, bodyOf, described, echo, replyOf } from '../../support/openapi.js'

const Place = Type.Object({ town: Type.String({ wireName: 'Town-Name' }), since: DateTime() }, { $id: 'Place' })
const Trip = Type.Object(
  {
    from: Type.Ref('Place'),
    stops: Type.Array(Type.Ref('Place')),
    to: Nullable(Type.Ref('Place')),
    home: Type.Ref('Place', { description: 'Where it ends', readOnly: true }),
    next: Type.Optional(Type.Ref('Trip')),
  },
  { $id: 'Trip', title: 'Journey' },
)
const resolving = (buildLocalReference) => ({ refResolver: { buildLocalReference } })
const byId = resolving(({ $id }) => $id)
const pointer = (version) => (name) => ({
  $ref: `#/${version === '2.0' ? 'definitions' : 'components/schemas'}/${name}`,
})
const ref = pointer('3')

for (const version of VERSIONS) {
  for (const [options, place, trip] of [
    [{}, 'def-0', 'def-1'],
    [byId, 'Place', 'Trip'],
    [resolving((_schema, _base, _fragment, index) => `S${index}`), 'S0', 'S1'],
  ]) {
    t.test(`${version}: shared schemas stay references to ${place} and ${trip}`, async (t) => {
      const { paths, schemas } = await described(
        t,
        version,
        (scope) => {
          scope.addSchema(Place).addSchema(Trip)
          echo(scope, '/trip', Type.Ref('Trip'))
          echo(scope, '/places', Type.Array({ $ref: 'Place#' }))
          echo(scope, '/itself', Place)
        },
        options,
      )
      const [toPlace, toTrip] = [place, trip].map(pointer(version))
      t.same(Object.keys(schemas), [place, trip, ...(version === '2.0' ? [] : ['TripXml', 'PlaceXml'])])
      t.same(Object.keys(schemas[place].properties), ['Town-Name', 'since'])
      t.same(schemas[trip].properties, {
        from: toPlace,
        stops: { type: 'array', items: toPlace },
        to: {
          '2.0': { allOf: [toPlace], 'x-nullable': true },
          '3.0.3': { anyOf: [toPlace, { type: 'string', nullable: true, enum: [null] }] },
          '3.1.0': { anyOf: [toPlace, { type: 'null' }] },
        }[version],
        home: { allOf: [toPlace], description: 'Where it ends', readOnly: true },
        next: toTrip,
      })
      for (const schemaOf of [bodyOf, replyOf]) {
        t.same(schemaOf(paths['/trip'].post), toTrip)
        t.same(schemaOf(paths['/trip'].post, FORM), toTrip)
        t.same(schemaOf(paths['/places'].post).items, toPlace)
        t.same(schemaOf(paths['/itself'].post), toPlace)
      }
    })
  }

  t.test(`${version}: shared schemas of every kind`, async (t) => {
    const all = {
      Count: Int64({ minimum: 1, default: 5n }),
      Price: Nullable(Decimal()),
      Level: Enumeration({ Low: 0, High: 1 }),
      Either: Type.Union([Type.String(), Type.Ref('Place'), Type.Null()]),
      Pair: Type.Tuple([Type.Integer(), Type.Ref('Level')]),
      Index: Type.Record(Type.String(), Type.Ref('Place')),
      Pet: Variants({ Cat: Type.Object({}), Dog: Type.Object({ n: Int64() }) }, { discriminator: 'kind' }),
      Maybe: { type: ['string', 'null'], examples: ['a'] },
      Alias: { $ref: 'Place' },
    }
    const names = Object.keys(all)
    const { paths, schemas } = await described(t, version, (scope) => {
      for (const [$id, schema] of Object.entries(all)) scope.addSchema({ ...schema, $id })
      scope.addSchema(Place).addSchema(Type.Object({ n: Nullable(Int64({ wireName: 'N' })) }, { $id: 'Unused' }))
      echo(scope, '/', Type.Object(Object.fromEntries(names.map((name) => [name, Type.Ref(name)]))))
    })
    const expected = [0, 1, 2, 3, 4, 5, 6, 7, 9].map((index) => pointer(version)(`def-${index}`))
    t.same(Object.values(replyOf(paths['/'].post).properties), expected)
    t.match(schemas['def-0'], { type: 'integer', format: 'int64', minimum: 1, default: 5 })
    t.same(schemas['def-8'], expected.at(-1))
    t.same(Object.keys(schemas['def-10'].properties), ['N'])
  })
}

t.test('twins keep their own names', async (t) => {
  for (const options of [{}, resolving((_schema, _base, _fragment, index) => `def-${index}`)]) {
    const twin = ($id) => Type.Object({ n: Type.Integer() }, { $id, title: 'Twin' })
    const declare = async (scope) => {
      scope.addSchema(twin('A')).addSchema(twin('B'))
      await scope.register(async (child) => echo(child.addSchema(twin('C')), '/C', Type.Ref('C')))
      for (const id of 'BA') echo(scope, `/${id}`, Type.Ref(id))
    }
    const { paths } = await described(t, '3.1.0', declare, options)
    t.same(
      [...'ABC'].map((id) => replyOf(paths[`/${id}`].post)),
      ['def-0', 'def-1', 'def-2'].map(ref),
    )
  }
})

t.test('what adds to a shared schema refers to it, and a changed copy does not', async (t) => {
  const members = {
    more: Type.Intersect([Type.Ref('Place'), Type.Object({ zip: Type.String() })]),
    short: { $ref: 'Name', type: 'string', maxLength: 5 },
    part: { $ref: 'common#/definitions/address' },
  }
  const { paths, schemas } = await described(
    t,
    '3.1.0',
    (scope) => {
      scope.addSchema(Place).addSchema(Type.String({ $id: 'Name', minLength: 1 }))
      scope.addSchema({ $id: 'common', definitions: { address: Type.Object({ a: Type.String({ wireName: 'A' }) }) } })
      echo(scope, '/', Type.Object(members))
      echo(scope, '/copy', { ...Place, required: ['town'] })
    },
    byId,
  )
  t.same(replyOf(paths['/'].post).properties, {
    more: { allOf: [ref('Place'), { type: 'object', properties: { zip: { type: 'string' } }, required: ['zip'] }] },
    short: { allOf: [ref('Name')], maxLength: 5 },
    part: ref('common-address'),
  })
  t.same(schemas['common-address'].required, ['A'])
  t.same(replyOf(paths['/copy'].post).required, ['Town-Name'])
})

t.test('a format that spells a type differently has a component of its own', async (t) => {
  const declare = (scope) => {
    scope.addSchema(Place).addSchema(Trip)
    for (const url of ['/a', '/b']) echo(scope, url, Type.Ref('Trip'))
  }
  const { paths, schemas } = await described(t, '3.1.0', declare, { ...byId, settings: wcf({ namespace: 'A' }) })
  t.same(Object.keys(schemas).sort(), ['Place', 'PlaceForm', 'PlaceXml', 'Trip', 'TripForm', 'TripXml'])
  t.match(schemas.Place.properties.since, { pattern: /Date/ })
  t.match(schemas.PlaceForm.properties.since, { format: 'date-time' })
  t.same(replyOf(paths['/b'].post, XML), ref('TripXml'))
  t.match(schemas.TripXml, {
    xml: { name: 'Journey' },
    properties: { from: { allOf: [ref('PlaceXml')], xml: { name: 'from' } }, stops: { items: ref('PlaceXml') } },
  })
})

t.test('a recursive type is defined once for JSON and once for XML', async (t) => {
  const Tree = Type.Recursive((Self) => Type.Object({ kids: Type.Array(Self), up: Nullable(Self) }, { title: 'Tree' }))
  const { schemas } = await described(t, '3.0.3', (scope) => {
    echo(scope, '/one', Tree)
    echo(scope, '/many', Type.Array(Tree))
  })
  t.same(Object.keys(schemas), ['Tree', 'TreeXml'])
})
