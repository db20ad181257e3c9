// Trying a union's options in turn, and the limit on how much of that one body can ask for.
import { Fault, isValueFault } from './fault.js'
import { DEFAULT_LIMITS, type Limits } from './limits.js'
import type { Candidate } from './narrow.js'

const MEBIBYTE = 2 ** 20
/** In steps, each of which is about the reading of one value: a second try; an exception, and each level that it passes. */
const RETRY = 12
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
export function spend(steps: number): void {
  if ((left -= steps) >= 0) return
  throw new Fault('backtracking', `needs more tries at the options of unions than the backtracking limit of ${limit}`)
}

/** Whether an option is being tried, so that what is read now may be read again. */
export const isTrying = (): boolean => trials > 0

/** Counts steps that may have to be taken again, because an option is being tried. */
export function spendIfTrying(steps: number): void {
  if (trials > 0) spend(steps)
}

/** Tries one option. A value that is not of it gives the fault. */
export function trial<Result>(read: () => Result): Result | Fault {
  trials++
  try {
    return read()
  } catch (error) {
    if (!isValueFault(error)) throw error
    spend(MISS * (1 + error.path.length))
    return error
  } finally {
    trials--
  }
}

/** What reading a value as one option gave. */
export interface Reading {
  value: unknown
  /** How much was skipped or read leniently. */
  losses: number
  fits: boolean
}

const progress = ({ offset, path }: Fault): number => offset ?? path.length

/** Of the options that fit, the first that loses least; else one that was read; else the fault that got furthest. */
export function bestReading<Result extends Reading>(
  candidates: Candidate[],
  read: (index: number) => Result,
): Result | Fault {
  let best: Result | undefined
  let bestIndex = 0
  let fault: Fault | undefined
  const beats = (losses: number, index: number, other: Result): boolean =>
    losses < other.losses || (losses === other.losses && index < bestIndex)
  for (const { index, unknown } of candidates) {
    // It would lose at least the names that it does not know.
    if (best?.fits && !beats(unknown, index, best)) continue
    if (best ?? fault) spend(RETRY)
    const outcome = trial(() => read(index))
    if (outcome instanceof Fault) fault = fault && progress(fault) >= progress(outcome) ? fault : outcome
    else if (!best || (outcome.fits === best.fits ? beats(outcome.losses, index, best) : outcome.fits))
      [best, bestIndex] = [outcome, index]
  }
  return best ?? (fault as Fault)
}
