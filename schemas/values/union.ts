// Which option of a union a parsed value, or a handler's, is.
import type { Contract, UnionContract } from '../contract/contract.js'
import { checker, optionNarrower, type Standard } from './check.js'
import { remembering } from './compile.js'
import { mismatch } from './fault.js'
import { expectation } from './scalars.js'

/** Finds a value's option: of those that fit, the first that loses the fewest members. -1 if none fits. */
export function chooser(contract: UnionContract, standard: Standard = 'plain'): (value: unknown) => number {
  const narrow = optionNarrower(contract, standard)
  const checks = contract.options.map((option) => checker(option, standard))
  return (value) => {
    const { candidates, isSettled } = narrow(value)
    for (const { index } of candidates) if (isSettled || !checks[index]?.(value)) return index
    return -1
  }
}

/** Passes a plain value to its option's step. */
export function unionStep<Rest extends unknown[], Result>(
  contract: UnionContract,
  stepOf: (option: Contract, index: number) => (value: unknown, ...rest: Rest) => Result,
): (value: unknown, ...rest: Rest) => Result {
  const choose = chooser(contract)
  const steps = contract.options.map(stepOf)
  function pass(value: unknown, ...rest: Rest): Result {
    const step = steps[choose(value)]
    if (!step) throw mismatch(expectation(contract), value)
    return step(value, ...rest)
  }
  // What was checked to choose here need not be checked again by the unions within.
  return (value, ...rest) =>
    typeof value === 'object' ? remembering(() => pass(value, ...rest)) : pass(value, ...rest)
}
