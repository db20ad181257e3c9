import { lazy } from '../../../schemas/values/objects.js'
import { looseFinisher } from '../bind.js'
import { bsonFastPath } from './fast-path.js'

import { Binary, BSONValue, DBRef, Decimal128, ObjectId, UUID, deserialize } from 'bson'
import type { Contract } from '../../../schemas/contract/contract.js'
import { isValidDate } from '../../../schemas/values/scalars/dates.js'
import { Fault, withPathStep } from '../../../schemas/values/fault.js'
import { tooDeep, type Limits } from '../../../schemas/values/limits.js'
import { isObject, put, type Members } from '../../../schemas/values/objects.js'
import { allowsNull, containsTest, nonNull, isTextual } from '../../../schemas/contract/traits.js'
import { mapList } from '../../../schemas/values/walk/steps.js'
import { Identifier } from '../../../schemas/values/scalars/from-parser.js'
import type { Reader } from '../format.js'
import { decimalText } from './decimal.js'

/** A root that is no document is this member of one. */
export const VALUE = 'Value'

function fromBinary(binary: Binary, keepsBytes: boolean): unknown {
  const bytes = binary.value()
  if (binary.sub_type !== Binary.SUBTYPE_UUID || bytes.length !== 16) return bytes
  const text = new UUID(bytes).toHexString()
  return keepsBytes ? new Identifier(text, bytes) : text
}

/**
 * BSON's own types as what a contract can take, in place. Digits that a number cannot hold become text, and are not
 * rounded. With `keepsBytes`, a UUID or an ObjectId can yet become its bytes.
 */
function ordinary(value: unknown, limits: Limits, keepsBytes: boolean, depth: number): unknown {
  if (typeof value === 'bigint') return Number.isSafeInteger(Number(value)) ? Number(value) : `${value}`
  if (typeof value !== 'object' || value === null) return value ?? null
  if (value instanceof Date && !isValidDate(value)) throw new Fault('value', 'is a date that is out of range')
  if (value instanceof Date) return value
  if (value instanceof BSONValue) {
    if (value instanceof Decimal128) return decimalText(value.bytes)
    if (value instanceof Binary) return fromBinary(value, keepsBytes)
    if (value instanceof ObjectId) return keepsBytes ? new Identifier(value.toString(), value.id) : value.toString()
    if (value instanceof DBRef) return ordinary(value.toJSON(), limits, keepsBytes, depth)
    throw new Fault('value', `is a ${value._bsontype}, which no contract takes`)
  }
  if (depth > limits.depth) throw tooDeep(limits)
  if (Array.isArray(value)) return mapList(value, (item) => ordinary(item, limits, keepsBytes, depth + 1))
  for (const key in value) {
    const member = (value as Members)[key]
    if (typeof member === 'string' || typeof member === 'number') continue
    try {
      const plain = ordinary(member, limits, keepsBytes, depth + 1)
      if (plain !== member) put(value as Members, key, plain)
    } catch (error) {
      throw withPathStep(error, key)
    }
  }
  return value
}

const hasBytes = containsTest(({ kind }) => kind === 'bytes')

/** BSON's root is always a document. This finds the value that it stands for. */
function unwrapper(contract: Contract): (document: Members) => unknown {
  const inner = nonNull(contract)
  const options = inner.kind === 'union' ? inner.options.map(nonNull) : [inner]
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

/** Makes the reader that takes every BSON document, and reports the errors. */
export function generalBsonReader(contract: Contract): Reader {
  const unwrap = unwrapper(contract)
  const finish = looseFinisher(contract)
  return (body, context) => {
    const parsed = deserialize(body, { useBigInt64: true, bsonRegExp: true })
    const document = ordinary(parsed, context.limits, hasBytes(contract), 1)
    return finish(isObject(document) ? unwrap(document) : document, context)
  }
}

/** Makes the reader of BSON documents. */
export function bsonReader(contract: Contract): Reader {
  const read = generalBsonReader(contract)
  const fastPath = lazy(() => bsonFastPath(contract))
  return (body, context) => fastPath()?.(body, context.limits) ?? read(body, context)
}
