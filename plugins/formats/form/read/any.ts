// Forms that no contract describes. Every value stays a string.
import { repeated, withPathStep } from '../../../../schemas/values/fault.js'
import { tooDeep, tooMany, type Limits } from '../../../../schemas/values/limits.js'
import { put, type Members } from '../../../../schemas/values/objects.js'
import { mapItems, stepInto } from '../../../../schemas/values/walk/steps.js'
import { unescapeKey } from '../keys.js'
import type { FormField } from './fields.js'
import type { FormNode } from './tree.js'

// Like a null prototype, no key can reach anything through it, but V8 keeps such objects fast.
const EMPTY = Object.freeze(Object.create(null) as object)

/** Flat, as @fastify/formbody gives it: a key that repeats has a list. */
export function readFlat(fields: FormField[], limits: Limits): Members {
  const result = Object.create(EMPTY) as Record<string, string | string[]>
  for (const { key, value } of fields) {
    const before = result[key]
    if (before === undefined) result[key] = value ?? ''
    else {
      const values = (result[key] = typeof before === 'string' ? [before] : before)
      if (values.push(value ?? '') > limits.items) throw withPathStep(tooMany(limits), key)
    }
  }
  return result
}

/** Nested by path. `depth` is that of the value around this one. */
export function readAny(node: FormNode, depth: number): unknown {
  const { size, valueCount, limits } = node
  if (size === 0 && valueCount === 1) return node.value
  if (depth >= limits.depth) throw tooDeep(limits)
  const inner = (child: unknown): unknown => readAny(child as FormNode, depth + 1)
  if (size === 0 && valueCount === 0) return {}
  if (node.isList) return mapItems(node.items(), () => inner)
  if (valueCount > 0) throw repeated()
  const result: Members = {}
  for (const child of node.children) put(result, unescapeKey(child.step), stepInto(child.step, inner, child))
  return result
}
