// The names that a form's keys are made of.
import type { Contract, ObjectContract } from '../../../schemas/contract/contract.js'
import { nameEscaper, unescapeName } from '../../../schemas/contract/names.js'
import { nonNull } from '../../../schemas/contract/traits.js'

/** The key of a value that has no path, such as a string at the root. */
export const ROOT_KEY = 'value'

/** A form whose whole value is null. */
export const NULL_ROOT = '='

/** Percent escapes cannot hide these characters, since browsers escape the ones that do separate. */
export const escapeKey = nameEscaper('[.#\\[\\]]|\\p{Cs}')

/** Only our own writer escapes keys, so `image_x1080_` is not an escape. */
export const unescapeKey = (step: string): string =>
  unescapeName(step, (character) => /[.#[\]_\d\p{Cs}]/u.test(character))

/** The name of a contract's type, as a step of a key. */
export function typeName(contract: Contract): string | undefined {
  const inner = nonNull(contract)
  const name = inner.name ?? (inner.kind === 'variants' ? inner.variants[0]?.contract.name : undefined)
  return name === undefined ? undefined : escapeKey(name)
}

/** The step that names an item of a list. */
export function itemName(item: Contract): string {
  return typeName(item) ?? 'item'
}

/** A member's steps in a key. A dotted name such as `odata.type` keeps its dots, unless a sibling is in the way. */
export function memberSteps(name: string, siblings: string[]): string[] {
  const steps = name.split('.')
  const clashes = siblings.some((other) => name.startsWith(`${other}.`) || other.startsWith(`${name}.`))
  return steps.length > 1 && !clashes && !steps.includes('') ? steps.map(escapeKey) : [escapeKey(name)]
}

/** The wire names of an object's members, with a variant's discriminator first. */
export function wireNames(contract: ObjectContract, discriminator?: string): string[] {
  const names = contract.members.map((member) => member.wireName)
  return discriminator === undefined ? names : [discriminator, ...names]
}
