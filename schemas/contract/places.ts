// Where a member stands in its object's element in XML.
import type { Contract, StrictRules } from './contract.js'
import { nonNull, isChoice, isTextual, markupOf, spellingOf } from './traits.js'

/**
 * `repeated` is a list without a wrapper. `choice` and `choices` are a `Choice` and such a list of them: they have no
 * name. `any` and `attributes` take what no other member names.
 */
export type Place = 'element' | 'repeated' | 'attribute' | 'text' | 'choice' | 'choices' | 'any' | 'attributes'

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

/** Text whose meaning only XML knows: a list with spaces, a QName, or a character's number. */
export function isXmlOnlyText(contract: Contract): boolean {
  if (contract.kind === 'list') return !!(contract.flags ?? contract.xml.list)
  return hasQName(contract) || contract.xml.type === 'char'
}

/** One piece of text that XML spells in a way of its own. A pattern or a default may be the reason too. */
export const isSimple = (contract: Contract): boolean =>
  isXmlOnlyText(contract) || (isTextual(contract) && (contract.xml.default ?? spellingOf(contract)) !== undefined)

/** Its element holds only text. */
export const isSimpleType = (contract: Contract): boolean =>
  (isTextual(contract) && !isMarkup(nonNull(contract))) || isSimple(nonNull(contract))

/** The rules of a `Strict` type. Variants and unions have those of their types. */
export function strictOf(contract: Contract): StrictRules | undefined {
  const inner = nonNull(contract)
  const part = inner.kind === 'variants' ? inner.variants[0]?.contract : inner.kind === 'union' && inner.options[0]
  return inner.strict ?? (part ? strictOf(part) : undefined)
}

/** The place that a member's annotations ask for. */
export function placeOf(contract: Contract): Place {
  const inner = nonNull(contract)
  const { attribute, text, any, wrapped } = inner.xml
  if (attribute) return any ? 'attributes' : 'attribute'
  if (any || (inner.kind === 'list' && inner.item.xml.any && wrapped === false)) return 'any'
  if (text) return 'text'
  if (isInline(inner)) return 'choice'
  if (inner.kind !== 'list' || wrapped !== false || isSimple(inner)) return 'element'
  return isChoiceList(inner) ? 'choices' : 'repeated'
}
