// The steps that the walks over a value share. Each adds its place to a fault on the way out.
import { ANYTHING } from '../../contract/contract.js'
import type { Contract, ObjectContract, TupleContract, VariantsContract } from '../../contract/contract.js'
import { extraFor } from '../../contract/traits.js'
import { mismatch, withPathStep } from '../fault.js'
import { isObject, put, take, type Members } from '../objects.js'
import { oneOf } from '../scalars/parse.js'

/** Makes one value from another. */
export type Step = (value: unknown) => unknown

/** The step that does nothing. */
export const unchanged: Step = (value) => value

/** Runs a step on a member or an item, and adds its place to the path of a fault. */
export function stepInto<T>(place: string | number, step: (value: unknown) => T, value: unknown): T {
  try {
    return step(value)
  } catch (error) {
    throw withPathStep(error, place)
  }
}

/** The value, which must be an array. */
export function asList(value: unknown): unknown[] {
  if (!Array.isArray(value)) throw mismatch('a list', value)
  return value
}

/** The value, which must be an object. */
export function asObject(value: unknown): Members {
  if (!isObject(value)) throw mismatch('an object', value)
  return value
}

/** Maps each item by the step for its index. */
export function mapItems<T>(items: unknown[], stepAt: (index: number) => (value: unknown) => T): T[] {
  const result: T[] = []
  for (let index = 0; index < items.length; index++) result.push(stepInto(index, stepAt(index), items[index]))
  return result
}

/** Maps every item by one step. */
export function mapList<T>(items: unknown[], step: (value: unknown) => T): T[] {
  const result: T[] = []
  try {
    while (result.length < items.length) result.push(step(items[result.length]))
  } catch (error) {
    throw withPathStep(error, result.length)
  }
  return result
}

/** Maps each own member that has a step into `target`; a result of `undefined` leaves the member out. */
export function mapMembers(source: Members, stepAt: (key: string) => Step | undefined, target: Members = {}): Members {
  for (const key of Object.keys(source)) {
    const step = stepAt(key)
    const value = step && source[key] !== undefined ? stepInto(key, step, source[key]) : undefined
    if (value !== undefined) put(target, key, value)
  }
  return target
}

/** Makes the function that gives the step for each of a tuple's items. It has none for those that are not declared. */
export function tupleSteps<T>(
  contract: TupleContract,
  stepOf: (item: Contract) => T,
): (index: number) => T | undefined {
  const [steps, rest] = [contract.items.map((item) => stepOf(item)), contract.rest && stepOf(contract.rest)]
  return (index) => steps[index] ?? rest
}

/** The items of a list that a tuple declares. */
export function declaredItems({ items, rest }: TupleContract, value: unknown): unknown[] {
  return rest ? asList(value) : asList(value).slice(0, items.length)
}

/** Which variant a tag names, or -1. No tag means the first, unless their base is abstract. */
export function findVariant({ variants, abstract }: VariantsContract, tag: unknown): number {
  return (tag === undefined || tag === null) && !abstract ? 0 : variants.findIndex((variant) => variant.tag === tag)
}

/** The same, but it throws for a tag that names none. */
export function variantIndex(contract: VariantsContract, tag: unknown): number {
  const index = findVariant(contract, tag)
  if (index >= 0) return index
  throw withPathStep(mismatch(oneOf(contract.variants.map((variant) => variant.tag)), tag), contract.discriminator)
}

/** Passes an object to its variant's step, and puts the tag in front of the result. */
export function variantsStep(contract: VariantsContract, stepOf: (contract: Contract) => Step): Step {
  const { discriminator, variants } = contract
  const steps = variants.map((variant) => stepOf(variant.contract))
  return (value) => {
    const index = variantIndex(contract, take(asObject(value), discriminator))
    const result = { [discriminator]: undefined, ...((steps[index] as Step)(value) as Members) }
    put(result, discriminator, variants[index]?.tag)
    return result
  }
}

/** A member or an item of a plain value, as its container's contract has it. */
export interface Inner {
  contract: Contract
  /** The contract names it, as opposed to allowing or ignoring it. */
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

/** Finds the contract of each member or item of a plain value. */
export function innerOf(contract: Contract): (key: string, holder: Members) => Inner {
  switch (contract.kind) {
    case 'list':
      return () => ({ contract: contract.item, named: true })
    case 'tuple':
      return (index) => ({ contract: contract.items[Number(index)] ?? contract.rest ?? ANYTHING, named: true })
    case 'record':
      return (key) => (contract.pattern?.test(key) === false ? UNNAMED : { contract: contract.value, named: false })
    case 'object':
      return objectInner(contract)
    case 'variants': {
      const { variants, discriminator } = contract
      const inners = variants.map((variant) => objectInner(variant.contract, discriminator))
      return (key, holder) => inners[findVariant(contract, take(holder, discriminator))]?.(key) ?? UNNAMED
    }
    default:
      return () => UNNAMED
  }
}
