// Where each part of a contract goes in XML. The reader, the writer, XSD and OpenAPI all work from this.
import type { Contract, Member, ObjectContract, RecordContract } from '../../../../schemas/contract/contract.js'
import type {
  Branches,
  ListContract,
  ScalarContract,
  TupleContract,
  UnionContract,
  VariantsContract,
} from '../../../../schemas/contract/contract.js'
import type { MarkupRules } from '../../../../schemas/contract/rules.js'
import { escapeXmlName } from '../../../../schemas/contract/names.js'
import { Fault } from '../../../../schemas/values/fault.js'
import { cached } from '../../../../schemas/values/objects.js'
import type { Name } from '../syntax/names.js'
import { declaredName } from './type-names.js'
import type { Place } from '../../../../schemas/contract/places.js'

/** What an element holds, whatever it is called. `contract` may allow null; `content` is for the other values. */
export interface Slot {
  contract: Contract
  content: Content
}

/** An element's name, and what the element holds. */
export interface Element extends Slot, Name {
  /** It is a root that is a `Choice`, so the document's root is one of these in its place. */
  options?: Field[]
}

/** A member of an object, and its place in the object's element. */
export interface Field extends Element {
  member: Member
  /** If it is `repeated`, the element is the list's item. For a choice, the content's fields are the options. */
  place: Place
  /** Among an object's leaves, the choice that it is an option of. */
  owner?: Field
  /** Another local name and another namespace that are read. Version 0.1 wrote them. */
  alias?: string
  aliasNamespace?: string
  /** It is in no namespace, and a namesake that has one is not it. */
  isUnqualified?: boolean
}

/** An object's members, in the order in which they are written. */
export interface ObjectContent {
  kind: 'object'
  contract: ObjectContract
  namespace: string
  fields: Field[]
  extras: Map<Contract, Slot>
}

/** A list whose items are child elements. */
export interface ListContent {
  kind: 'list'
  contract: ListContract
  namespace: string
  item: Element
}

/** `rest` is the element of each item after `items`. */
export interface TupleContent {
  kind: 'tuple'
  contract: TupleContract
  namespace: string
  items: Element[]
  rest?: Element
}

/** A list of choices in an element of its own. It is read and written as the one member of `holder`. */
export interface ChoicesContent {
  kind: 'choices'
  contract: ListContract
  namespace: string
  holder: ObjectContent
}

/** Runs a step on a `holder`, whose member is no part of a fault's path. */
export function withoutHolderStep<Result>(step: () => Result): Result {
  try {
    return step()
  } catch (error) {
    if (error instanceof Fault && error.path[0] === '') error.path.shift()
    throw error
  }
}

/** Each key is an element's name. */
export interface RecordContent {
  kind: 'record'
  contract: RecordContract
  namespace: string
  value: Slot
}

/** Each entry is an element that holds a key and a value. */
export interface DictionaryContent {
  kind: 'dictionary'
  contract: RecordContract
  namespace: string
  entry: Name
  key: Element
  value: Element
}

/** Variants, each with its `xsi:type`. */
export interface VariantsContent {
  kind: 'variants'
  contract: VariantsContract
  options: { type: Name; content: ObjectContent }[]
}

/** A union, with the layout of each option. */
export interface UnionContent {
  kind: 'union'
  contract: UnionContract
  options: Slot[]
  /** Arranges an option, or several options together. */
  arrange: (applied: Contract) => Slot
}

/** Where an `if` decides what the element holds, the layout under the branches that hold is made when it is needed. */
export interface Conditional {
  branches: Branches
  arrange: (applied: Contract) => Slot
}

/** What an element holds. */
export type Content = ContentKind & { conditional?: Conditional }

type ContentKind =
  | { kind: 'scalar'; contract: ScalarContract }
  // Text in a spelling that only XML has, and markup.
  | { kind: 'simple'; contract: Contract }
  | { kind: 'raw'; contract: Contract; rules: MarkupRules }
  | { kind: 'any'; declared: boolean; namespace: string }
  | TupleContent
  | ObjectContent
  | ListContent
  | ChoicesContent
  | RecordContent
  | DictionaryContent
  | VariantsContent
  | UnionContent

/** The slots directly within a content. */
export function slotsOf(content: Content): Slot[] {
  switch (content.kind) {
    case 'object':
      return [...content.fields, ...content.extras.values()]
    case 'list':
      return [content.item]
    case 'choices':
      return content.holder.fields
    case 'tuple':
      return content.rest ? [...content.items, content.rest] : content.items
    case 'record':
      return [content.value]
    case 'dictionary':
      return [content.key, content.value]
    case 'variants':
      return content.options.map((option) => ({ contract: option.content.contract, content: option.content }))
    case 'union':
      return content.options
    default:
      return []
  }
}

/** Every content that can occur under the roots, once each. */
export function contentsOf(...roots: Slot[]): Content[] {
  const seen = new Set(roots.map((root) => root.content))
  for (const content of seen) for (const slot of slotsOf(content)) seen.add(slot.content)
  return [...seen]
}

/** Whether the field is a child element under its own name. */
export const isChild = ({ place }: Field): boolean => place === 'element' || place === 'repeated'

/** It is an element or an attribute, under its own name. */
export const isNamed = (field: Field): boolean => isChild(field) || field.place === 'attribute'

/** The options of a field that is a choice or a list of them. */
export function optionsOf({ place, content }: Field): Field[] | undefined {
  return place === 'choice' || place === 'choices' ? (content as ObjectContent).fields : undefined
}

const leaves = new WeakMap<ObjectContent, Field[]>()

/** An object's fields, with the options of each choice in its place. */
export function leavesOf(content: ObjectContent): Field[] {
  return cached(leaves, content, () =>
    content.fields.flatMap((owner) => optionsOf(owner)?.map((option) => ({ ...option, owner })) ?? owner),
  )
}

/** Whether the element has text of its own, beside which white space would count. */
export function hasText(content: Content): boolean {
  if (content.kind === 'choices') return hasText(content.holder)
  return content.kind === 'object' && leavesOf(content).some(({ place }) => place === 'text')
}

/** The options of variants or of a union that are more than text, by the names of their types. */
export function optionNames(content: Content): Map<string, number[]> {
  const named = new Map<string, number[]>()
  const add = (name: string | undefined, index: number): unknown => name && cached(named, name, () => []).push(index)
  if (content.kind === 'variants') {
    content.options.forEach(({ type, content: { contract } }, index) => {
      for (const name of new Set([type.local, contract.xml.name && escapeXmlName(contract.xml.name)])) add(name, index)
    })
  } else if (content.kind === 'union') {
    content.options.forEach((option, index) => {
      if (option.content.kind !== 'scalar' && option.content.kind !== 'simple')
        add(declaredName(option.contract).local, index)
    })
  }
  return named
}

/** Whether a field is one element that is always written, and before `other`. */
export const isAlwaysBefore = (field: Field, other: Field, leaves: Field[]): boolean =>
  field.place === 'element' && field.member.required && !field.owner && leaves.indexOf(field) < leaves.indexOf(other)
