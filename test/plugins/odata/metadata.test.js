// `$metadata`, as the OData committee's own parser reads it.
import assert from 'node:assert/strict'
import { Type } from '@sinclair/typebox'
import fc from 'fast-check'
import { Decimal, Extend, Flags, Int64, Literals, Nullable, Variants } from 'fastify-formats/schemas'
import { xml2json } from 'odata-csdl'
import t from 'tap'
import { atlasApp } from '../../support/atlas.js'
import { SEED, runs, samples } from '../../support/contracts.js'

const modelOf = async (app) => xml2json((await app.inject('/odata/$metadata')).body, { strict: true })
const serving = (type, row) => atlasApp({ sets: { Things: { type, key: 'Id', rows: () => [row] } } })

t.test('sets, keys and types', async (t) => {
  const { Atlas, $EntityContainer } = await modelOf(await atlasApp())
  t.equal($EntityContainer, 'Atlas.Container')
  t.strictSame(Atlas.Town, {
    ...{ $Kind: 'EntityType', $Key: ['Id'], Id: { $Type: 'Edm.Int32' } },
    Name: { '@Core.Description': 'As <its> people "say" it' },
    People: { $Type: 'Edm.Int64' },
    Tax: { $Type: 'Edm.Decimal', $Nullable: true },
    Size: { $Type: 'Atlas.Size' },
    Seen: { $Type: 'Edm.DateTimeOffset', $Precision: 3 },
    Land: { $Type: 'Atlas.Land' },
    Tags: { $Collection: true },
    Sights: { $Collection: true, $Type: 'Atlas.Sight' },
    Seal: { $Type: 'Edm.Binary', $Nullable: true },
  })
  t.strictSame(Atlas.Size, { $Kind: 'EnumType', Small: 1, Large: 2, Huge: 3 })
  t.strictSame(Atlas.Land, { $Kind: 'ComplexType', Code: { $MaxLength: 2 }, Name: {} })
  const keyOf = (set) => Atlas[Atlas.Container[set].$Type.split('.')[1]].$Key
  t.strictSame(['Roads', 'RoadsByKey'].map(keyOf), [['From', 'Road_x0020_No'], ['Key']])
  t.match(Atlas.Container.Roads, {
    '@Capabilities.InsertRestrictions': { Insertable: false },
    '@Capabilities.SearchRestrictions': { Searchable: false },
  })
})

t.test('types that OData has no word for, namesakes and cycles', async (t) => {
  const part = (members) => Type.Object(members, { title: 'Part' })
  const Base = Type.Object({ n: Int64() }, { title: 'Base' })
  const type = Type.Object({
    Id: Type.Integer(),
    ...{ a: part({ x: Type.Boolean() }), b: part({ x: Type.Boolean() }), c: part({ y: Type.Number() }) },
    tree: Type.Recursive((Self) => Type.Object({ fee: Decimal(), kids: Type.Array(Self) }, { title: 'Tree' })),
    shape: Variants([Base, Extend(Base, { more: Type.String({ format: 'date' }) }, { title: 'More' })], {
      discriminator: 'is',
    }),
    ...{ bag: Type.Record(Type.String(), Type.Integer()), any: Type.Union([Type.String(), Type.Integer()]) },
    ...{ may: Flags({ Read: 1 }), unit: Nullable(Literals(['m/s'])) },
  })
  const tree = { fee: '1.0', kids: [{ fee: '2.0', kids: [] }] }
  const row = {
    Id: 1,
    a: { x: true },
    b: { x: true },
    c: { y: 1 },
    tree,
    shape: { is: 'Base', n: 1n },
    bag: { k: 1 },
    any: 1,
    may: [],
    unit: null,
  }
  const app = await serving(type, row)
  const { Atlas } = await modelOf(app)
  t.strictSame(
    Object.values(Atlas.ThingsItem)
      .slice(2)
      .map(({ $Type = 'Edm.String' }) => $Type)
      .join(' '),
    'Edm.Int64 Atlas.Part Atlas.Part Atlas.Part2 Atlas.Tree Atlas.Base Atlas.ThingsItemBag Edm.Untyped Atlas.ThingsItemMay Edm.String',
  )
  t.strictSame(Atlas.Base, {
    $Kind: 'ComplexType',
    is: { $Nullable: true },
    n: { $Type: 'Edm.Int64' },
    more: { $Type: 'Edm.Date', $Nullable: true },
  })
  t.match([Atlas[Atlas.Tree.kids.$Type.split('.')[1]], Atlas.ThingsItemBag], [{ fee: {} }, { $OpenType: true }])
  const reply = await app.inject('/odata/Things(1)?$format=application/json;IEEE754Compatible=true;metadata=none')
  t.strictSame(reply.json(), { ...row, Id: '1', shape: { is: 'Base', n: '1' } })
})

t.test('a discriminator needs a name that OData allows', (t) => {
  const type = Variants([Type.Object({ Id: Type.Integer() }, { title: 'One' })], { discriminator: '@type' })
  return t.rejects(serving(type), /GET \/odata\/Things: the discriminator "@type"/)
})

const JSON_TYPES = {
  Boolean: 'boolean',
  Int32: 'number',
  Int64: 'string',
  Decimal: 'string',
  String: 'string',
  Binary: 'string',
}

/** Holds a value to its property in the model, as a generated client would. */
function check(model, { $Type = 'Edm.String', $Collection, $Nullable }, value) {
  const [namespace, name] = $Type.split('.')
  if ($Collection) return (value ?? []).forEach((item) => check(model, { $Type, $Nullable }, item))
  if (value === null || value === undefined) return assert.ok($Nullable, `a ${$Type} is missing`)
  if (namespace === 'Edm') return assert.equal(typeof value, JSON_TYPES[name] ?? typeof value, $Type)
  const type = model[name]
  if (type.$Kind === 'EnumType') return assert.ok(Object.hasOwn(type, value))
  const declared = Object.keys(type).filter((key) => !/^[$@]/.test(key))
  if (!type.$OpenType) for (const key of Object.keys(value)) assert.ok(declared.includes(key), `${key} is not declared`)
  for (const key of declared) check(model, type[key], Object.hasOwn(value, key) ? value[key] : undefined)
}

t.test('the rows of any contract are what its $metadata says', async (t) => {
  const property = fc.asyncProperty(samples, async ({ schema, value }) => {
    // The parser cannot hold the first of these names, and the second is no discriminator that OData allows.
    fc.pre(!/__proto__|odata\.type/.test(JSON.stringify(schema)))
    const app = await serving(Type.Object({ Id: Type.Integer(), it: schema }), { Id: 1, it: value })
    const reply = await app.inject('/odata/Things?$format=application/json;IEEE754Compatible=true')
    assert.equal(reply.statusCode, 200, reply.body)
    const { Atlas } = await modelOf(app)
    check(Atlas, Atlas.Container.Things, reply.json().value)
  })
  await t.resolves(fc.assert(property, { seed: SEED, numRuns: runs(150), includeErrorInReport: true }))
})
