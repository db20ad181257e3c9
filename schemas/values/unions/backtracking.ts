// Trying a union's options in turn, and the limit on how much of that one body can ask for.
import { Fault, isValueFault } from '../fault.js'
import { DEFAULT_LIMITS, type Limits } from '../limits.js'

const MEBIBYTE = 2 ** 20
/** In steps, each of which is about the reading of one value: an exception, and each level that it passes. */
const MISS = 25

let left = Infinity
let limit = Infinity
let trials = 0

/** Runs a synchronous walk over a body of this many bytes, within the limit. */
export function withinLimit<Result>(limits: Limits, bytes: number, walk: () => Result): Result {
  const before = { left, limit }
  limit = limits.backtracking ?? DEFAULT_LIMITS.backtracking
  left = limit * Math.max(1, bytes / MEBIBYTE)
  try {
    return walk()
  } finally {
    ;({ left, limit } = before)
  }
}

/** Counts steps against the limit. */
export function countSteps(steps: number): void {
  if ((left -= steps) >= 0) return
  throw new Fault('backtracking', `needs more tries at the options of unions than the backtracking limit of ${limit}`)
}

/** Whether an option is being tried, so that what is read now may be read again. */
export const isTrying = (): boolean => trials > 0

/** Counts steps that may have to be taken again, because an option is being tried. */
export function countStepsIfTrying(steps: number): void {
  if (trials > 0) countSteps(steps)
}

/** Tries one option. A value that is not of it gives the fault. */
export function tryOption<Result>(read: () => Result): Result | Fault {
  trials++
  try {
    return read()
  } catch (error) {
    if (!isValueFault(error)) throw error
    countSteps(MISS * (1 + error.path.length))
    return error
  } finally {
    trials--
  }
}
