// Narrows a union by a value that has been parsed.
import type { UnionContract } from '../../contract/contract.js'
import { bare } from '../../contract/traits.js'
import { isObject, isComposite } from '../objects.js'
import { ExactNumber } from '../scalars/digits.js'
import { spend } from './backtracking.js'
import { shapeOf, narrower, cluesOf, type Narrowed } from './narrow.js'

const FOR_OBJECTS = new Set(['object', 'record', 'variants', 'union', 'unknown'])

/** Narrows a union to the options that a parsed value can be. `alsoFor` is one more kind that takes objects. */
export function optionNarrower({ options }: UnionContract, alsoFor?: string): (value: unknown) => Narrowed {
  const shapes = options.map((option) => shapeOf(option, ({ wireName }) => wireName))
  const narrow = narrower(shapes)
  const takesObjects = options.map((option) => FOR_OBJECTS.has(bare(option).kind) || bare(option).kind === alsoFor)
  const isEligible = (index: number): boolean => takesObjects[index] === true
  const candidates = shapes.flatMap((shape, index) => (shape ? [] : [{ index, unknown: 0 }]))
  const others = { candidates, isSettled: false, steps: 0 }
  return (value) => {
    if (!isObject(value) || !isComposite(value) || value instanceof ExactNumber) return others
    const narrowed = narrow(cluesOf(value), isEligible)
    spend(narrowed.steps)
    return narrowed
  }
}
