// Foresees a validator's work. Ajv tries a union's options in turn and remembers nothing, so unions within unions can
// make it visit a value once for every combination of options above it.
import type { Contract } from '../contract/contract.js'
import { hasNestedUnions } from '../contract/traits.js'
import { countSteps } from '../values/unions/backtracking.js'
import { parsedOptionFilter } from '../values/unions/narrow-parsed.js'
import { checker } from '../values/walk/check.js'
import { compiler, oncePerValue, withOutcomeCache } from '../values/generate/compile.js'
import type { Members } from '../values/objects.js'
import { innerOf } from '../values/walk/steps.js'

type Cost = (value: unknown) => number

/** An option that fails leaves error objects behind, which cost memory too. */
const MISS = 4

const costOf: (contract: Contract) => Cost = compiler((contract: Contract): Cost => {
  if (contract.kind === 'nullable') return costOf(contract.of)
  if (contract.kind !== 'union') {
    const innerAt = innerOf(contract)
    return (value) => {
      if (typeof value !== 'object' || value === null || contract.kind === 'unknown') return 1
      let sum = 1
      for (const key of Object.keys(value))
        sum += costOf(innerAt(key, value as Members).contract)((value as Members)[key])
      return sum
    }
  }
  const narrow = parsedOptionFilter(contract)
  const tried = oncePerValue((value) => {
    let sum = 0
    for (const { index } of narrow(value).candidates.sort((a, b) => a.index - b.index)) {
      const option = contract.options[index] as Contract
      sum += costOf(option)(value)
      if (!contract.exclusive && !checker(option, 'certain')(value)) break
      sum += MISS
    }
    return sum
  })
  return (value) => {
    if (typeof value !== 'object' || value === null) return 1
    const { candidates } = narrow(value)
    const [only] = candidates
    return only && candidates.length === 1 ? costOf(contract.options[only.index] as Contract)(value) : tried(value)
  }
})

/** Makes the check that counts the validator's work on a value against the backtracking limit, where it can be much. */
export function costChecker(contract: Contract): ((value: unknown) => void) | undefined {
  if (!hasNestedUnions(contract)) return undefined
  return (value) => countSteps(withOutcomeCache(() => costOf(contract)(value)))
}
