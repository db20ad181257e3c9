// The members that are child elements, and how each child is stored.
import type { StrictRules } from '../../../../schemas/contract/contract.js'
import { allowsNull, nonNull } from '../../../../schemas/contract/traits.js'
import { repeated, withPathStep } from '../../../../schemas/values/fault.js'
import { tooMany } from '../../../../schemas/values/limits.js'
import { requireValue } from '../../../../schemas/values/scalars/parse.js'
import type { Field } from '../layout/layout.js'
import { Tag } from '../syntax/codes.js'
import type { Cursor } from '../syntax/cursor.js'
import { readNil } from './any.js'
import { withPosition, wayBack, refuseElement, type Read, type ReaderContext } from './context.js'
import { readRawElement } from './raw.js'
import { absent, append, indexOf } from './values.js'
import { tolerate } from '../../../../schemas/values/mistakes.js'

/** A field with what reading it needs. `values[index]` holds its value until the object is whole. */
export interface Target {
  field: Field
  index: number
  tag: Tag
  read: Read
  isRepeated: boolean
  /** Its place among the elements. */
  place: number
}

/** The target of a child that a member names, or of those that none does. */
export function targetOf(
  field: Field,
  place: number,
  places: Field[],
  { readerOf }: ReaderContext,
  strict?: StrictRules,
): Target {
  const isAny = field.place === 'any'
  const isList = field.place === 'repeated' || (isAny && nonNull(field.member.contract).kind === 'list')
  const [index, isRepeated] = [indexOf(field, places), isList || field.owner?.place === 'choices']
  const { content } = field
  const read: Read =
    isAny && content.kind === 'raw' ? (cursor) => readRawElement(cursor, content.rules) : readerOf(field, strict)
  return { field, index, place, tag: new Tag(field), read, isRepeated }
}

/** Members mostly come in the contract's order, with at most a few optional ones left out. */
export const LOOK_AHEAD = 4

/** The target of the child that the cursor is on, if it is one of those that are due. */
export function expect(cursor: Cursor, targets: Target[], first: number): Target | undefined {
  for (let place = first; place < targets.length && place < first + LOOK_AHEAD; place++) {
    const target = targets[place] as Target
    if (cursor.isNamed(target.tag) && target.tag.namespace === cursor.namespace) return target
  }
  return undefined
}

/** Takes what follows a tag, as far as it needs no search for a member. Gives the place of the child that is due then. */
export type ReadOn = (cursor: Cursor, values: unknown[], first: number) => number

function store({ field, index, read }: Target, cursor: Cursor, values: unknown[]): void {
  const before = values[index]
  const { kind } = field.content
  if (before !== undefined && kind !== 'list' && kind !== 'choices' && field.place !== 'any')
    return (tolerate(repeated(), cursor), void cursor.skip())
  const bookmark = before === undefined ? wayBack(cursor) : undefined
  let value: unknown
  try {
    value = read(cursor)
    if (before === undefined && value === undefined) value = absent(field)
  } catch (error) {
    if (!bookmark) throw error
    value = refuseElement(error, cursor, bookmark)
  }
  if (before === undefined) values[index] = value
  else if (field.place === 'any') values[index] = (before as string) + (value as string)
  else if (!Array.isArray(before) || !Array.isArray(value)) throw repeated()
  // A list's element that repeats adds to the list.
  else for (const item of value) if (before.push(item) > cursor.limits.items) throw tooMany(cursor.limits)
}

function storeItem({ field, index, read }: Target, cursor: Cursor, values: unknown[]): void {
  const isNullList = field.place === 'repeated' && allowsNull(field.member.contract) && !allowsNull(field.contract)
  if (cursor.nil && values[index] === undefined && isNullList) {
    values[index] = readNil(cursor)
    return
  }
  const { start } = cursor
  const bookmark = wayBack(cursor)
  let value: unknown
  try {
    value = requireValue(read(cursor), field.contract)
  } catch (error) {
    if (bookmark) return append(field, index, refuseElement(error, cursor, bookmark), cursor, values)
    if (field.owner?.place === 'choices') withPathStep(error, field.member.wireName)
    throw withPosition(error, (values[index] as unknown[] | undefined)?.length ?? 0, start)
  }
  append(field, index, value, cursor, values)
}

/** Reads the child that the cursor is on into its place. */
export function readChild(target: Target, cursor: Cursor, values: unknown[]): void {
  const { start } = cursor
  try {
    if (target.isRepeated) storeItem(target, cursor, values)
    else store(target, cursor, values)
  } catch (error) {
    const { member, owner } = target.field
    if (owner?.place !== 'choices') withPathStep(error, member.wireName)
    throw withPosition(error, owner?.member.wireName, start)
  }
}
