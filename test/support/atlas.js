// An OData service with the types that real ones have.
import { Type } from '@sinclair/typebox'
import Fastify from 'fastify'
import odata from 'fastify-formats/odata'
import { Bytes, DateTime, Decimal, Enumeration, Int64, Nullable } from 'fastify-formats/schemas'

const Land = Type.Object({ Code: Type.String({ maxLength: 2 }), Name: Type.String() }, { title: 'Land' })
const Sight = Type.Object({ Title: Type.String(), Fee: Decimal() }, { title: 'Sight' })
export const Town = Type.Object(
  {
    id: Type.Integer({ format: 'int32', wireName: 'Id' }),
    Name: Type.String({ description: 'As <its> people "say" it' }),
    People: Int64(),
    Tax: Nullable(Decimal()),
    Size: Enumeration({ Small: 1, Large: 2, Huge: 3 }, { title: 'Size' }),
    Seen: DateTime(),
    Land,
    Tags: Type.Array(Type.String()),
    Sights: Type.Array(Sight),
    Seal: Type.Optional(Bytes()),
  },
  { title: 'Town' },
)
export const Road = Type.Object(
  { From: Type.String(), 'Road No': Type.Integer(), Key: Type.String({ format: 'uuid' }) },
  { title: 'Road' },
)

const [NO, FR, JP] = Object.entries({ NO: 'Norway', FR: 'France', JP: 'Japan' }).map(([Code, Name]) => ({ Code, Name }))
const sights = (...fees) => fees.map((Fee, at) => ({ Title: 'ABC'[at], Fee }))
export const towns = [
  ['Oslo', 709037n, '22.0', 'Large', NO, ['fjord'], sights('0', '12.50', '7')],
  ['Lyon', 522250n, null, 'Large', FR, ['food', 'river'], sights('3')],
  ['Kyoto', 9007199254740993n, '-1.50', 'Huge', JP, [], []],
  ["Côte d'Or (50%)", 12n, '5', 'Small', FR, ['wine'], []],
  ['Bodø', 53000n, '22.0', 'Small', NO, ['fjord'], []],
].map(([Name, People, Tax, Size, Land, Tags, Sights], at) => ({
  ...{ id: at + 1, Name, People, Tax, Size, Seen: new Date(Date.UTC(2030, at, 1)), Land, Tags, Sights },
  ...(at === 0 && { Seal: Uint8Array.of(255, 0), secret: 'hidden' }),
}))
export const GUID = '0f8fad5b-d9cb-469f-a165-70867728950e'
export const roads = [
  { From: "a/b'(c),=%", 'Road No': 1, Key: GUID },
  { From: 'Oslo', 'Road No': 6, Key: GUID.replace('0f', 'ff') },
]

/** The service at `/odata`. `Towns` overrides that set's options, and `before` runs ahead of the registration. */
export async function atlasApp({ Towns, before, server, ...options } = {}) {
  const app = Fastify(server)
  await before?.(app)
  await app.register(odata, {
    prefix: '/odata',
    namespace: 'Atlas',
    sets: {
      Towns: { type: Town, key: 'Id', maxTop: 2, search: ['Name', 'Land/Name', 'Tags'], rows: () => towns, ...Towns },
      Roads: { type: Road, key: ['From', 'Road No'], rows: async () => roads },
      RoadsByKey: { type: Road, key: 'Key', rows: () => new Set(roads) },
      Starts: { type: Road, key: 'From', rows: () => roads },
    },
    ...options,
  })
  await app.ready()
  return app
}
