// The documents that readers and writers are compared on: an order of plain types, in several shapes and sizes.
import { Type } from '@sinclair/typebox'
import { codec } from 'fastify-formats'
import { xmlFormat } from 'fastify-formats/xml'

export const SIZES = { small: 300, medium: 15_000, large: 1_000_000 }

const flat = {
  members: {
    Sku: Type.String(),
    Name: Type.String(),
    Quantity: Type.Integer(),
    Price: Type.Number(),
    Gift: Type.Boolean(),
    Note: Type.String(),
  },
  line: (n) => ({
    Sku: `SKU-${10000 + n}`,
    Name: `Steel bracket no. ${n}`,
    Quantity: 1 + (n % 12),
    Price: (1099 + n * 37) / 100,
    Gift: n % 3 === 0,
    Note: n % 10 === 0 ? 'Nuts & bolts' : 'In stock',
  }),
}

const SHAPES = {
  flat,
  nested: {
    members: {
      Product: Type.Object({ Sku: Type.String(), Maker: Type.Object({ Name: Type.String(), Zip: Type.String() }) }),
      Sizes: Type.Array(Type.Integer({ title: 'Size' })),
    },
    line: (n) => ({
      Product: { Sku: `SKU-${10000 + n}`, Maker: { Name: `Works no. ${n}`, Zip: `0${1000 + n}` } },
      Sizes: [n % 50, 42],
    }),
  },
  optional: {
    members: Type.Partial(Type.Object(flat.members)).properties,
    line: (n) => Object.fromEntries(Object.entries(flat.line(n)).filter((_, index) => (n + index * index) % 3 !== 0)),
  },
  namespaced: { ...flat, xml: { namespace: 'http://example.org/schemas/2024/order-lines', prefix: 'l' } },
  indented: { ...flat, options: { indent: 2 } },
  'non-ASCII': { ...flat, line: (n) => ({ ...flat.line(n), Name: `Équerre 金具 №${n}`, Note: 'Größe: 5 €' }) },
}

export const shapeNames = Object.keys(SHAPES)

export function orderOf(shapeName, size) {
  const { members, line, xml, options } = SHAPES[shapeName]
  const Line = Type.Object(members, { title: 'Line', ...(xml && { xml }) })
  const schema = Type.Object(
    { Id: Type.Integer(), Customer: Type.String(), Lines: Type.Array(Line) },
    { title: 'Order' },
  )
  const withLines = (length) => ({
    Id: 20417,
    Customer: 'Harbour Supplies',
    Lines: Array.from({ length }, (_, n) => line(n)),
  })
  const { encode } = codec(xmlFormat, schema, options)
  const value = withLines(Math.max(1, Math.floor(size / (Buffer.byteLength(encode(withLines(100))) / 100))))
  return { schema, value, options, prefix: xml?.prefix, xml: encode(value) }
}
