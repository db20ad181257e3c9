// What the readers of the different contents share.
import type { StrictRules } from '../../../../schemas/contract/contract.js'
import { Fault, withPathStep } from '../../../../schemas/values/fault.js'
import { isTolerant, refuse } from '../../../../schemas/values/mistakes.js'
import { requireValue, type Spelling } from '../../../../schemas/values/scalars/parse.js'
import { placeOf } from '../syntax/scanner.js'
import type { Bookmark, Cursor } from '../syntax/cursor.js'
import { optionNames, type Slot } from '../layout/layout.js'
import { readAny } from './any.js'

/**
 * Takes the cursor from a start tag past the element's end. `undefined` is an element that gives no value. `name` is the
 * element's, where that is free to tell which option or variant it holds.
 */
export type Read = (cursor: Cursor, name?: string) => unknown

/** What all readers of one document type share. */
export interface ReaderContext {
  /** `strict` are the rules of the element around it. They hold for a child that is only text. */
  readerOf: (slot: Slot, strict?: StrictRules) => Read
  spelling: Spelling
  /** Items must have their names. */
  exact: boolean
  /** A nullable member that is left out is null. */
  impliesNull: boolean
  /** Those that the contract has anywhere. */
  namespaces: () => Set<string>
}

/** Whether a namesake is from a namespace that has nothing to do with the contract. */
export function isExtension(namespace: string, parent: string, { namespaces }: ReaderContext): boolean {
  return namespace !== parent && namespace !== '' && !namespaces().has(namespace)
}

/** The name of the element that the cursor is on, unless it is the one that we would write for any value. */
export function freeName(slot: Slot & { local?: string }): (cursor: Cursor) => string | undefined {
  const isFixed = slot.local === undefined || optionNames(slot.content).size === 0
  return (cursor) => (isFixed || cursor.local === slot.local ? undefined : cursor.local)
}

/** Reads an item or an entry, which cannot be absent. With `isOwn` false, the element is its list's. */
export function partReader(
  slot: Slot,
  { readerOf }: ReaderContext,
  strict?: StrictRules,
): (cursor: Cursor, step: string | number, isOwn?: boolean) => unknown {
  const [read, nameOf] = [readerOf(slot, strict), freeName(slot)]
  return (cursor, step, isOwn = true) => {
    const { start } = cursor
    const bookmark = wayBack(cursor)
    try {
      return requireValue(read(cursor, isOwn ? nameOf(cursor) : undefined), slot.contract)
    } catch (error) {
      if (bookmark) return refuseElement(error, cursor, bookmark)
      throw withPosition(error, step, start)
    }
  }
}

/** In a tolerant reading, the way back to the start tag that the cursor is on. */
export const wayBack = (cursor: Cursor): Bookmark | undefined => (isTolerant() ? cursor.bookmark() : undefined)

/** Keeps an element that could not be read as it came, and passes it. */
export function refuseElement(error: unknown, cursor: Cursor, bookmark: Bookmark): unknown {
  const offset = (error as Fault).offset ?? bookmark.start
  const given = (): unknown => (cursor.rewind(bookmark), readAny(cursor, true))
  return refuse(error, given, () => placeOf(cursor.source, offset))
}

/** Gives a fault its step in the path, and its place in the document if it has none yet. */
export function withPosition<T>(error: T, step: string | number | undefined, offset: number): T {
  if (error instanceof Fault) error.offset ??= offset
  return withPathStep(error, step)
}

/** Notes on the cursor that a value is INF or NaN. Gives the value. */
export function noteNonFinite(cursor: Cursor, value: unknown): unknown {
  if (typeof value === 'number' && !Number.isFinite(value)) cursor.nonFinite = true
  return value
}
