// Which contract applies to a plain value, or to a part of a document. Every reader gets its answer from here.
// It is the option that keeps the most. A value that fits several options keeps the members of all of them.
import { combined } from '../../contract/combine.js'
import type { Branches, Contract, UnionContract } from '../../contract/contract.js'
import { withAnyMembers } from '../../contract/reshape.js'
import { containsTest } from '../../contract/traits.js'
import { countSteps, tryOption } from './backtracking.js'
import { checker } from '../walk/check.js'
import { withOutcomeCache } from '../generate/compile.js'
import { Fault, mismatch } from '../fault.js'
import { parsedOptionFilter } from './narrow-parsed.js'
import type { Candidate } from './narrow.js'
import { cached, isComposite, lazy } from '../objects.js'
import { expectation } from '../scalars/parse.js'

/** In steps of the backtracking limit: a second try, and the making of code for one more set of options. */
const [RETRY, COMBINATION] = [12, 2000]
/** Clients choose the sets of options that fit. */
const CACHED_COMBINATIONS = 256

/** Makes the function that gives the contract of several options together, by their indexes. The first one leads. */
export function optionCombiner(options: Contract[]): (indexes: number[]) => Contract {
  const known = new Map<string, Contract>()
  return (indexes) =>
    cached(known, indexes.join(), () => {
      countSteps(COMBINATION)
      if (known.size >= CACHED_COMBINATIONS) known.clear()
      return combined(indexes.map((index) => options[index] as Contract))
    })
}

const hasOtherRules = containsTest(({ facets }) => facets.opaque === true)

/** Makes the test of whether a plain value is valid under an option. */
export function fitTest({ options, conditions }: UnionContract, option: Contract): (value: unknown) => boolean {
  const check = checker(option)
  const condition = hasOtherRules(option) ? conditions?.[options.indexOf(option)] : undefined
  if (!condition) return (value) => !check(value)
  const test = lazy(() => condition('plain-open'))
  return (value) => !check(value) && test()(value)
}

/** Whether the candidate names a member of the value that the leader does not. */
const adds = (candidate: Candidate, leader: Candidate): boolean =>
  candidate.named?.some((key) => leader.named?.includes(key) !== true) === true

/** Makes the function that gives the contract of a plain value. It gives `undefined` if the value is of no option. */
export function optionChooser(contract: UnionContract, alsoFor?: string): (value: unknown) => Contract | undefined {
  const { options } = contract
  const [narrow, combine] = [parsedOptionFilter(contract, alsoFor), optionCombiner(options)]
  const fits = options.map((option) => fitTest(contract, option))
  const losses = options.map((option) => lazy(() => checker(option, 'whole')))
  return (value) => {
    const { candidates, isSettled } = narrow(value)
    if (isSettled) return options[(candidates[0] as Candidate).index]
    const at = candidates.findIndex(({ index }) => fits[index]?.(value))
    const leader = candidates[at]
    if (!leader || !isComposite(value) || at === candidates.length - 1) return leader && options[leader.index]
    const isLossy = losses[leader.index]?.()(value) !== undefined
    const others = candidates
      .slice(at + 1)
      .filter((each) => (isLossy || adds(each, leader)) && fits[each.index]?.(value))
    const whole = isLossy ? others.find(({ index }) => !losses[index]?.()(value)) : undefined
    if (whole || others.length === 0) return options[(whole ?? leader).index]
    return combine([leader, ...others].map(({ index }) => index))
  }
}

/** Passes a plain value to the step of its contract. */
export function unionStep<Rest extends unknown[], Result>(
  contract: UnionContract,
  stepOf: (option: Contract) => (value: unknown, ...rest: Rest) => Result,
  choose = optionChooser(contract),
): (value: unknown, ...rest: Rest) => Result {
  const steps = new WeakMap(contract.options.map((option) => [option, stepOf(option)]))
  function pass(value: unknown, ...rest: Rest): Result {
    const option = choose(value)
    if (!option) throw mismatch(expectation(contract), value)
    return (steps.get(option) ?? cached(steps, option, () => stepOf(option)))(value, ...rest)
  }
  // What was checked to choose here need not be checked again by the unions within.
  return (value, ...rest) =>
    typeof value === 'object' ? withOutcomeCache(() => pass(value, ...rest)) : pass(value, ...rest)
}

