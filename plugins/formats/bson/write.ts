// From the plain value to BSON's own types. Documents are Maps, which keep any key and the order of all.
import { Decimal128, Double, calculateObjectSize, serialize, setInternalBufferSize } from 'bson'
import { unionStep } from '../../../schemas/values/union.js'
import { compiler } from '../../../schemas/values/compile.js'
import type { Contract, ObjectContract } from '../../../schemas/contract/contract.js'
import { Fault, mismatch } from '../../../schemas/values/fault.js'
import { isObject, take, type Members } from '../../../schemas/values/objects.js'
import { extraFor } from '../../../schemas/contract/traits.js'
import { mapItems, stepInto, variantIndex, type Step } from '../../../schemas/values/walk.js'
import { VALUE } from './read.js'

function whole(text: string): string {
  if (/\p{Cs}/u.test(text)) throw new Fault('value', 'holds half of a surrogate pair, which UTF-8 cannot carry')
  return text
}

function documentOf(value: Members, keys: string[], stepAt: (key: string) => Step): Map<string, unknown> {
  const entry = (key: string) => (member: unknown) => {
    if (key.includes('\0')) throw new Fault('value', 'has a NUL in its name, which BSON cannot carry')
    return [whole(key), stepAt(key)(member)] as const
  }
  return new Map(keys.map((key) => stepInto(key, entry(key), value[key])))
}

function anything(value: unknown): unknown {
  if (typeof value === 'string') return whole(value)
  if (Array.isArray(value)) return mapItems(value, () => anything)
  return isObject(value) && !(value instanceof Date) ? documentOf(value, Object.keys(value), () => anything) : value
}

function decimal(value: unknown): Decimal128 {
  try {
    return Decimal128.fromString(value as string)
  } catch {
    throw mismatch("a number of at most 34 digits, which BSON's decimal holds", value)
  }
}

const SCALARS: Partial<Record<Contract['kind'], Step>> = {
  integer: (value) =>
    ((value as number) | 0) === value || !Number.isSafeInteger(value) ? value : BigInt(value as number),
  number: (value) => new Double(value as number),
  date: (value) => new Date(value as string),
  int64: (value) => BigInt(value as string),
  decimal,
  bytes: (value) => Buffer.from(value as string, 'base64'),
}

function nativeOf(root: Contract): Step {
  function object(contract: ObjectContract, discriminator?: string): Step {
    const steps = new Map(contract.members.map((member) => [member.wireName, stepOf(member.contract)]))
    const extras = new Map(contract.extras.map((extra) => [extra.contract, stepOf(extra.contract)]))
    const order = [...(discriminator === undefined ? [] : [discriminator]), ...steps.keys()]
    const stepAt = (key: string): Step =>
      steps.get(key) ??
      (key === discriminator ? undefined : extras.get(extraFor(contract, key) as Contract)) ??
      anything
    return (given) => {
      const value = given as Members
      const keys = order.filter((key) => take(value, key) !== undefined)
      return documentOf(value, extras.size > 0 ? [...new Set([...keys, ...Object.keys(value)])] : keys, stepAt)
    }
  }

  const stepOf: (contract: Contract) => Step = compiler((contract: Contract): Step => {
    switch (contract.kind) {
      case 'nullable': {
        const step = stepOf(contract.of)
        return (value) => (value === null ? null : step(value))
      }
      case 'list':
      case 'tuple': {
        const steps = (contract.kind === 'list' ? [contract.item] : contract.items).map(stepOf)
        return (value) => mapItems(value as unknown[], (index) => steps[contract.kind === 'list' ? 0 : index] as Step)
      }
      case 'record': {
        const step = stepOf(contract.value)
        return (value) => documentOf(value as Members, Object.keys(value as Members), () => step)
      }
      case 'object':
        return object(contract)
      case 'union':
        return unionStep(contract, stepOf)
      case 'variants': {
        const steps = contract.variants.map((variant) => object(variant.contract, contract.discriminator))
        return (value) => (steps[variantIndex(contract, take(value as Members, contract.discriminator))] as Step)(value)
      }
      default:
        return SCALARS[contract.kind] ?? anything
    }
  })
  return stepOf(root)
}

export function bsonWriter(contract: Contract): (value: unknown) => Uint8Array {
  const toNative = nativeOf(contract)
  return (value) => {
    const native = toNative(value)
    const entries = Array.isArray(native)
      ? native.map((item: unknown, index) => [String(index), item] as const)
      : undefined
    const document = native instanceof Map ? native : new Map(entries ?? [[VALUE, native]])
    // The library writes through one buffer, and cuts a larger document short unless it is told the size.
    setInternalBufferSize(calculateObjectSize(document))
    return serialize(document)
  }
}
