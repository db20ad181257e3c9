// What the readers of the different contents share.
import { Fault, within } from '../../../../schemas/values/fault.js'
import type { Spelling } from '../../../../schemas/values/scalars.js'
import type { Cursor } from '../syntax/cursor.js'
import type { Slot } from '../layout/layout.js'

/** Takes the cursor from a start tag past the element's end. `undefined` is an element that gives no value. */
export type Read = (cursor: Cursor) => unknown

export interface Reading {
  readerOf: (slot: Slot) => Read
  spelling: Spelling
}

/** Gives a fault its step in the path, and its place in the document if it has none yet. */
export function withPosition<T>(error: T, step: string | number | undefined, offset: number): T {
  if (error instanceof Fault) error.offset ??= offset
  return within(error, step)
}

export function noteNonFinite(cursor: Cursor, value: unknown): unknown {
  if (typeof value === 'number' && !Number.isFinite(value)) cursor.nonFinite = true
  return value
}
