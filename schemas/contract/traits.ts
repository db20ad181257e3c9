// Questions about a contract, asked once when a reader or a writer is built.
import type {
  Contract,
  ListContract,
  Member,
  NullableContract,
  ObjectContract,
  ScalarContract,
  SpellingRule,
  VariantsContract,
} from './contract.js'
import { escapeXmlName } from './names.js'
import type { MarkupRules } from './rules.js'
import { lexicalFormOf } from './xsd-types.js'

const SCALARS = new Set(['null', 'boolean', 'integer', 'number', 'string', 'date', 'int64', 'decimal', 'bytes', 'enum'])
const RICH = new Set(['date', 'int64', 'decimal', 'bytes', 'variants'])

/** Whether it is one scalar type. A nullable one is not. */
export function isScalar(contract: Contract): contract is ScalarContract {
  return SCALARS.has(contract.kind)
}

/** The contract of the values other than null. */
export function nonNull(contract: Contract): Exclude<Contract, NullableContract> {
  return contract.kind === 'nullable' ? nonNull(contract.of) : contract
}

/** The contract of a list's items, or of any other value itself. */
export function itemOf(contract: Contract): Contract {
  const inner = nonNull(contract)
  return inner.kind === 'list' ? inner.item : inner
}

/** Whether null is among its values. */
export function allowsNull(contract: Contract): boolean {
  if (contract.kind === 'union') return contract.options.some(allowsNull)
  return contract.kind === 'nullable' || contract.kind === 'null' || contract.kind === 'unknown'
}

/** Every value is one piece of text: a scalar, or a union of scalars. */
export function isTextual(contract: Contract): boolean {
  const inner = nonNull(contract)
  return inner.kind === 'union' ? inner.options.every(isTextual) : isScalar(inner)
}

/** What a `JsonText` holds. */
export function jsonContentOf(contract: Contract): Contract | undefined {
  return contract.kind === 'string' ? contract.json?.contract : undefined
}

/** The rules of a `RawXml`, if it is one. */
export function markupOf(contract: Contract): MarkupRules | undefined {
  return contract.kind === 'string' ? contract.markup : undefined
}

/** The handler's value has another shape than the plain one. */
export function isConverted(contract: Contract): boolean {
  return contract.conversion !== undefined || jsonContentOf(contract) !== undefined
}

/** It is a `Choice`. */
export function isChoice(contract: Contract): contract is ObjectContract & { choice: true } {
  return contract.kind === 'object' && contract.choice === true
}

/** It has a rule that no validator knows, which decoding and encoding therefore hold it to. */
export function hasOwnRule(contract: Contract): boolean {
  return isChoice(contract) || (contract.kind === 'string' && !!(contract.markup ?? lexicalFormOf(contract)))
}

/** The pattern that its text in XML must match, if that text is not the value itself. */
export const spellingOf = (contract: Contract): SpellingRule | undefined => contract.facets.rule?.spellingOf?.(contract)

/** Any text is a value of it, as it stands. */
export function isFreeText(contract: Contract): boolean {
  return contract.kind === 'string' && contract.json === undefined && contract.xml.type === undefined
}

/** The type that variants are declared as: the first of them, or the nearest base of all if that is abstract. */
export function declaredTypeOf({ variants, abstract }: VariantsContract): ObjectContract | undefined {
  if (!abstract) return variants[0]?.contract
  const basesOf = ({ base }: ObjectContract): ObjectContract[] => (base ? [base, ...basesOf(base)] : [])
  const [first = [], ...others] = variants.map(({ contract }) => basesOf(contract))
  const isAmong = ({ name, xml }: ObjectContract, bases: ObjectContract[]): boolean =>
    bases.some(
      (base) =>
        base.name === name && base.xml.namespace === xml.namespace && base.xml.typeNamespace === xml.typeNamespace,
    )
  return first.find((base) => others.every((bases) => isAmong(base, bases)))
}

/** Whether it stands for no schema at all. */
export function isUndeclared(contract: Contract): boolean {
  return contract.kind === 'unknown' && !contract.declared
}

/** Whether a sender may leave the member out. */
export function mayBeAbsent(member: Member): boolean {
  return !member.required || member.default !== undefined
}

/** Whether .NET reads the member as null if it is left out. */
export function isImpliedNull(member: Member): boolean {
  return !mayBeAbsent(member) && !member.mustBeSent && member.contract.kind === 'nullable'
}

/** It is a `ByteStream`. */
export function isByteStream(contract: Contract): boolean {
  const inner = nonNull(contract)
  return inner.kind === 'bytes' && inner.isStream === true
}

/** It is a `Streamed`. */
export function isStreamed(contract: Contract): contract is ListContract & { isStreamed: true } {
  return contract.kind === 'list' && contract.isStreamed === true
}

/** The contracts directly within one. */
export function partsOf(contract: Contract): Contract[] {
  switch (contract.kind) {
    case 'list':
      return [contract.item]
    case 'tuple':
      return contract.rest ? [...contract.items, contract.rest] : contract.items
    case 'record':
      return [contract.key, contract.value]
    case 'object':
      return [...contract.members, ...contract.extras].map((part) => part.contract)
    case 'nullable':
      return [contract.of]
    case 'union':
      return contract.options
    case 'variants':
      return contract.variants.map((variant) => variant.contract)
    default:
      return []
  }
}

