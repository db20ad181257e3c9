// JSON within a value of another format: a `JsonText`, or an uploaded file. Long numbers stay exact both ways.
import type { Contract } from '../../contract/contract.js'
import { nonNull } from '../../contract/traits.js'
import { compiler } from '../generate/compile.js'
import { markDigits, markNumbers, reviveNumbers, unmarkNumbers } from '../scalars/exact-numbers.js'
import { mismatch } from '../fault.js'
import { checkLimits, type Limits } from '../limits.js'
import type { Members } from '../objects.js'
import { unionWriter } from '../unions/for-requests.js'
import { innerOf, mapItems, mapMembers, type Step } from './steps.js'

/** What the text holds, ready for a `normalizer`. It is `undefined` if that is no JSON. */
export function parseJsonText(text: string, limits: Limits): unknown {
  let parsed: unknown
  try {
    parsed = JSON.parse(markNumbers(text))
  } catch {
    return undefined
  }
  checkLimits(parsed, limits)
  return reviveNumbers(parsed)
}

/** Marks the long numbers of a plain value, which are strings in it. */
const markerOf: (contract: Contract) => Step = compiler((given: Contract): Step => {
  const contract = nonNull(given)
  const step: Step = contract.kind === 'union' ? unionWriter(contract, markerOf) : marked
  const innerAt = innerOf(contract)

  function marked(value: unknown): unknown {
    if (contract.kind === 'int64' || contract.kind === 'decimal') return markDigits(value as string)
    if (typeof value === 'number' && !Number.isFinite(value)) throw mismatch('a finite number', value)
    if (typeof value !== 'object' || value instanceof Date) return value
    const stepAt = (key: string | number): Step => markerOf(innerAt(`${key}`, value as Members).contract)
    return Array.isArray(value) ? mapItems(value, stepAt) : mapMembers(value as Members, stepAt)
  }
  return (value) => (value === null || value === undefined ? null : step(value))
})

/** The JSON of a plain value. */
export function stringifyJsonText(contract: Contract, plain: unknown): string {
  return unmarkNumbers(JSON.stringify(markerOf(contract)(plain)))
}
