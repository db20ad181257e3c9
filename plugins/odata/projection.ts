// Reads `$select` and `$expand`. All members are in a row already, so both only choose among them, and narrow lists.
import type { Contract, Member } from '../../schemas/contract/contract.js'
import { nonNull, itemOf } from '../../schemas/contract/traits.js'
import { excerpt, quote } from '../../schemas/values/fault.js'
import { cached } from '../../schemas/values/objects.js'
import { BadQuery, QueryFault, beyondLimit } from '../query/errors.js'
import { allMembersOf } from '../query/members.js'
import { queryIn } from '../query/parse/options.js'
import type { Vocabulary } from '../query/parse/expressions.js'
import { areInLine, contractAt, itemsAt, memberAt, placeOf, whole, type Place } from '../query/parse/places.js'
import { checkLength, reading } from '../query/parse/reader.js'
import type { Query } from '../query/tree.js'
import { isStructured } from './edm.js'
import { NotImplemented } from './errors.js'
import { OF_LISTS, OF_OBJECTS, checkApplicable, systemOptions, type Options } from './system-options.js'

/** What is shown of a value, or of each item of a list. */
export interface Projection {
  /** The members that `parts` lacks are shown too. */
  isWhole: boolean
  /** By the handler's names. */
  parts: Map<string, Projection>
  /** For a list: which of its items are shown. */
  query?: Query
}

const ITEM = /^([^()]*?)\s*(?:\((.*)\))?$/s

/** The projection that shows all of a value. */
export const wholeProjection = (isWhole = true): Projection => ({ isWhole, parts: new Map() })

/** The pieces between separators that are in no brackets and no quotes, each with its offset. */
function split(text: string, separator: string): [piece: string, offset: number][] {
  const pieces: [string, number][] = []
  let [start, depth] = [0, 0]
  for (const { 0: mark, index } of text.matchAll(/'[^']*'?|"(?:[^"\\]|\\.)*"?|[()[\],;]|$/gs)) {
    depth += Number(mark === '(' || mark === '[') - Number(mark === ')' || mark === ']')
    if (mark !== '' && (mark !== separator || depth !== 0)) continue
    pieces.push([text.slice(start, index).trim(), start])
    start = index + 1
  }
  return pieces
}

function nestedOptions(text: string): Options {
  const pairs = split(text, ';').map(([option]): [string, string] => {
    const [, name, value = ''] = /^\$?(\w+)=(.*)$/s.exec(option) ?? []
    if (name === undefined) throw new QueryFault(`expected an option such as $select=Name, found ${quote(option)}`)
    return [`$${name}`, value]
  })
  return systemOptions(pairs)
}

/** The place at the end of a path. It passes through lists, and `members` has all that are on the way. */
export function placeOn(names: string[], vocabulary: Vocabulary): { place: Place; members: Member[] } {
  let place = placeOf(vocabulary.row)
  const members = names.map((name) => {
    if (name === '$ref') throw new NotImplemented('$ref is not implemented')
    place = memberAt(contractAt(place).kind === 'list' ? itemsAt(place, 0) : place, name, vocabulary)
    return place.members.at(-1) as Member
  })
  return { place, members }
}

/** The vocabulary of a member's value, or of its items. */
function vocabularyAt(place: Place, vocabulary: Vocabulary): Vocabulary {
  const { path } = place
  const allowed = vocabulary.allowed?.filter((steps) => areInLine(steps, path)).map((steps) => steps.slice(path.length))
  return { ...vocabulary, row: itemOf(contractAt(place)), allowed }
}

/** The query in the options, without `$select`, which is read here. */
export function listQuery(options: Options, vocabulary: Vocabulary): Query {
  return queryIn(new Map([...options].filter(([name]) => name !== '$select')), vocabulary)
}

const isTransformed = (contract: Contract): boolean => {
  const inner = nonNull(contract)
  return !!(contract.conversion ?? inner.conversion) || (inner.kind === 'list' && isTransformed(inner.item))
}

/** Reads the options of a member at `place` into its projection. `above` are the contracts from the row down to it. */
export function narrow(part: Projection, options: Options, place: Place, above: Contract[], outer: Vocabulary): void {
  const [vocabulary, isList] = [vocabularyAt(place, outer), contractAt(place).kind === 'list']
  const what = `the member ${excerpt(place.members.at(-1)?.wireName ?? '')}`
  const applicable = isList ? OF_LISTS.filter((name) => name !== '$search') : OF_OBJECTS
  checkApplicable(
    options,
    applicable.filter((name) => isStructured(vocabulary.row) || !OF_OBJECTS.includes(name)),
    what,
  )
  if ([...options.keys()].some((name) => !OF_OBJECTS.includes(name))) {
    if (above.slice(0, -1).some(isTransformed) || above.at(-1)?.conversion || contractAt(place).conversion)
      throw new BadQuery(`${what} is transformed, so its items cannot be chosen`)
    part.query = listQuery(options, vocabulary)
  }
  project(part, options, vocabulary, above)
}

function addItem(root: Projection, item: string, isExpand: boolean, vocabulary: Vocabulary, above: Contract[]): void {
  const [, path, nested] = ITEM.exec(item) ?? []
  if (!path) throw new QueryFault(`expected a member, with any options in brackets, found ${quote(item)}`)
  const names = path.split('/').map((name) => name.trim())
  const isAll = names.at(-1) === '*'
  const { place, members } = placeOn(isAll ? names.slice(0, -1) : names, vocabulary)
  const options: Options = nested ? nestedOptions(nested) : new Map<string, string>()
  if (members.length > 0 && !options.has('$select')) whole(place, vocabulary.allowed)
  if (above.length + members.length > vocabulary.limits.depth)
    throw beyondLimit(`it is nested deeper than the limit of ${vocabulary.limits.depth}`)
  const part = members.reduce(
    (holder, { name }) => cached(holder.parts, name, () => wholeProjection(isExpand && holder.isWhole)),
    root,
  )
  if (isAll && isExpand) {
    // Every member that could be named in its place.
    for (const { name, contract } of allMembersOf(vocabularyAt(place, vocabulary).row))
      if (isStructured(itemOf(contract))) cached(part.parts, name, wholeProjection)
  } else if (!isExpand || part.parts.size === 0) part.isWhole = true
  const contracts = [...above, ...members.map(({ contract }) => contract)]
  if (options.size > 0) narrow(part, options, place, contracts, { ...vocabulary, isNested: true })
}

/** Adds `$select` and `$expand` to a projection. `above` are the contracts from the row down to it. */
export function project(
  root: Projection,
  options: Options,
  vocabulary: Vocabulary,
  above = [vocabulary.row],
): Projection {
  if (options.has('$select')) root.isWhole = false
  for (const option of OF_OBJECTS) {
    const text = options.get(option)
    if (text === undefined) continue
    reading(option, () => checkLength(text, vocabulary.limits))
    for (const [item, offset] of split(text, ','))
      reading(
        option,
        () => addItem(root, item, option === '$expand', vocabulary, above),
        () => offset,
      )
  }
  return root
}
