// Validators refuse INF and NaN, which XML has. They are shown the nearest finite number, so bounds still hold.
import { put, take, type Members } from '../values/objects.js'

/** Where the numbers that are not finite were: such a number itself, or the members that lead to one. */
export type Hidden = number | Map<string, Hidden>

const standIn = (value: number): number => Math.sign(value) * Number.MAX_VALUE || 0

/** Puts stand-ins in place of the numbers that are not finite. */
export function hideNonFinite(value: unknown): { value: unknown; hidden?: Hidden } {
  if (typeof value === 'number' && !Number.isFinite(value)) return { value: standIn(value), hidden: value }
  if (typeof value !== 'object' || value === null) return { value }
  let hidden: Map<string, Hidden> | undefined
  for (const key of Object.keys(value)) {
    const member = hideNonFinite((value as Members)[key])
    if (member.hidden === undefined) continue
    put(value as Members, key, member.value)
    ;(hidden ??= new Map()).set(key, member.hidden)
  }
  return { value, hidden }
}

/** Puts the numbers back, where the validator has left their stand-ins. */
export function revealNonFinite(value: unknown, hidden: Hidden): unknown {
  if (typeof hidden === 'number') return value === standIn(hidden) ? hidden : value
  if (typeof value !== 'object' || value === null) return value
  for (const [key, inner] of hidden) {
    const member = take(value as Members, key)
    if (member !== undefined) put(value as Members, key, revealNonFinite(member, inner))
  }
  return value
}
