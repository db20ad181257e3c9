import { isDigit } from './scalars/digits.js'
import { Fault, withPathStep } from './fault.js'
import type { Members } from './objects.js'

/** The bounds on a document that is read. One that is beyond them is refused. */
export interface Limits {
  /** Lists and objects within each other. */
  depth: number
  /** Items of one list. */
  items: number
  /** Steps spent on trying the options of unions, for each MiB of a body. A step is about the reading of one value. */
  backtracking?: number
  /** Bytes of one row of a `Streamed` list. */
  rowSize?: number
}

/** The limits where the app gives none. */
export const DEFAULT_LIMITS: Required<Limits> = { depth: 64, items: 100_000, backtracking: 1_000_000, rowSize: 2 ** 20 }

/** The fault of a value beyond the depth limit. */
export function tooDeep(limits: Limits): Fault {
  return new Fault('depth', `is nested deeper than the depth limit of ${limits.depth}`)
}

/** The fault of a list beyond the item limit. */
export function tooMany(limits: Limits): Fault {
  return new Fault('items', `has more items than the limit of ${limits.items}`)
}

// A validator that coerces would round a long string of digits too.
function mayRound(value: unknown): boolean {
  if (typeof value === 'number') return Math.abs(value) > Number.MAX_SAFE_INTEGER
  // A date has a dash as its fifth character, and a guid as its ninth.
  return typeof value === 'string' && value.length > 15 && isDigit(value.charCodeAt(4)) && isDigit(value.charCodeAt(8))
}

/** Holds a parsed value to the limits. Returns whether it has a number that may be too large to be exact. */
export function checkLimits(value: unknown, limits: Limits, depth = 1): boolean {
  if (typeof value !== 'object' || value === null) return mayRound(value)
  if (depth > limits.depth && !isLeaf(value)) throw tooDeep(limits)
  let large = false
  let step: string | number | undefined
  try {
    if (Array.isArray(value)) {
      if (value.length > limits.items) throw tooMany(limits)
      for (step = 0; step < value.length; step++) if (checkLimits(value[step], limits, depth + 1)) large = true
    } else if (!ArrayBuffer.isView(value)) {
      for (const key in value) {
        const member = (value as Members)[key]
        step = key
        if (typeof member === 'object' ? checkLimits(member, limits, depth + 1) : mayRound(member)) large = true
      }
    }
  } catch (error) {
    throw withPathStep(error, step)
  }
  return large
}

function isLeaf(value: object): boolean {
  return value instanceof Date || ArrayBuffer.isView(value)
}
