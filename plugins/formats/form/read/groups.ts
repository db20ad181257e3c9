// A browser sends every input of a fieldset, even if nobody filled it in.
import type { Contract } from '../../../../schemas/contract/contract.js'
import { allowsNull, nonNull, objectsOf } from '../../../../schemas/contract/traits.js'
import { Fault } from '../../../../schemas/values/fault.js'
import { isComposite, type Members } from '../../../../schemas/values/objects.js'
import { refusesBlank } from '../../../../schemas/values/scalars/blank.js'
import { tryOption } from '../../../../schemas/values/unions/backtracking.js'
import { checker } from '../../../../schemas/values/walk/check.js'
import { innerOf } from '../../../../schemas/values/walk/steps.js'
import type { Read } from './context.js'
import type { FormNode } from './tree.js'

/** Whether the value has an empty string that the validator will refuse, as under the format `email`. */
function hasRefusedBlank(contract: Contract, value: unknown): boolean {
  if (!isComposite(value)) return value === '' && refusesBlank(contract)
  const innerAt = innerOf(nonNull(contract))
  return Object.entries(value).some(([key, inner]) => hasRefusedBlank(innerAt(key, value as Members).contract, inner))
}

/**
 * Makes the test of whether a group's inputs are all blank, and say nothing. Blanks that are a valid value, such as
 * `{ street: '' }`, do say something: the writer writes that value so.
 */
export function unfilledTest(contract: Contract, read: Read): ((node: FormNode, depth: number) => boolean) | undefined {
  if (objectsOf(contract).length === 0) return undefined
  return (node, depth) => {
    if (node.size === 0 || !node.hasOnlyBlanks) return false
    const value = tryOption(() => read(node, depth, { losses: 0 }))
    if (value instanceof Fault || checker(contract)(value)) return true
    return hasRefusedBlank(contract, value) || Object.values(value ?? {}).every((member) => member === false)
  }
}

/** The reader of a member or an item. It gives null or `undefined` for a group that was not filled in, if it may. */
export function groupReader(contract: Contract, read: Read, isOptional: boolean): Read {
  const nothing = allowsNull(contract) ? null : undefined
  const isUnfilled = isOptional || nothing === null ? unfilledTest(contract, read) : undefined
  return isUnfilled ? (node, depth, tally) => (isUnfilled(node, depth) ? nothing : read(node, depth, tally)) : read
}
