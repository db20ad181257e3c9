// Takes back what a validator's coercion did to a value that fitted its union as it came, and nothing else.
// Ajv coerces a value for each option that it tries, so under `string | number` the number 5 comes out as "5".
import { ANYTHING, type Contract } from '../contract/contract.js'
import { containsTest, nonNull, isOwnItem } from '../contract/traits.js'
import { parsedOptionFilter } from '../values/unions/narrow-parsed.js'
import { checker } from '../values/walk/check.js'
import { compiler, withOutcomeCache } from '../values/generate/compile.js'
import { put, take, type Members } from '../values/objects.js'
import { innerOf, stepInto, type Step } from '../values/walk/steps.js'

function isMixed(contract: Contract): boolean {
  if (contract.kind === 'enum') return new Set(contract.values.map((value) => typeof value)).size > 1
  return contract.kind === 'union' || isOwnItem(contract)
}

const hasEndlessList = containsTest(isOwnItem)

/** Whether coercion can change a value that fits the contract. */
export const needsPreserving = containsTest(isMixed)

const isContainer = (value: unknown): value is Members => typeof value === 'object' && value !== null
const areAlike = (a: unknown, b: unknown): boolean =>
  isContainer(a) && isContainer(b) && Array.isArray(a) === Array.isArray(b)

/** A container with what `make` gives for each member, unless that is `undefined`. */
function mapped(value: Members, make: (member: unknown, key: string) => unknown): unknown {
  if (Array.isArray(value)) return value.map((item, index) => make(item, `${index}`))
  const result: Members = {}
  for (const key of Object.keys(value)) {
    const member = make(value[key], key)
    if (member !== undefined) put(result, key, member)
  }
  return result
}

/** A deep copy of a plain value. A file in it is shared. */
export function copyOf(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(copyOf)
  return isContainer(value) && !ArrayBuffer.isView(value) ? mapped(value, copyOf) : value
}

/** Whether all that was in a value still is. */
function isIntact(after: unknown, before: unknown): boolean {
  if (!areAlike(after, before)) return before === undefined || after === before
  if (Array.isArray(before)) return before.every((item, index) => isIntact((after as unknown[])[index], item))
  for (const key in before as Members) if (!isIntact((after as Members)[key], (before as Members)[key])) return false
  return true
}

/** Makes the step that copies the unions of a value, with the members that lead to them, before it is validated. */
export const snapshotter: (contract: Contract) => Step = compiler((given: Contract): Step => {
  const contract = nonNull(given)
  if (!needsPreserving(contract)) return () => undefined
  if (isMixed(contract)) {
    // Ajv would wrap a scalar that fits no option in one list after another, until its stack ran out.
    const refuse = hasEndlessList(contract) ? checker(given) : undefined
    return (value) => {
      const violation = refuse?.(value)
      if (violation) throw violation()
      return copyOf(value)
    }
  }
  const innerAt = innerOf(contract)
  return (found) => {
    // Ajv makes a list of one of a scalar.
    const value = contract.kind === 'list' && typeof found !== 'object' ? [found] : found
    if (!isContainer(value)) return undefined
    return mapped(value, (member, key) =>
      contract.kind === 'variants' && key === contract.discriminator
        ? member
        : stepInto(key, snapshotter(innerAt(key, value).contract), member),
    )
  }
})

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

/** `after` is `undefined` for a member that was removed. `fits` says that `before` is within a union that it fits. */
type Preserve = (after: unknown, before: unknown, fits: boolean) => unknown

const preserverOf: (contract: Contract) => Preserve = compiler((given: Contract): Preserve => {
  const contract = nonNull(given)
  const { branches } = contract
  if (branches)
    return (after, before, fits) =>
      preserverOf(branches.select(after ?? before, 'plain', 'request'))(after, before, fits)
  if (contract.kind === 'union') {
    const narrow = parsedOptionFilter(contract)
    const checks = contract.options.map((option) => checker(option, 'certain'))
    return (after, before, fits) => {
      if (isIntact(after, before) || (!fits && checker(given, 'certain')(before))) return after
      // The first, as the validator would take it if it did not coerce.
      const indexes = narrow(before)
        .candidates.map(({ index }) => index)
        .sort((a, b) => a - b)
      const first = indexes.find((index) => indexes.length === 1 || !checks[index]?.(before))
      return preserverOf(contract.options[first ?? -1] ?? ANYTHING)(after, before, true)
    }
  }

  const innerAt = innerOf(contract)
  return (after, before, known) => {
    const fits = known || (isMixed(contract) && !checker(given, 'certain')(before))
    if (!isContainer(before))
      return fits && (after === undefined || isCoerced(before, unwrapped(after))) ? before : after
    const isLost = after === undefined || (!isContainer(after) && isCoerced(unwrapped(before), after))
    const result = fits && isLost ? (Array.isArray(before) ? [] : {}) : after
    if (!areAlike(result, before)) return result
    for (const key of Object.keys(before)) {
      const { contract: type, named, hasDefault } = innerAt(key, before)
      const [member, found] = [before[key], take(result as Members, key)]
      // Only another option can have removed a member that this one names. `useDefaults: 'empty'` replaces on purpose.
      if (member === undefined || (found === undefined ? !(fits && named) : hasDefault && (member ?? '') === ''))
        continue
      const kept = preserverOf(type)(found, member, fits)
      if (kept !== found) put(result as Members, key, kept)
    }
    return result
  }
})

/** The validated value, with its coerced scalars as the snapshot has them. Defaults stay in, and removed members out. */
export function preserve(contract: Contract, after: unknown, snapshot: unknown): unknown {
  return isIntact(after, snapshot) ? after : withOutcomeCache(() => preserverOf(contract)(after, snapshot, false))
}
