// What the readers of the different contracts share.
import type { Contract } from '../../../../schemas/contract/contract.js'
import { refuse } from '../../../../schemas/values/mistakes.js'
import { countStepsIfTrying } from '../../../../schemas/values/unions/backtracking.js'
import { mismatch, withPathStep } from '../../../../schemas/values/fault.js'
import { tooDeep } from '../../../../schemas/values/limits.js'
import { requireValue } from '../../../../schemas/values/scalars/parse.js'
import { nonNull } from '../../../../schemas/contract/traits.js'
import { memberSteps, wireNames } from '../keys.js'
import { readAny } from './any.js'
import type { FormNode } from './tree.js'

/** Counts what was skipped or read leniently, so that a union can take the option that fits best. */
export interface Tally {
  losses: number
}

/** `depth` is that of the value around this one. `undefined` is an empty field that gives no value. */
export type Read = (node: FormNode, depth: number, tally: Tally) => unknown

/** One empty field, or none: an empty list or object. */
export function isBlank(node: FormNode): boolean {
  return node.size === 0 && node.valueCount <= 1 && !node.value
}

/** Checks a node that is to be read as an object. */
export function enter(node: FormNode, depth: number, expected: string): void {
  if (depth >= node.limits.depth) throw tooDeep(node.limits)
  countStepsIfTrying(8 + node.size)
  if (node.hasAppended) throw mismatch(expected, [])
  if (node.valueCount > 0) for (const value of node.values) if (value) throw mismatch(expected, value)
}

/** Passes over fields that the contract does not name, and counts them as lost. */
export function skip(node: FormNode, depth: number, tally: Tally): void {
  tally.losses += node.skip(depth)
}

/** Reads an item or an entry, which cannot be absent. */
export function readPart(
  read: Read,
  node: FormNode,
  depth: number,
  tally: Tally,
  step: string | number,
  type: Contract,
): unknown {
  try {
    return requireValue(read(node, depth, tally), type)
  } catch (error) {
    return refuseNode(error, node, depth, step)
  }
}

/** Throws the error with its step. A tolerant reading keeps the node's fields as they were typed. */
export function refuseNode(error: unknown, node: FormNode | undefined, depth: number, step: string | number): unknown {
  try {
    return refuse(error, () => node && readAny(node, depth))
  } catch (thrown) {
    throw withPathStep(thrown, step)
  }
}

/** The first steps of the keys of a contract's members. */
export function stepsOf(contract: Contract): Set<string> {
  const inner = nonNull(contract)
  if (inner.kind === 'union') return new Set(inner.options.flatMap((option) => [...stepsOf(option)]))
  const lists =
    inner.kind === 'variants'
      ? inner.variants.map((variant) => wireNames(variant.contract, inner.discriminator))
      : [inner.kind === 'object' ? wireNames(inner) : []]
  return new Set(lists.flatMap((names) => names.map((name) => memberSteps(name, names)[0] as string)))
}
