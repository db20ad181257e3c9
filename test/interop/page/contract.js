import { Type } from '@sinclair/typebox'
import { Bytes, DateTime, Decimal, Int64, Nullable, defineService } from 'fastify-formats/schemas'

const Bin = Type.Object({ shelf: Type.Integer() }, { title: 'Bin' })
const Item = Type.Object(
  {
    id: Int64(),
    name: Type.String(),
    price: Decimal(),
    added: DateTime(),
    picture: Bytes(),
    note: Nullable(Type.Integer()),
    // Under wcf(), the name of this one's entries ends in a digest.
    bins: Type.Record(Type.String(), Bin),
  },
  { title: 'Item' },
)
const ById = Type.Object({ id: Type.Integer() }, { title: 'ById' })

export const Stock = defineService({
  name: 'Stock',
  namespace: 'urn:stock',
  operations: {
    Echo: { method: 'POST', url: '/echo', input: Type.Object({ item: Item }), body: 'item', output: Item },
    Find: {
      ...{ method: 'GET', url: '/find/:id', input: ById, output: Type.String() },
      faults: { Gone: { status: 410, detail: ById } },
    },
    List: {
      ...{ method: 'GET', url: '/list', queryable: { maxTop: 2 } },
      output: Type.Array(Type.Object({ n: Type.Integer() }, { title: 'Row' })),
    },
  },
})
