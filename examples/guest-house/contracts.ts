import { Type, type StaticDecode } from '@sinclair/typebox'
import { DateTime, Decimal, Nullable } from 'fastify-formats/schemas'

export const Booking = Type.Object({
  guest: Type.String({ minLength: 2 }),
  phone: Type.String(),
  nights: Type.Integer({ minimum: 1 }),
  breakfast: Type.Boolean(),
  // If the guest leaves all of its inputs blank, the group is absent.
  billing: Type.Optional(
    Type.Object({ street: Type.String({ minLength: 1 }), postcode: Type.String({ minLength: 1 }) }),
  ),
})

export const Stay = Type.Composite([
  Type.Object({ id: Type.Integer(), booked: DateTime(), paid: Nullable(Decimal()) }),
  Booking,
])
export type Stay = StaticDecode<typeof Stay>

export const Stays = Type.Object({ total: Type.Integer(), rows: Type.Array(Stay) })

export const Payment = Type.Object({ stay: Type.Integer(), amount: Decimal() }, { title: 'payment' })
