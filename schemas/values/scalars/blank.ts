// Blank fields and empty elements. People leave them where they have nothing to say.
import type { Contract, Member } from '../../contract/contract.js'
import { allowsNull, nonNull, isTextual, mayBeAbsent } from '../../contract/traits.js'
import { hasEmptyValue } from './parse.js'

const NEVER_EMPTY = /^((idn-)?(email|hostname)|(iso-)?(date|time|date-time)|duration|ur[il]|iri|uuid|ipv[46])$/

/** A string whose own rules refuse the empty one. */
export function refusesBlank(contract: Contract): boolean {
  const inner = nonNull(contract)
  if (inner.kind === 'union') return inner.options.every((option) => refusesBlank(option) || !hasEmptyValue(option))
  const { format = '', minLength = 0, pattern } = inner.facets
  return inner.kind === 'string' && (minLength > 0 || NEVER_EMPTY.test(format) || pattern?.test('') === false)
}

/** An optional string that is absent when blank, as an optional number is. A required one is left to the validator. */
export function isAbsentIfBlank(member: Member): boolean {
  return mayBeAbsent(member) && !allowsNull(member.contract) && refusesBlank(member.contract)
}

/** Every value is one piece of text, and the empty one is among them. */
export function hasEmptyText(contract: Contract): boolean {
  return isTextual(contract) && hasEmptyValue(contract)
}

/** A blank cannot be an item of this type. */
export function isNeverBlank(item: Contract): boolean {
  return isTextual(item) && !allowsNull(item) && (!hasEmptyValue(item) || refusesBlank(item))
}
