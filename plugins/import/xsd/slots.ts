// From a content model to a row of members. Where members cannot keep the elements apart or in order, a list does.
// What the members then do not say is left to the type's content model.
import { nameOf } from './components.js'
import type { Context } from './context.js'
import { standInsOf } from './derivation.js'
import type { Leaf, Particle } from './models.js'
import { isTrue } from '../load/document.js'

/** What becomes one member: one of its leaves, or a list of them. A leaf's own `max` counts only within a single choice. */
export interface Slot {
  leaves: Leaf[]
  min: number
  max: number
}

const idOf = ({ kind, node }: Leaf): string => (kind === 'any' ? '*' : `${kind} ${JSON.stringify(nameOf(node))}`)

/** Two declarations of one name have one type, but may differ in their values and in `nillable`. The result allows both. */
function widened(leaf: Leaf, earlier: Leaf | undefined): Leaf {
  const differs = (name: string): boolean => earlier?.node.attributes.get(name) !== leaf.node.attributes.get(name)
  if (!earlier || !['fixed', 'default', 'nillable'].some(differs)) return leaf
  const attributes = new Map(
    [...leaf.node.attributes].filter(([name]) => !/^(fixed|default)$/.test(name) || !differs(name)),
  )
  if (isTrue(earlier.node, 'nillable')) attributes.set('nillable', 'true')
  return { ...leaf, node: { ...leaf.node, attributes } }
}

function unique(leaves: Leaf[]): Leaf[] {
  const byId = new Map<string, Leaf>()
  for (const leaf of leaves) byId.set(idOf(leaf), widened(leaf, byId.get(idOf(leaf))))
  return [...byId.values()]
}

/** Every element and wildcard of the particles, once each. */
export function leavesOf(particles: Particle[]): Leaf[] {
  return unique(particles.flatMap((each) => ('parts' in each ? leavesOf(each.parts) : [{ ...each, min: 1, max: 1 }])))
}

/** All the particles' elements in one list, which keeps the document's order. */
export function listOf(particles: Particle[]): Slot {
  return { leaves: leavesOf(particles), min: particles.every(mayBeEmpty) ? 0 : 1, max: Math.max(2, mostOf(particles)) }
}

/** The most elements that a sequence of the particles can have. */
function mostOf(particles: Particle[]): number {
  const once = (each: Particle): number =>
    !('parts' in each)
      ? 1
      : each.kind === 'choice'
        ? Math.max(...each.parts.map((part) => mostOf([part])))
        : mostOf(each.parts)
  return particles.reduce((sum, each) => sum + each.max * once(each), 0)
}

/** Whether the particle allows no elements at all. */
export function mayBeEmpty(particle: Particle): boolean {
  if (particle.min === 0 || !('parts' in particle)) return particle.min === 0
  return particle.kind === 'choice' ? particle.parts.some(mayBeEmpty) : particle.parts.every(mayBeEmpty)
}

/** One row that has each branch's slots in their order. A slot that several have comes once, if their orders allow it. */
function merged(branches: Slot[][]): Slot[] {
  const same = (slot: Slot): string => slot.leaves.map((leaf) => `${idOf(leaf)} ${leaf.max}`).join()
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

/** The one slot that is a choice among the branches, if each of them can be an option. */
function choiceOf(branches: Slot[][], mayBeNone: boolean): Slot[] | undefined {
  const isOption = ([slot, second]: Slot[]): boolean =>
    !second &&
    slot !== undefined &&
    (slot.max === 1 || (slot.leaves.length === 1 && slot.leaves[0]?.kind !== 'substitution'))
  if (!branches.every(isOption)) return undefined
  const leaves = branches
    .flat()
    .flatMap((slot) => slot.leaves.map((leaf) => (slot.max > 1 ? { ...leaf, max: slot.max } : leaf)))
  return unique(leaves).length < leaves.length ? undefined : [{ leaves, min: mayBeNone ? 0 : 1, max: 1 }]
}

function flattened(particle: Particle): Slot[] {
  const { min, max } = particle
  if (!('parts' in particle)) return [{ leaves: leavesOf([particle]), min, max }]
  if (max > 1) return [listOf([particle])]
  const branches = particle.parts.map(flattened)
  if (particle.kind === 'choice' && branches.length > 1)
    return choiceOf(branches, mayBeEmpty(particle)) ?? merged(branches)
  const slots = branches.flat()
  return slots.map((slot) => (min === 0 ? { ...slot, min: 0 } : slot))
}

function elementsOf({ leaves }: Slot, context: Context): string[] {
  const standing = (leaf: Leaf): Leaf[] =>
    leaf.kind === 'substitution'
      ? standInsOf(leaf.node, context).map((node) => ({ ...leaf, kind: 'element', node }))
      : [leaf]
  return unique(leaves.flatMap(standing)).map(idOf)
}

/** Whether an element could belong to two of the slots. */
export function overlap(slots: Slot[], context: Context): boolean {
  const all = slots.flatMap((slot) => elementsOf(slot, context))
  return new Set(all).size < all.length
}

/** Whether one element, or a wildcard, stands at two places of the particles. */
export function repeatsElement(particles: Particle[], context: Context): boolean {
  const slotsIn = (each: Particle): Slot[] => ('parts' in each ? each.parts.flatMap(slotsIn) : flattened(each))
  return overlap(particles.flatMap(slotsIn), context)
}

/** One slot for a run of them whose ends share an element. */
function joined(run: Slot[]): Slot {
  const leaves = unique(run.flatMap((slot) => slot.leaves.map((leaf) => ({ ...leaf, max: 1 }))))
  const sum = (bound: 'min' | 'max'): number => run.reduce((all, slot) => all + slot[bound], 0)
  return { leaves, min: sum('min'), max: leaves.length > 1 ? Infinity : sum('max') }
}

/** The slots of a type's particles. No element belongs to two. */
export function slotsOf(particles: Particle[], context: Context): Slot[] {
  const slots = particles.flatMap(flattened)
  const elements = slots.map((slot) => elementsOf(slot, context))
  const lastPlaces = new Map(elements.flatMap((ids, place) => ids.map((id) => [id, place])))
  const row: Slot[] = []
  for (let start = 0, end = 0, at = 0; at < slots.length; at++) {
    for (const id of elements[at] ?? []) end = Math.max(end, lastPlaces.get(id) ?? 0)
    if (at < end) continue
    row.push(at === start ? (slots[at] as Slot) : joined(slots.slice(start, at + 1)))
    start = at + 1
  }
  return row
}
