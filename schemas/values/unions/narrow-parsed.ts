// Narrows a union by a value that has been parsed.
import type { UnionContract } from '../../contract/contract.js'
import { nonNull } from '../../contract/traits.js'
import { isObject, isComposite } from '../objects.js'
import { ExactNumber } from '../scalars/digits.js'
import { countSteps } from './backtracking.js'
import { objectOptionOf, optionFilter, cluesOf, type RemainingOptions } from './narrow.js'

const FOR_OBJECTS = new Set(['object', 'record', 'variants', 'union', 'unknown'])

/** Narrows a union to the options that a parsed value can be. `alsoFor` is one more kind that takes objects. */
export function parsedOptionFilter({ options }: UnionContract, alsoFor?: string): (value: unknown) => RemainingOptions {
  const objects = options.map((option) => objectOptionOf(option, ({ wireName }) => wireName))
  const narrow = optionFilter(objects)
  const takesObjects = options.map(
    (option) => FOR_OBJECTS.has(nonNull(option).kind) || nonNull(option).kind === alsoFor,
  )
  const isEligible = (index: number): boolean => takesObjects[index] === true
  const candidates = objects.flatMap((shape, index) => (shape ? [] : [{ index, unknown: 0 }]))
  const others = { candidates, isSettled: false, steps: 0 }
  return (value) => {
    if (!isObject(value) || !isComposite(value) || value instanceof ExactNumber) return others
    const narrowed = narrow(cluesOf(value), isEligible)
    countSteps(narrowed.steps)
    return narrowed
  }
}
