// Takes back what a validator's coercion did to a value that fitted its union as it came, and nothing else.
// Ajv coerces a value for each option that it tries, so under `string | number` the number 5 comes out as "5".
import type { Contract, ObjectContract } from '../contract/contract.js'
import { ANYTHING } from '../contract/contract.js'
import { anywhere, bare, extraFor, isEndless } from '../contract/traits.js'
import { checker } from '../values/check.js'
import { compiler, remembering } from '../values/compile.js'
import { isObject, put, take, type Members } from '../values/objects.js'
import { stepInto } from '../values/walk.js'

/** A value as it was before validation. */
export interface Snapshot {
  value: unknown
  /** It is within a union that it fits. Otherwise it only leads to such values. */
  fits: boolean
  /** The option that it fits names it, so only another option can have removed it. */
  named: boolean
  members?: Map<string, Snapshot>
}

type Take = (value: unknown) => Snapshot | undefined

function isMixed(contract: Contract): boolean {
  if (contract.kind === 'enum') return new Set(contract.values.map((value) => typeof value)).size > 1
  return contract.kind === 'union' || isEndless(contract)
}

const hasEndlessList = anywhere(isEndless)

/** Whether coercion can change a value that fits the contract. */
export const needsPreserving = anywhere(isMixed)

interface Inner {
  contract: Contract
  named: boolean
  hasDefault?: boolean
}

const UNNAMED: Inner = { contract: ANYTHING, named: false }

function objectInner(contract: ObjectContract, discriminator?: string): (key: string) => Inner {
  const members = new Map<string | undefined, Inner>([[discriminator, { ...UNNAMED, named: true }]])
  for (const member of contract.members) {
    members.set(member.wireName, { contract: member.contract, named: true, hasDefault: member.default !== undefined })
  }
  return (key) => members.get(key) ?? { contract: extraFor(contract, key) ?? ANYTHING, named: false }
}

/** The contract of each member or item of a value. */
function innerOf(contract: Contract): (key: string, holder: Members) => Inner {
  switch (contract.kind) {
    case 'list':
      return () => ({ contract: contract.item, named: true })
    case 'tuple':
      return (index) => ({ contract: contract.items[Number(index)] ?? ANYTHING, named: true })
    case 'record':
      return (key) => (contract.pattern?.test(key) === false ? UNNAMED : { contract: contract.value, named: false })
    case 'object':
      return objectInner(contract)
    case 'variants': {
      const { variants, discriminator } = contract
      const byTag = new Map(variants.map((variant) => [variant.tag, objectInner(variant.contract, discriminator)]))
      return (key, holder) => byTag.get(take(holder, discriminator) as string)?.(key) ?? UNNAMED
    }
    default:
      return () => UNNAMED
  }
}

function containerTaker(contract: Contract, takerOf: (contract: Contract) => Take, fits: boolean): Take {
  const innerAt = innerOf(contract)
  return (given) => {
    // Ajv makes a list of one of a scalar.
    const value = !fits && contract.kind === 'list' && typeof given !== 'object' ? [given] : given
    if (typeof value !== 'object' || value === null) return fits ? { value, fits, named: true } : undefined
    const members = new Map<string, Snapshot>()
    for (const key of Object.keys(value)) {
      const member = (value as Members)[key]
      const { contract: type, named, hasDefault } = innerAt(key, value as Members)
      // Ajv's `useDefaults: 'empty'` replaces these on purpose.
      const snapshot = hasDefault && (member ?? '') === '' ? undefined : stepInto(key, takerOf(type), member)
      if (snapshot) members.set(key, Object.assign(snapshot, { named }))
    }
    return fits || members.size > 0 ? { value, fits, named: true, members } : undefined
  }
}

/** Makes the function that notes what must be preserved of a value. It gives `undefined` if that is nothing. */
export function snapshotter(root: Contract): Take {
  const fitting: (contract: Contract) => Take = compiler((given: Contract): Take => {
    const contract = bare(given)
    if (contract.kind !== 'union') return containerTaker(contract, fitting, true)
    const checks = contract.options.map((option) => checker(option, 'certain'))
    // The first, as the validator would take it if it did not coerce.
    return (value) => fitting(contract.options[checks.findIndex((check) => !check(value))] ?? ANYTHING)(value)
  })
  const leading: (contract: Contract) => Take = compiler((given: Contract): Take => {
    const contract = bare(given)
    if (!needsPreserving(contract)) return () => undefined
    if (!isMixed(contract)) return containerTaker(contract, leading, false)
    const check = checker(given, 'certain')
    // Ajv would wrap a scalar that fits no option in one list after another, until its stack ran out.
    const refuse = hasEndlessList(contract) ? checker(given) : undefined
    return (value) => {
      const violation = refuse?.(value)
      if (violation) throw violation()
      return check(value) ? undefined : fitting(contract)(value)
    }
  })
  return (value) => remembering(() => leading(root)(value))
}

/** What Ajv's rules can make of a scalar in one step. */
function coercions(value: unknown): unknown[] {
  if (value === null) return ['', 0, false]
  const others = [
    value === '' || value === 0 || value === false ? null : value,
    value === 'true' || value === 1 ? true : value === 'false' || value === 0 ? false : value,
  ]
  return [...others, `${value as string}`, value === '' || Number.isNaN(Number(value)) ? value : Number(value)]
}

function unwrapped(value: unknown): unknown {
  while (Array.isArray(value) && value.length === 1) value = value[0]
  return value
}

function isCoerced(before: unknown, after: unknown): boolean {
  if (typeof before === 'object' && before !== null) return false
  const reached = new Set([before])
  for (const value of reached) for (const next of coercions(value)) reached.add(next)
  return reached.has(after)
}

function rebuilt({ value, members }: Snapshot): unknown {
  if (!members) return value
  const result = (Array.isArray(value) ? [] : {}) as Members
  for (const [key, member] of members) if (member.named) put(result, key, rebuilt(member))
  return result
}

/** The validated value, with its coerced scalars as they were. Defaults stay in it, and removed members stay out. */
export function preserve(after: unknown, snapshot: Snapshot): unknown {
  const { value, members, fits } = snapshot
  if (!members || !(Array.isArray(value) ? Array.isArray(after) : isObject(after))) {
    if (!fits || after === value) return after
    const before = rebuilt(snapshot)
    return isCoerced(unwrapped(before), unwrapped(after)) ? before : after
  }
  for (const [key, member] of members) {
    const found = take(after as Members, key)
    const kept = found !== undefined ? preserve(found, member) : fits && member.named ? rebuilt(member) : found
    if (kept !== found) put(after as Members, key, kept)
  }
  return after
}
