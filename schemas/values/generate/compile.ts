import { DEEPEST } from './descent.js'
import { Fault, isValueFault } from '../fault.js'
import { cached } from '../objects.js'

// An imported type may reach thousands of others, of which a message has few. After so many, a node waits for its
// first value.
const MOST = 500

/**
 * Builds one function for each node of a graph that may be cyclic.
 * `loop` wraps the calls to nodes that are not built yet; every recursion passes through one of them.
 */
export function compiler<Node extends object, Args extends unknown[], Result>(
  build: (node: Node) => (...args: Args) => Result,
  loop: (call: (...args: Args) => Result) => (...args: Args) => Result = (call) => call,
): (node: Node) => (...args: Args) => Result {
  type Built = (...args: Args) => Result
  const built = new WeakMap<Node, Built | undefined>()
  let depth = 0
  let count = 0
  function make(node: Node, spent: number): Built {
    if (depth++ === 0) count = spent
    built.set(node, undefined)
    try {
      const result = build(node)
      built.set(node, result)
      return result
    } finally {
      depth--
      if (!built.get(node)) built.delete(node)
    }
  }
  return (node) =>
    built.get(node) ??
    (built.has(node) || (depth > 0 && (depth > DEEPEST || count++ > MOST))
      ? loop((...args) => (built.get(node) ?? make(node, MOST - DEEPEST))(...args))
      : make(node, 0))
}

/** Wraps a step of a writer so that a value which contains itself is a fault. */
export function refuseCycles<Rest extends unknown[], Result>(
  call: (value: unknown, ...rest: Rest) => Result,
): (value: unknown, ...rest: Rest) => Result {
  const ancestors = new Set<unknown>()
  return (value, ...rest) => {
    if (typeof value !== 'object' || value === null) return call(value, ...rest)
    if (ancestors.has(value)) throw new Fault('cycle', 'is cyclic: it contains itself')
    ancestors.add(value)
    try {
      return call(value, ...rest)
    } finally {
      ancestors.delete(value)
    }
  }
}

type Outcome = { result: unknown } | Fault

/** By step and value, while the outermost `withOutcomeCache` call lasts. */
let outcomes: Map<unknown, Map<object, Outcome>> | undefined

/** Runs a synchronous walk, during which no value changes, so that `oncePerValue` holds across all of it. */
export function withOutcomeCache<Result>(walk: () => Result): Result {
  if (outcomes) return walk()
  outcomes = new Map()
  try {
    return walk()
  } finally {
    outcomes = undefined
  }
}

/** Without this, nested unions would visit a value once for every combination of options above it. */
export function oncePerValue<Result>(step: (value: unknown) => Result): (value: unknown) => Result {
  function attempt(value: object): Outcome {
    try {
      return { result: step(value) }
    } catch (error) {
      if (isValueFault(error)) return error
      throw error
    }
  }

  return function once(value): Result {
    if (typeof value !== 'object' || value === null) return step(value)
    if (!outcomes) return withOutcomeCache(() => once(value))
    const known = cached(outcomes, step, () => new Map<object, Outcome>())
    const outcome = cached(known, value, () => attempt(value))
    if (outcome instanceof Fault) throw outcome.again()
    return outcome.result as Result
  }
}
