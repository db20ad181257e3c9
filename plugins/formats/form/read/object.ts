import {
  ANYTHING,
  type Contract,
  type Member,
  type ObjectContract,
  type VariantsContract,
} from '../../../../schemas/contract/contract.js'
import { isAbsentIfBlank } from '../../../../schemas/values/scalars/blank.js'
import { unmarkedChecker } from '../../../../schemas/values/unions/variants.js'
import { mismatch, repeated, withPathStep } from '../../../../schemas/values/fault.js'
import { put, type Members } from '../../../../schemas/values/objects.js'
import { requireValue } from '../../../../schemas/values/scalars/parse.js'
import {
  allowsNull,
  nonNull,
  extraFor,
  isTextual,
  keepsUntyped,
  mayBeAbsent,
} from '../../../../schemas/contract/traits.js'
import { variantIndex } from '../../../../schemas/values/walk/steps.js'
import { escapeKey, memberSteps, unescapeKey, wireNames } from '../keys.js'
import { readAny } from './any.js'
import { enter, isBlank, readPart, skip, stepsOf, refuseNode, type Read } from './context.js'
import { groupReader } from './groups.js'
import { APPEND, NUMBERED, nextStep } from './steps.js'
import type { FormNode } from './tree.js'

type Find = (node: FormNode) => FormNode | undefined

/** The steps of a key that spells a name as it is. */
function stepsIn(name: string): string[] {
  const [steps, rest] = [[] as string[], { key: name, at: 0 }]
  while (rest.at < name.length) steps.push(nextStep(rest))
  return steps
}

const walk = (node: FormNode, path: string[]): FormNode | undefined =>
  path.reduce<FormNode | undefined>((parent, step) => parent?.child(step), node)

