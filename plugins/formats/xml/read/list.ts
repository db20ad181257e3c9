// A list's element. Partners name its items as they like, so this is where the reader has to judge by shape.
import { Fault, excerpt, modelFault } from '../../../../schemas/values/fault.js'
import { tooMany } from '../../../../schemas/values/limits.js'
import { trim } from '../../../../schemas/values/scalars/parse.js'
import { LENIENT } from '../../../../schemas/values/unions/for-requests.js'
import { isOwnItem } from '../../../../schemas/contract/traits.js'
import { Tag } from '../syntax/codes.js'
import type { Cursor } from '../syntax/cursor.js'
import { isChild, leavesOf, optionNames, type Field, type ListContent, type Slot } from '../layout/layout.js'
import { partReader, type Read, type ReaderContext } from './context.js'
import { ElementPreview, lookAhead } from './survey.js'
import { tolerate } from '../../../../schemas/values/mistakes.js'

/** The element is itself the one item; or its items are the children of the item's name, of another name, or all. */
export type ItemRule = 'one' | 'named' | { local: string } | 'any'

function fieldsOf({ content }: Slot): Field[] {
  if (content.kind === 'variants') return content.options.flatMap((option) => leavesOf(option.content))
  return content.kind === 'object' ? leavesOf(content) : []
}

const MOST_NAMES = 100

const ambiguous = (reason: string, { start }: Cursor): Fault => new Fault('value', reason, start)

/** The steps of reading a list's element. */
export interface ListSteps {
  read: ReturnType<typeof partReader>
  isItem: (cursor: Cursor) => boolean
  /** Moves from the list's start tag to its first child, if that shows that the items have their usual name. */
  startsAsUsual: (cursor: Cursor) => boolean | 'empty'
  /** Looks at all of the list, and comes back to its start tag. */
  ruleOf: (cursor: Cursor) => ItemRule
  /** Whether the child is an item by the rule. */
  takes: (cursor: Cursor, rule: Exclude<ItemRule, 'one'>) => boolean
}

