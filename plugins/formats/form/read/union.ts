// A form does not say which option of a union it holds. Its keys and literals rule most out, and those that are left
// are tried.
import type { Contract, Member, UnionContract } from '../../../../schemas/contract/contract.js'
import { withOptions } from '../../../../schemas/contract/reshape.js'
import { nonNull, isTextual, mayBeAbsent } from '../../../../schemas/contract/traits.js'
import { isTrying, countSteps } from '../../../../schemas/values/unions/backtracking.js'
import { withOutcomeCache } from '../../../../schemas/values/generate/compile.js'
import { Fault } from '../../../../schemas/values/fault.js'
import { optionFilter, objectOptionOf, type Candidate, type Clues } from '../../../../schemas/values/unions/narrow.js'
import { textParser } from '../../../../schemas/values/scalars/text.js'
import { optionTrier, type Attempt } from '../../../../schemas/values/unions/for-requests.js'
import { escapeKey } from '../keys.js'
import type { Read } from './context.js'
import { whenMissing } from './object.js'
import type { FormNode } from './tree.js'

const SPELLING = { checkboxes: true }

const textOf = (node: FormNode): string | undefined =>
  node.size === 0 && node.valueCount === 1 ? (node.value ?? '') : undefined

function cluesOf(node: FormNode): Clues {
  return {
    get(key) {
      const child = node.child(key)
      return child && (textOf(child) ?? child)
    },
    keys: () => node.children.map(({ step }) => step),
    within(path) {
      const inner = path.reduce<FormNode | undefined>((parent, step) => parent?.child(step), node)
      return inner && cluesOf(inner)
    },
  }
}

/** Reads a node as the option that it is. */
export function unionReader(contract: UnionContract, readOf: (contract: Contract) => Read): Read {
  const scalars = withOptions(contract, isTextual)
  const options = [
    ...(scalars.options.length > 0 ? [scalars] : []),
    ...contract.options.filter((option) => !isTextual(option)),
  ]
  const [reads, tryOptions] = [options.map(readOf), optionTrier(contract, options)]
  const keyOf = ({ wireName }: Member): string | undefined => (escapeKey(wireName) === wireName ? wireName : undefined)
  const isRequired = (member: Member): boolean => !mayBeAbsent(member) && !whenMissing(member)
  const narrow = optionFilter(
    options.map((option) => objectOptionOf(option, keyOf, isRequired)),
    SPELLING,
  )
  const parseText = textParser(scalars, SPELLING)
  const hasMembers = options.map((option) => ['object', 'record', 'variants'].includes(nonNull(option).kind))
  const everyOption = options.map((_, index) => ({ index, unknown: 0 }))

  function candidatesOf(node: FormNode): Candidate[] {
    const text = textOf(node)
    const { candidates, steps } = narrow(cluesOf(node), (index) =>
      options[index] === scalars
        ? text !== undefined && (!text || parseText(text) !== undefined)
        : !text || !hasMembers[index],
    )
    countSteps(steps)
    return candidates.length > 0 ? candidates : everyOption
  }

  function attempt(option: Contract, node: FormNode, depth: number): Attempt {
    const tally = { losses: 0 }
    return { value: readOf(option)(node, depth, tally), losses: tally.losses }
  }

  // Nested unions come back to a node once for each option above it; the first visit's outcome serves them all.
  const outcomes = new WeakMap<FormNode, Attempt | Fault>()
  return (node, depth, tally) => {
    let outcome = outcomes.get(node)
    if (!outcome) {
      const candidates = candidatesOf(node)
      if (candidates.length === 1) return reads[(candidates[0] as Candidate).index]?.(node, depth, tally)
      outcome = withOutcomeCache(() => tryOptions(candidates, (option) => attempt(option, node, depth)))
      if (isTrying()) outcomes.set(node, outcome)
    }
    if (outcome instanceof Fault) throw outcome.again()
    tally.losses += outcome.losses
    return outcome.value
  }
}
