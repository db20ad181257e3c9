import { Binary, BSONValue, DBRef, Decimal128, ObjectId, UUID, deserialize } from 'bson'
import type { Contract } from '../../../schemas/contract/contract.js'
import { isValidDate } from '../../../schemas/values/dates.js'
import { Fault } from '../../../schemas/values/fault.js'
import { tooDeep, type Limits } from '../../../schemas/values/limits.js'
import { isObject, type Members } from '../../../schemas/values/objects.js'
import { allowsNull, bare, isTextual } from '../../../schemas/contract/traits.js'
import { mapItems, mapMembers } from '../../../schemas/values/walk.js'
import type { Reader } from '../format.js'

/** A root that is no document is this member of one. */
export const VALUE = 'Value'

function fromBinary(binary: Binary): unknown {
  const isUuid = binary.sub_type === Binary.SUBTYPE_UUID && binary.length() === 16
  return isUuid ? new UUID(binary.value()).toHexString() : binary.value()
}

/** BSON's own types as what a contract can take. Digits that a number cannot hold become text, and are not rounded. */
function ordinary(value: unknown, limits: Limits, depth: number): unknown {
  if (typeof value === 'bigint') return Number.isSafeInteger(Number(value)) ? Number(value) : String(value)
  if (typeof value !== 'object' || value === null) return value ?? null
  if (value instanceof Date && !isValidDate(value)) throw new Fault('value', 'is a date that is out of range')
  if (value instanceof Date) return value
  if (value instanceof Binary) return fromBinary(value)
  if (value instanceof Decimal128 || value instanceof ObjectId) return value.toString()
  if (value instanceof DBRef) return ordinary(value.toJSON(), limits, depth)
  if (value instanceof BSONValue) throw new Fault('value', `is a ${value._bsontype}, which no contract takes`)
  if (depth > limits.depth) throw tooDeep(limits)
  const inner = (member: unknown): unknown => ordinary(member, limits, depth + 1)
  return Array.isArray(value) ? mapItems(value, () => inner) : mapMembers(value as Members, () => inner)
}

/** BSON's root is always a document. This finds the value that it stands for. */
function unwrapper(contract: Contract): (document: Members) => unknown {
  const inner = bare(contract)
  const options = inner.kind === 'union' ? inner.options.map(bare) : [inner]
  const mayBeList = options.some(({ kind }) => kind === 'list' || kind === 'tuple')
  const mayBeScalar = options.some(isTextual)
  const isValueAKey = options.some(
    (option) =>
      (option.kind === 'record' && allowsNull(option.value)) ||
      option.kind === 'unknown' ||
      (option.kind === 'object' &&
        option.members.some((member) => member.wireName === VALUE && allowsNull(member.contract))),
  )
  return (document) => {
    const keys = Object.keys(document)
    if (mayBeList && keys.every((key, index) => key === String(index))) return Object.values(document)
    const isNull = document[VALUE] === null && allowsNull(contract) && !isValueAKey
    return keys.length === 1 && keys[0] === VALUE && (mayBeScalar || isNull) ? document[VALUE] : document
  }
}

export function bsonReader(contract: Contract): Reader {
  const unwrap = unwrapper(contract)
  return (body, { limits }) => {
    const document = ordinary(deserialize(body, { useBigInt64: true, bsonRegExp: true }), limits, 1)
    return isObject(document) ? unwrap(document) : document
  }
}