/** Makes the steps for one type of list. */
export function listSteps({ item, contract }: ListContent, context: ReaderContext): ListSteps {
  const read = partReader(item, context, contract.strict)
  const tag = new Tag(item)
  const fields = fieldsOf(item)
  const members = new Set(fields.filter(isChild).map((field) => field.local))
  const attributes = new Set(fields.filter((field) => field.place === 'attribute').map((field) => field.local))
  const mayBeOne = item.content.kind !== 'list' && item.content.kind !== 'choices' && !isOwnItem(contract)
  const options = optionNames(item.content)
  const isItem = (cursor: Cursor): boolean => cursor.isNamed(tag) || (options.size > 0 && options.has(cursor.local))
  const isAlsoMember = [item.local, ...options.keys()].some((name) => members.has(name))
  const isOpen = fields.some(
    ({ place, content }) => place === 'any' || place === 'attributes' || (place === 'text' && content.kind === 'raw'),
  )
  const isClosed = fields.length > 0 && !isOpen && !(item.content.kind === 'object' && item.content.extras.size > 0)
  const hasText = fields.some(({ place }) => place === 'text')
  const mayDiffer = ['any', 'raw', 'union'].includes(item.content.kind)

  /** Passes a child. It is `like` an item if it has one of an item's members, and `unlike` if it has only other content. */
  function likeness(cursor: Cursor): 'like' | 'unlike' | undefined {
    if (!isClosed) return void cursor.skip()
    const { nil, type } = cursor
    const child = new ElementPreview(cursor)
    const hasOwnText = trim(child.text) !== ''
    if (child.attributes.some(({ local }) => attributes.has(local) || (local === 'href' && cursor.isInEnvelope)))
      return 'like'
    if (type !== undefined || [...child.keys()].some((name) => members.has(name))) return 'like'
    if (nil || (hasText && hasOwnText)) return undefined
    return hasOwnText || child.children.size > 0 || child.attributes.length > 0 ? 'unlike' : undefined
  }

  function itemRuleOf(cursor: Cursor): ItemRule {
    const hasAttribute = cursor.attributes.some((attribute) => attributes.has(attribute.local))
    // Every child of one of SOAP encoding's arrays is an item, whatever its name.
    if (cursor.isInEnvelope && cursor.attributes.some(({ local }) => local === 'arrayType' || local === 'itemType'))
      return 'any'
    if (trim(cursor.textBetween()) !== '') return mayBeOne ? 'one' : 'any'
    const others = new Set<string>()
    let repeat = ''
    let isOneKind = true
    let [named, own, like, unlike] = [0, '', '', '']
    while (cursor.nextChild()) {
      const [{ local }, isNamed] = [cursor, isItem(cursor)]
      if (isNamed && !members.has(local)) return 'named'
      const looks = likeness(cursor)
      if (isNamed && looks !== 'unlike') named++
      else if (members.has(local)) own = local
      else if (others.has(local)) repeat = local
      else if (others.size < MOST_NAMES) others.add(local)
      if (members.has(local) || !looks) continue
      if (looks === 'unlike') unlike = local
      else [isOneKind, like] = [isOneKind && (like === '' || like === local), local]
    }
    if (named > (own ? 1 : 0)) return 'named'
    if (own && like && !context.exact)
      throw ambiguous(`may be one item, for its <${excerpt(own)}>, or a list of <${excerpt(like)}>`, cursor)
    if (own || (hasAttribute && !like)) return 'one'
    if (context.exact) return 'named'
    if (like && isOneKind && !mayDiffer && options.size === 0) return { local: like }
    const expected = `must hold <${item.local}> elements`
    if (unlike) throw ambiguous(`${expected}, found <${excerpt(unlike)}>, which has none of their members`, cursor)
    // As a `<count>` beside the `<id>`s.
    const odd = repeat && !mayDiffer ? [...others].find((name) => name !== repeat) : undefined
    if (odd) throw ambiguous(`${expected}, found <${excerpt(odd)}> among <${excerpt(repeat)}> elements`, cursor)
    return 'any'
  }

  if (contract.strict) {
    const takes = (cursor: Cursor): boolean => {
      const isOwn = cursor.isNamed(tag) && cursor.namespace === item.namespace
      const found = cursor.isNamed(tag) ? cursor.namespace : undefined
      if (!isOwn) tolerate(modelFault({ expected: () => `<${item.local}>` }, cursor.local, found, cursor.start), cursor)
      return cursor.isNamed(tag)
    }
    return { read, isItem, takes, startsAsUsual: (cursor) => cursor.nextChild() || 'empty', ruleOf: () => 'named' }
  }
  return {
    read,
    isItem,
    startsAsUsual(cursor) {
      if ((attributes.size > 0 && cursor.attributes.length > 0) || trim(cursor.textBetween()) !== '') return false
      if (cursor.isInEnvelope && cursor.attributes.length > 0) return false
      return cursor.nextChild() ? !isAlsoMember && isItem(cursor) : 'empty'
    },
    ruleOf(cursor) {
      const rule = lookAhead(cursor, () => itemRuleOf(cursor))
      if (rule !== 'named' || !isAlsoMember) cursor.losses += LENIENT
      return rule
    },
    takes: (cursor, rule) => (rule === 'named' ? isItem(cursor) : rule === 'any' || cursor.local === rule.local),
  }
}

/** Reads a list's element. */
export function listReader(content: ListContent, context: ReaderContext): Read {
  const { read, startsAsUsual, ruleOf, takes } = listSteps(content, context)
  return (cursor) => {
    const bookmark = cursor.bookmark()
    const items: unknown[] = []
    const usual = startsAsUsual(cursor)
    if (usual === 'empty') return items
    const rule = usual ? 'named' : (cursor.rewind(bookmark), ruleOf(cursor))
    if (rule === 'one') return [read(cursor, 0, false)]
    if (!usual && !cursor.nextChild()) return items
    let count = 0
    do {
      if (++count > cursor.limits.items) throw tooMany(cursor.limits)
      if (takes(cursor, rule)) items.push(read(cursor, items.length))
      else cursor.skip()
    } while (cursor.nextChild())
    return items
  }
}
