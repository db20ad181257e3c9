// Where a member stands in its object's element.
import type { Contract } from '../../../../schemas/contract/contract.js'
import { nonNull, isChoice, markupOf } from '../../../../schemas/contract/traits.js'
import type { Field } from './layout.js'

/** It is a `RawXml`. */
export const isMarkup = (contract: Contract): boolean => markupOf(contract) !== undefined

/** A `Choice` has no element of its own, unless it asks for one. */
export const isInline = (contract: Contract): boolean =>
  isChoice(contract) && contract.xml.wrapped !== true && contract.xml.name === undefined

/** A list whose items are the elements of a `Choice`. */
export const isChoiceList = (contract: Contract): boolean =>
  contract.kind === 'list' && isInline(contract.item) && contract.xml.itemName === undefined

/** It is a `QName`, or a list of them. */
export function hasQName(contract: Contract): boolean {
  const inner = nonNull(contract)
  return inner.kind === 'list' ? hasQName(inner.item) : inner.kind === 'string' && inner.xml.type === 'QName'
}

/** One piece of text that XML spells in a way of its own: a list with spaces, a QName, or a character's number. */
export function isSimple(contract: Contract): boolean {
  if (contract.kind === 'list') return !!(contract.flags ?? contract.xml.list)
  return hasQName(contract) || contract.xml.type === 'char'
}

/** The place that a member's annotations ask for. */
export function placeOf(contract: Contract): Field['place'] {
  const inner = nonNull(contract)
  const { attribute, text, any, wrapped } = inner.xml
  if (attribute) return any ? 'attributes' : 'attribute'
  if (any || (inner.kind === 'list' && inner.item.xml.any && wrapped === false)) return 'any'
  if (text) return 'text'
  if (isInline(inner)) return 'choice'
  if (inner.kind !== 'list' || wrapped !== false || isSimple(inner)) return 'element'
  return isChoiceList(inner) ? 'choices' : 'repeated'
}
