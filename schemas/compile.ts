import { Fault } from './fault.js'

/**
 * Builds one function for each node of a graph that may be cyclic.
 * `loop` wraps the calls that close a cycle; every recursion passes through one of them.
 */
export function compiler<Node, Args extends unknown[], Result>(
  build: (node: Node) => (...args: Args) => Result,
  loop: (call: (...args: Args) => Result) => (...args: Args) => Result = (call) => call,
): (node: Node) => (...args: Args) => Result {
  type Built = (...args: Args) => Result
  const built = new Map<Node, Built | undefined>()
  return (node) => {
    if (built.has(node)) return built.get(node) ?? loop((...args) => (built.get(node) as Built)(...args))
    built.set(node, undefined)
    const result = build(node)
    built.set(node, result)
    return result
  }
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

/**
 * Remembers each object's result for as long as the outermost call lasts.
 * Without it, nested unions would visit a value once for every combination of options above it.
 */
export function oncePerValue<Result>(): (call: (value: unknown) => Result) => (value: unknown) => Result {
  let running: Map<unknown, Map<unknown, Result>> | undefined
  return (call) => (value) => {
    if (typeof value !== 'object' || value === null) return call(value)
    const outer = running
    const all = (running ??= new Map<unknown, Map<unknown, Result>>())
    try {
      let results = all.get(call)
      if (!results) all.set(call, (results = new Map<unknown, Result>()))
      if (!results.has(value)) results.set(value, call(value))
      return results.get(value) as Result
    } finally {
      running = outer
    }
  }
}