/**
 * The same for a writer. Its value has been cut down to what may be shown, so all of it is written: by an option that
 * has a place for every member, even if the value is outside that option's bounds.
 */
export function unionWriter<Rest extends unknown[], Result>(
  contract: UnionContract,
  writerOf: (option: Contract) => (value: unknown, ...rest: Rest) => Result,
): (value: unknown, ...rest: Rest) => Result {
  const { options } = contract
  const [narrow, combine] = [parsedOptionFilter(contract), optionCombiner(options)]
  const checks = options.map((option) => ({ option, fits: checker(option), holds: checker(option, 'whole') }))

  /** The options that have the right types for the members that they name, as one. */
  function together(value: unknown): Contract | undefined {
    const indexes = options.flatMap((option, index) => (checker(withAnyMembers(option), 'whole')(value) ? [] : [index]))
    return indexes.length > 0 ? combine(indexes) : undefined
  }

  return unionStep(contract, writerOf, (value) => {
    const { candidates, isSettled } = narrow(value)
    if (isSettled) return options[(candidates[0] as Candidate).index]
    let outOfBounds: Contract | undefined
    for (const { index } of candidates) {
      const { option, fits, holds } = checks[index] as (typeof checks)[number]
      if (holds(value)) continue
      if (!fits(value)) return option
      outOfBounds ??= option
    }
    return outOfBounds ?? checks.find(({ holds }) => !holds(value))?.option ?? together(value)
  })
}

/** The loss of a reading that skips nothing, but takes a spelling that is not the format's own. */
export const LENIENT = 0.5

/** What reading a part of a document by one contract gave. */
export interface Attempt {
  value: unknown
  /** How much was skipped or read leniently. */
  losses: number
}

const progress = ({ offset, path }: Fault): number => offset ?? path.length

/**
 * Makes the function that tries the candidates among `options`, for a format that does not say which one it holds.
 * It gives the valid reading that loses least; else one that is not valid; else the fault that got furthest.
 */
export function optionTrier(
  contract: UnionContract,
  options = contract.options,
): <Result extends Attempt>(candidates: Candidate[], read: (option: Contract) => Result) => Result | Fault {
  const [fits, combine] = [options.map((option) => fitTest(contract, option)), optionCombiner(options)]
  return <Result extends Attempt>(candidates: Candidate[], read: (option: Contract) => Result) => {
    let best: { candidate: Candidate; result: Result; isValid: boolean } | undefined
    let fault: Fault | undefined
    const valid: Candidate[] = []
    const beats = (losses: number, { index }: Candidate, { result, candidate }: NonNullable<typeof best>): boolean =>
      losses < result.losses || (losses === result.losses && index < candidate.index)
    // Losses beyond the names that it does not know are within its members, where any other option may know more.
    const mayAdd = (candidate: Candidate, { result, candidate: leader }: NonNullable<typeof best>): boolean =>
      adds(candidate, leader) || Math.floor(result.losses) > (candidate.named ? leader.unknown : 0)

    for (const candidate of candidates) {
      // It would lose at least the names that it does not know.
      if (best?.isValid && !beats(candidate.unknown, candidate, best) && !mayAdd(candidate, best)) continue
      if (best ?? fault) countSteps(RETRY)
      const result = tryOption(() => read(options[candidate.index] as Contract))
      if (result instanceof Fault) {
        if (!fault || progress(fault) < progress(result)) fault = result
        continue
      }
      const isValid = fits[candidate.index]?.(result.value) === true
      if (isValid) valid.push(candidate)
      if (!best || (isValid === best.isValid ? beats(result.losses, candidate, best) : isValid))
        best = { candidate, result, isValid }
    }
    if (!best) return fault as Fault
    const leader = best
    const others = valid.filter((each) => each !== leader.candidate && mayAdd(each, leader))
    if (others.length === 0 || !isComposite(best.result.value)) return best.result
    const all = tryOption(() => read(combine([leader.candidate, ...others].map(({ index }) => index))))
    return all instanceof Fault ? best.result : all
  }
}

/**
 * The contract under the branches of `if` that hold for a part of a document. `peek` reads the part by the contract that
 * it is given, and leaves it to be read again. What it cannot read is refused by the second reading.
 */
export function branchAt(branches: Branches, peek: (probe: Contract) => unknown): Contract {
  const seen = tryOption(() => peek(branches.probe()))
  return branches.select(seen instanceof Fault ? {} : seen, 'plain', 'request')
}