/** The object types that a value of the contract may itself have. */
export function objectsOf(contract: Contract): ObjectContract[] {
  if (contract.kind === 'object') return [contract]
  return ['nullable', 'union', 'variants'].includes(contract.kind) ? partsOf(contract).flatMap(objectsOf) : []
}

/** A list that may be its own item. One value cannot stand for such a list: wrapping it would never end. */
export function isOwnItem(list: Contract): boolean {
  if (list.kind !== 'list') return false
  const seen = new Set([list.item])
  for (const contract of seen) {
    if (['list', 'nullable', 'union'].includes(contract.kind)) for (const part of partsOf(contract)) seen.add(part)
  }
  return seen.has(list)
}

/** Makes a cached test for whether a contract, or anything within it, has a trait. */
export function containsTest(test: (contract: Contract) => boolean): (contract: Contract) => boolean {
  const known = new WeakMap<Contract, boolean>()
  const search = (root: Contract): boolean => {
    const seen = new Set([root])
    for (const contract of seen) {
      if (known.get(contract) ?? test(contract)) return true
      if (!known.has(contract)) for (const part of partsOf(contract)) seen.add(part)
    }
    for (const contract of seen) known.set(contract, false)
    return false
  }
  return (contract) => {
    if (!known.has(contract)) known.set(contract, search(contract))
    return known.get(contract) === true
  }
}

/** The handler's value differs from the plain one, so it takes a walk to get from one to the other. */
export const isRich = containsTest(
  (contract) =>
    RICH.has(contract.kind) ||
    isConverted(contract) ||
    contract.lazy === true ||
    isStreamed(contract) ||
    hasOwnRule(contract) ||
    contract.facets.rule !== undefined ||
    (contract.kind === 'enum' && contract.numbers !== undefined) ||
    (contract.kind === 'object' &&
      contract.members.some((member) => member.name !== member.wireName || member.omitDefault)),
)

/** There is a `const` somewhere within. */
export const hasConstant = containsTest((contract) => contract.constant !== undefined)
/** Somewhere within, what a reply shows depends on more than the names of the members. */
export const hasAlternatives = containsTest(
  (contract) =>
    contract.kind === 'union' || (contract.constant ?? contract.branches ?? jsonContentOf(contract)) !== undefined,
)
/** There is an `if`, or a union with an option that is more than a piece of text, or a `JsonText` that may hold either. */
export const hasBranches = containsTest((contract): boolean => {
  if (contract.branches) return true
  const content = jsonContentOf(contract)
  // What a text holds may lead back to it, so it is not searched.
  return contract.kind === 'union' ? !isTextual(contract) : content !== undefined && !isTextual(content)
})
/** Such a union is within another. */
export const hasNestedUnions = containsTest(
  (contract) => contract.kind === 'union' && contract.options.some(hasBranches),
)
/** There is an integer somewhere within. */
export const hasInteger = containsTest((contract) => contract.kind === 'integer')

/** `'ordinal'` sorts by name, as .NET does. */
export type MemberOrder = 'declared' | 'ordinal'

/** The members that an object adds to its base. */
export function ownMembers(contract: ObjectContract): Member[] {
  return contract.members.filter((member) => !contract.base?.members.includes(member))
}

/** A base's members come first; within a type, those with an `order` come last. */
export function orderedMembers(contract: ObjectContract, order: MemberOrder = 'declared'): Member[] {
  const rank = (member: Member): number => member.order ?? -Number.MAX_VALUE
  const byName = (a: Member, b: Member): number => (escapeXmlName(a.wireName) < escapeXmlName(b.wireName) ? -1 : 1)
  const own = ownMembers(contract).sort((a, b) => rank(a) - rank(b) || (order === 'ordinal' ? byName(a, b) : 0))
  return contract.base ? [...orderedMembers(contract.base, order), ...own] : own
}

/** The contract of a member that the object does not name, if it allows that member. */
export function extraFor(contract: ObjectContract, key: string): Contract | undefined {
  return contract.extras.find((extra) => extra.pattern?.test(key) ?? true)?.contract
}

/** Whether a reader keeps a member that has no type. A forbidden one is for the validator to remove or refuse, as in JSON. */
export function keepsUntyped({ closed, untyped }: ObjectContract, key: string): boolean {
  return closed || untyped === 'all' || untyped?.includes(key) === true
}

/** As fields, its value needs keys with more than one step: it is no scalar, nor a list of them. */
export function isNested(contract: Contract): boolean {
  const inner = nonNull(contract)
  if (inner.kind === 'union') return inner.options.some(isNested)
  if (inner.kind === 'list' || inner.kind === 'tuple') return !partsOf(inner).every(isFlat)
  return !isFlat(inner)
}

const isFlat = (contract: Contract): boolean => isTextual(contract) || nonNull(contract).kind === 'unknown'
