// The benchmark's main documents: an order whose rows have the types that real services have, or only plain ones.
import { Type } from '@sinclair/typebox'
import { wcf } from 'fastify-formats'
import { DateTime, Decimal, Enumeration, Int64, Nullable, defineService } from 'fastify-formats/schemas'

export const ROWS = [2, 80, 5000]
export const DOTNET = wcf({ namespace: 'Shop' })

const STATES = { Open: 0, Packed: 1, Sent: 2 }
const orderOf = (members) =>
  Type.Object(
    { Customer: Type.String(), Lines: Type.Array(Type.Object(members, { title: 'Line' })) },
    { title: 'Order' },
  )
const common = { Sku: Type.String(), Count: Type.Integer() }

export const schemas = {
  plain: orderOf({
    Id: Type.Integer(),
    ...common,
    Name: Type.String(),
    Price: Type.Number(),
    Gift: Type.Boolean(),
    Note: Type.String(),
  }),
  rich: orderOf({
    Id: Int64(),
    ...common,
    Price: Decimal(),
    Placed: DateTime(),
    Note: Nullable(Type.String()),
    State: Enumeration(STATES),
  }),
  // The same data as plain Fastify would declare it. It rounds the ids, and gives the handler strings for dates.
  nearest: orderOf({
    Id: Type.Integer(),
    ...common,
    Price: Type.Number(),
    Placed: Type.String({ format: 'date-time' }),
    Note: Type.Unsafe({ type: ['string', 'null'] }),
    State: Type.String({ enum: Object.keys(STATES) }),
  }),
}

const rows = {
  plain: (n) => ({
    Id: 700_000 + n,
    Sku: `SKU-${10000 + n}`,
    Count: 1 + (n % 12),
    Name: `Steel bracket no. ${n}`,
    Price: (1099 + n * 37) / 100,
    Gift: n % 3 === 0,
    Note: n % 10 === 0 ? 'Nuts & bolts' : 'In stock',
  }),
  rich: (n) => ({
    Id: 9_007_199_254_740_993n + BigInt(n * 7919),
    Sku: `SKU-${10000 + n}`,
    Count: 1 + (n % 12),
    Price: ((1099 + n * 37) / 100).toFixed(2),
    Placed: new Date(1_700_000_000_000 + n * 98_765_431),
    Note: n % 3 === 0 ? null : n % 10 === 0 ? 'Nuts & bolts' : 'In stock',
    State: Object.keys(STATES)[n % 3],
  }),
}

/** The same row with sentences, and with letters beyond ASCII. */
const withLongTexts = (row, n) => ({
  ...row,
  Sku: `${row.Sku}/warehouse-north/shelf-${n % 40}`,
  Note: row.Note && `${row.Note}. Leave the parcel with the porter at gate ${n}${n % 4 ? '' : ', Mühlenstraße'}.`,
})

export const valueOf = (kind, length, texts = 'short') => ({
  Customer: 'Harbour Supplies',
  Lines: Array.from({ length }, (_, n) => (texts === 'long' ? withLongTexts(rows[kind](n), n) : rows[kind](n))),
})

const Echo = {
  method: 'POST',
  url: '/orders',
  input: Type.Object({ order: schemas.rich }),
  body: 'order',
  output: schemas.rich,
}
export const Shop = defineService({ name: 'Shop', namespace: 'urn:shop', operations: { Echo } })
