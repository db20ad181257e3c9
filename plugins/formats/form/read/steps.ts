// A key's steps: names between dots, `#2`, and what is in brackets.
import { isDigit } from '../../../../schemas/values/scalars/digits.js'
import type { FormField } from './fields.js'

const DOT = 0x2e
const HASH = 0x23
const OPEN = 0x5b

/** The step of `a[]`. */
export const APPEND = '[]'
/** A step that is an index: `0` or `#2`. */
export const INDEX = /^#?\d+$/
/** A step that numbers an item as our writer does: `#2`. */
export const NUMBERED = /^#\d+$/

/** Where the name that goes on at `at` ends. A `#` or `[` that starts no index is part of the name. */
function nameEnd(key: string, at: number): number {
  let hasClose: boolean | undefined
  for (; at < key.length; at++) {
    const code = key.charCodeAt(at)
    if (code === DOT) break
    if (code === HASH && at + 1 < key.length && isDigit(key.charCodeAt(at + 1))) break
    if (code === OPEN && (hasClose ??= key.includes(']', at))) break
  }
  return at
}

/** Takes the next step from a field's key. */
export function nextStep(field: Pick<FormField, 'key' | 'at'>): string {
  const { key, at } = field
  const code = key.charCodeAt(at)
  const close = code === OPEN ? key.indexOf(']', at) : -1
  if (close >= 0) {
    field.at = close + 1
    return key.slice(at + 1, close) || APPEND
  }
  const start = code === DOT && at > 0 ? at + 1 : at
  field.at = nameEnd(key, start === at ? start + 1 : start)
  return key.slice(start, field.at)
}
