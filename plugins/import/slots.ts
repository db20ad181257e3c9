// From a content model to a row of members. Where members cannot keep the elements apart or in order, a list does.
import { nameOf } from './components.js'
import type { Context } from './context.js'
import { standInsOf, type Leaf, type Particle } from './models.js'

/** What becomes one member: one of its leaves, or a list of them. A leaf's own `max` counts only within a single choice. */
export interface Slot {
  leaves: Leaf[]
  min: number
  max: number
}

const idOf = ({ kind, node }: Leaf): string => (kind === 'any' ? '*' : `${kind} ${JSON.stringify(nameOf(node))}`)
const unique = (leaves: Leaf[]): Leaf[] => [...new Map(leaves.map((leaf) => [idOf(leaf), leaf])).values()]

/** Every element and wildcard of the particles, once each. */
export function leavesOf(particles: Particle[]): Leaf[] {
  return unique(particles.flatMap((each) => ('parts' in each ? leavesOf(each.parts) : [{ ...each, min: 1, max: 1 }])))
}

/** All the particles' elements in one list, which keeps the document's order. */
export const listOf = (particles: Particle[]): Slot => ({
  leaves: leavesOf(particles),
  min: particles.every(mayBeEmpty) ? 0 : 1,
  max: Infinity,
})

function mayBeEmpty(particle: Particle): boolean {
  if (particle.min === 0 || !('parts' in particle)) return particle.min === 0
  return particle.kind === 'choice' ? particle.parts.some(mayBeEmpty) : particle.parts.every(mayBeEmpty)
}

/** One row that has each branch's slots in their order. A slot that several have comes once, if their orders allow it. */
function merged(branches: Slot[][]): Slot[] {
  const same = (slot: Slot): string => slot.leaves.map(idOf).join()
  const row: Slot[] = []
  for (const branch of branches) {
    let at = 0
    branch.forEach((slot, index) => {
      const known = row.findIndex((each, place) => place >= at && same(each) === same(slot))
      const before = row[known]
      if (before) row[known] = { ...before, max: Math.max(before.max, slot.max) }
      const later = branch.slice(index + 1).map(same)
      const next = row.findIndex((each, place) => place >= at && later.includes(same(each)))
      at = before ? known : next < 0 ? row.length : next
      if (!before) row.splice(at, 0, slot)
      at++
    })
  }
  return row.map((slot) => ({ ...slot, min: 0 }))
}

function choiceOf(branches: Slot[][], mayBeNone: boolean): Slot[] {
  const isOption = ([slot, second]: Slot[]): boolean =>
    !second &&
    slot !== undefined &&
    (slot.max === 1 || (slot.leaves.length === 1 && slot.leaves[0]?.kind !== 'substitution'))
  if (!branches.every(isOption)) return merged(branches)
  const leaves = branches
    .flat()
    .flatMap((slot) => slot.leaves.map((leaf) => (slot.max > 1 ? { ...leaf, max: slot.max } : leaf)))
  return unique(leaves).length < leaves.length ? merged(branches) : [{ leaves, min: mayBeNone ? 0 : 1, max: 1 }]
}

function flattened(particle: Particle): Slot[] {
  const { min, max } = particle
  if (!('parts' in particle)) return [{ leaves: leavesOf([particle]), min, max }]
  if (max > 1) return [listOf([particle])]
  const branches = particle.parts.map(flattened)
  if (particle.kind === 'choice' && branches.length > 1) return choiceOf(branches, mayBeEmpty(particle))
  return branches.flat().map((slot) => (min === 0 ? { ...slot, min: 0 } : slot))
}

/** Whether an element could belong to two of the slots. */
export function overlap(slots: Slot[], context: Context): boolean {
  const elementsOf = (leaf: Leaf): Leaf[] =>
    leaf.kind === 'substitution'
      ? standInsOf(leaf.node, context).map((node) => ({ ...leaf, kind: 'element', node }))
      : [leaf]
  const all = slots.flatMap(({ leaves }) => unique(leaves.flatMap(elementsOf)))
  return unique(all).length < all.length
}

/** The slots of a type's particles. */
export function slotsOf(particles: Particle[], context: Context): Slot[] {
  const slots = particles.flatMap(flattened)
  return overlap(slots, context) ? [listOf(particles)] : slots
}
