// Where each part of a contract goes in XML. The reader, the writer, XSD and OpenAPI all work from this.
import type { Contract, Member, ObjectContract, RecordContract } from '../../../../schemas/contract/contract.js'
import type {
  ListContract,
  ScalarContract,
  UnionContract,
  VariantsContract,
} from '../../../../schemas/contract/contract.js'
import { escapeXmlName } from '../../../../schemas/contract/names.js'
import { cached } from '../../../../schemas/values/objects.js'
import type { Name } from '../syntax/names.js'
import { declaredName } from './type-names.js'

/** What an element holds, whatever it is called. `contract` may allow null; `content` is for the other values. */
export interface Slot {
  contract: Contract
  content: Content
}

export interface Element extends Slot, Name {}

export interface Field extends Element {
  member: Member
  /** `repeated` is a list without a wrapper, and the element is then its item. */
  place: 'element' | 'repeated' | 'attribute' | 'text'
  /** Another local name that is read. Version 0.1 wrote it. */
  alias?: string
  /** It is in no namespace, and a namesake that has one is not it. */
  isUnqualified?: boolean
}

export interface ObjectContent {
  kind: 'object'
  contract: ObjectContract
  namespace: string
  fields: Field[]
  extras: Map<Contract, Slot>
}

export interface ListContent {
  kind: 'list'
  contract: ListContract
  namespace: string
  item: Element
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

export interface VariantsContent {
  kind: 'variants'
  contract: VariantsContract
  options: { type: Name; content: ObjectContent }[]
}

export interface UnionContent {
  kind: 'union'
  contract: UnionContract
  options: Slot[]
}

export type Content =
  | { kind: 'scalar'; contract: ScalarContract }
  | { kind: 'any'; declared: boolean; namespace: string }
  | { kind: 'tuple'; contract: Contract; namespace: string; items: Element[] }
  | ObjectContent
  | ListContent
  | RecordContent
  | DictionaryContent
  | VariantsContent
  | UnionContent

export function slotsOf(content: Content): Slot[] {
  switch (content.kind) {
    case 'object':
      return [...content.fields, ...content.extras.values()]
    case 'list':
      return [content.item]
    case 'tuple':
      return content.items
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

export const isChild = ({ place }: Field): boolean => place === 'element' || place === 'repeated'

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
      if (option.content.kind !== 'scalar') add(declaredName(option.contract).local, index)
    })
  }
  return named
}
