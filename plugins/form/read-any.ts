// Forms that no contract describes. Every value stays a string.
import { repeated, within } from '../../schemas/fault.js'
import { tooDeep, tooMany, type Limits } from '../../schemas/limits.js'
import { unescapeName } from '../../schemas/names.js'
import { put, type Members } from '../../schemas/objects.js'
import { mapItems, stepInto } from '../../schemas/walk.js'
import type { Pair } from './pairs.js'
import type { FormNode } from './tree.js'

// Like a null prototype, no key can reach anything through it, but V8 keeps such objects fast.
const EMPTY = Object.freeze(Object.create(null) as object)

/** Flat, as @fastify/formbody gives it: a key that repeats has a list. */
export function readFlat(pairs: Pair[], limits: Limits): Members {
  const result = Object.create(EMPTY) as Record<string, string | string[]>
  for (const [key, value] of pairs) {
    const before = result[key]
    if (before === undefined) result[key] = value ?? ''
    else {
      const values = (result[key] = typeof before === 'string' ? [before] : before)
      if (values.push(value ?? '') > limits.items) throw within(tooMany(limits), key)
    }
  }
  return result
}

/** Nested by path. `depth` is that of the value around this one. */
export function readAny(node: FormNode, depth: number): unknown {
  const { values, limits } = node
  if (node.isLeaf && values.length === 1) return values[0]
  if (depth >= limits.depth) throw tooDeep(limits)
  const inner = (child: unknown): unknown => readAny(child as FormNode, depth + 1)
  if (node.isLeaf && values.length === 0) return {}
  if (node.isList) return mapItems(node.items(), () => inner)
  if (values.length > 0) throw repeated()
  const result: Members = {}
  for (const [step, child] of node.children) put(result, unescapeName(step), stepInto(step, inner, child))
  return result
}
