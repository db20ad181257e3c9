// Which contract applies to a handler's value. Every writer and every query gets its answer from here.
import type {
  Branches,
  Condition,
  Contract,
  NullableContract,
  Strictness,
  UnionContract,
} from '../../contract/contract.js'
import { possibleMembers } from '../../contract/members.js'
import { nonNull, hasConstant, isRich } from '../../contract/traits.js'
import { applyToJson, cached, isComposite, isObject, take } from '../objects.js'
import { purpose } from './purpose.js'
import { optionChooser, optionCombiner } from './for-requests.js'

/** Gives the contract that applies to a value, or `undefined` if none does. */
export type Apply = (value: unknown) => Contract | undefined

/** A reply takes the first option that fits exactly, as Fastify does. Only a value that fits none is looked at again. */
const FOR_REPLIES: Strictness[] = ['exact', 'relaxed', 'converted', 'unbounded']
const FOR_REQUESTS: Strictness[] = ['relaxed', 'converted', 'unbounded']
const FOR_FASTIFY: Strictness[] = ['fastify']

function strictnessesFor(value: unknown): Strictness[] {
  if (purpose() === 'request') return isComposite(value) ? FOR_REQUESTS : FOR_REPLIES
  // JSON has no INF or NaN, and they hide nothing.
  return purpose() === 'fastify' && (typeof value !== 'number' || Number.isFinite(value)) ? FOR_FASTIFY : FOR_REPLIES
}

function optionApplier(contract: UnionContract, conditions: Condition[]): Apply {
  const { options } = contract
  const known = new Map<Strictness, ((value: unknown) => boolean)[]>()
  const testsAt = (strictness: Strictness): ((value: unknown) => boolean)[] =>
    known.get(strictness) ?? cached(known, strictness, () => conditions.map((condition) => condition(strictness)))
  const firstFit = (strictness: Strictness, value: unknown): Contract | undefined =>
    options[testsAt(strictness).findIndex((test) => test(value))]
  const combine = optionCombiner(options)

  /** The fitting options as one, led by the option that keeps the most members. */
  function together(indexes: number[], given: unknown): Contract {
    const value = applyToJson(given)
    const lostBy = (index: number): number => {
      const option = nonNull(options[index] as Contract)
      if (!isObject(value) || option.kind !== 'object' || option.extras.length > 0) return 0
      return (
        Object.keys(value).length - possibleMembers(option).filter(({ name }) => take(value, name) !== undefined).length
      )
    }
    return combine(indexes.sort((a, b) => lostBy(a) - lostBy(b)))
  }

  return (value) => {
    // A string stays a string, though an earlier option would take it for a date or for bytes.
    const own = !isComposite(value) && isRich(contract) ? firstFit('own', value) : undefined
    if (own) return own
    const isRequest = purpose() === 'request'
    for (const strictness of strictnessesFor(value)) {
      const option = firstFit(strictness, value)
      if (!option) continue
      if (!isComposite(value) || !(isRequest || strictness === 'unbounded')) return option
      const fitting = testsAt(strictness).flatMap((test, index) => (test(value) ? [index] : []))
      // Bounds may be all that tells two options apart, so a reply that breaks them must leave no doubt.
      return fitting.length === 1 ? option : isRequest ? together(fitting, value) : undefined
    }
    return undefined
  }
}

/** Makes the function that gives the option of a union for a handler's value. */
export function unionApplier(contract: UnionContract): Apply {
  return contract.conditions ? optionApplier(contract, contract.conditions) : optionChooser(contract)
}

/** The contract under the branches of `if` that hold for a handler's value. */
export function branchOf(branches: Branches, value: unknown): Contract {
  const given = purpose()
  return branches.select(value, given === 'fastify' ? given : 'exact', given === 'request' ? given : 'reply')
}

/** Whether a value must be held to the option beside null. A `const` in it would otherwise replace a wrong value. */
export function isGuarded(contract: Contract): contract is NullableContract & { condition: Condition } {
  return contract.kind === 'nullable' && contract.condition !== undefined && hasConstant(contract.of)
}

/** Makes the function that gives the option beside null, for a value that is not null. */
export function nullableApplier(contract: NullableContract & { condition: Condition }): Apply {
  return optionApplier({ ...contract, kind: 'union', options: [contract.of] }, [contract.condition])
}