/** Finds a member by our own steps, by its whole name in brackets, or by a key that spells its name, as `ids[]` does. */
function finder(name: string, holder: ObjectContract, discriminator?: string): Find {
  const siblings = wireNames(holder, discriminator)
  const steps = memberSteps(name, siblings)
  const isScalar = (sibling: string): boolean =>
    holder.members.every(({ wireName, contract }) => wireName !== sibling || isTextual(contract))
  const starts = (longer: string, shorter: string): boolean =>
    longer.startsWith(shorter) && /^[.[]/.test(longer.slice(shorter.length))
  const hasLonger = isScalar(name) && siblings.some((other) => starts(other, name))
  if (steps[0] === name && steps.length === 1 && !hasLonger) return (node) => node.child(name)

  // Such a key is within the sibling, unless that has no members.
  const isShadowed = siblings.some((other) => starts(name, other) && !isScalar(other))
  const spelled = isShadowed || name === '' ? steps : stepsIn(name)
  const appends = spelled.at(-1) === APPEND
  return (node) => {
    const own = walk(node, steps) ?? node.child(name) ?? node.child(escapeKey(name))
    const found = own ?? walk(node, appends ? spelled.slice(0, -1) : spelled)
    if (found && !own && appends) return found.appendedOnly(isScalar(name))
    // The keys that go on are the longer name's.
    return found && hasLonger ? found.valuesOnly : found
  }
}

/** A browser sends nothing for an unchecked box or an empty selection, and so nothing for a group of only such. */
export function whenMissing(member: Member, trail: Contract[] = []): (() => unknown) | undefined {
  if (mayBeAbsent(member)) return undefined
  if (allowsNull(member.contract) && member.contract.kind !== 'unknown') return () => null
  const inner = nonNull(member.contract)
  if (inner.kind !== 'object')
    return inner.kind === 'boolean' ? () => false : inner.kind === 'list' ? () => [] : undefined
  if (trail.includes(inner) || inner.choice) return undefined
  const required = inner.members.filter((each) => !mayBeAbsent(each))
  const makers = required.map((each) => whenMissing(each, [...trail, inner]))
  const hasBoxes = inner.members.some(({ contract }) => ['boolean', 'list', 'object'].includes(contract.kind))
  if (!hasBoxes || makers.includes(undefined)) return undefined
  return () => Object.fromEntries(required.map(({ wireName }, index) => [wireName, makers[index]?.()]))
}

/** Makes the reader of an object. `discriminator` is a variant's tag, which is read elsewhere. */
export function objectReader(
  contract: ObjectContract,
  readOf: (contract: Contract) => Read,
  discriminator?: string,
): Read {
  const names = wireNames(contract, discriminator)
  const members = contract.members.map((member) => ({
    key: member.wireName,
    type: member.contract,
    find: finder(member.wireName, contract, discriminator),
    read: groupReader(member.contract, readOf(member.contract), mayBeAbsent(member)),
    optional: mayBeAbsent(member),
    missing: whenMissing(member),
    blank: isAbsentIfBlank(member) ? '' : undefined,
  }))
  const declared = new Set(
    names.flatMap((name) => [name, escapeKey(name), memberSteps(name, names)[0], stepsIn(name)[0]]),
  )
  const extras = new Map(contract.extras.map((extra) => [extra.contract, readOf(extra.contract)]))

  return (node, depth, tally) => {
    enter(node, depth, 'an object')
    const result: Members = {}
    let found = 0
    for (const { key, type, find, read, optional, missing, blank } of members) {
      const child = find(node)
      if (child?.step === key) found++
      try {
        const value = child ? read(child, depth + 1, tally) : missing?.()
        if (value !== undefined && value !== blank) put(result, key, value)
        else if (child && !optional) requireValue(value, type)
        if (!child && missing) tally.losses++
      } catch (error) {
        put(result, key, refuseNode(error, child, depth + 1, key))
      }
    }
    for (let child = found < node.size ? node.firstChild : undefined; child; child = child.sibling) {
      const { step } = child
      if (declared.has(step)) continue
      // `a#2` on a single member would be lost.
      if (NUMBERED.test(step)) throw repeated()
      const key = unescapeKey(step)
      const kept = extraFor(contract, key) ?? (keepsUntyped(contract, key) ? ANYTHING : undefined)
      const type = declared.has(key) ? undefined : kept
      if (!type) skip(child, depth + 1, tally)
      else put(result, key, readPart(extras.get(type) ?? readAny, child, depth + 1, tally, key, type))
      if (type && !extras.has(type)) tally.losses++
    }
    return result
  }
}

/** Makes the reader that finds which variant the fields hold, and reads that variant. */
export function variantsReader(contract: VariantsContract, readOf: (contract: Contract) => Read): Read {
  const { discriminator, variants } = contract
  const finds = variants.map((variant) => finder(discriminator, variant.contract, discriminator))
  const reads = variants.map((variant) => objectReader(variant.contract, readOf, discriminator))
  const steps = stepsOf(contract)
  const tags = variants.map(({ tag }) => escapeKey(tag))
  const checkUnmarked = unmarkedChecker(
    contract,
    `"${discriminator}"`,
    variants.map((each) => [...stepsOf(each.contract)]),
  )
  return (given, depth, tally) => {
    // As in `Debit.sum=7`, the keys may start with the variant's name.
    const only = given.size === 1 && given.valueCount === 0 ? given.firstChild : undefined
    const named = only && !steps.has(only.step) ? tags.indexOf(only.step) : -1
    const node = only && named >= 0 ? only : given
    const marker = finds.map((find) => find(node)).find((found) => found !== undefined)
    if (marker && marker.valueCount !== 1) throw withPathStep(mismatch('one name', marker.values), discriminator)
    const index = marker?.value ? variantIndex(contract, marker.value) : Math.max(named, 0)
    if (named > 0 && index !== named)
      throw withPathStep(mismatch(`"${variants[named]?.tag}"`, marker?.value), discriminator)
    // A page may show the inputs of all variants, and leave those of the others blank.
    if (index === 0 && !marker?.value && !(named === 0 && contract.abstract))
      checkUnmarked((step) => !isBlank(node.child(step) ?? node.leaf('')))
    return { [discriminator]: variants[index]?.tag, ...((reads[index] as Read)(node, depth, tally) as Members) }
  }
}
