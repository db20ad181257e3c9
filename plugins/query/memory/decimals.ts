// Exact arithmetic on strings of digits.
import { compareDecimals, parseDecimal } from '../../../schemas/values/scalars/digits.js'
import type { Arithmetic } from '../tree.js'

/** A quotient is cut after this many decimal places. */
export const QUOTIENT_SCALE = 20

const scaleOf = (text: string): number => text.split('.')[1]?.length ?? 0
const scaled = (text: string, scale: number): bigint =>
  BigInt(text.replace('.', '') + '0'.repeat(scale - scaleOf(text)))

function unscaled(value: bigint, scale: number): string {
  const digits = String(value < 0n ? -value : value).padStart(scale + 1, '0')
  const point = digits.length - scale
  return parseDecimal(`${value < 0n ? '-' : ''}${digits.slice(0, point)}.${digits.slice(point)}`) as string
}

/** The exact result of an arithmetic operator. */
export function calculateDecimals(operator: Arithmetic, left: string, right: string): string | null {
  if (operator === 'mul')
    return unscaled(scaled(left, scaleOf(left)) * scaled(right, scaleOf(right)), scaleOf(left) + scaleOf(right))
  const scale = Math.max(scaleOf(left), scaleOf(right))
  const [a, b] = [scaled(left, scale), scaled(right, scale)]
  if (operator === 'add' || operator === 'sub') return unscaled(operator === 'add' ? a + b : a - b, scale)
  if (b === 0n) return null
  return operator === 'mod' ? unscaled(a % b, scale) : unscaled((a * 10n ** BigInt(QUOTIENT_SCALE)) / b, QUOTIENT_SCALE)
}

/** The result of `round`, `floor` or `ceiling`. */
export function roundDecimal(text: string, how: 'round' | 'floor' | 'ceiling'): string {
  const [whole = '', fraction = ''] = text.split('.')
  const sign = text.startsWith('-') ? -1n : 1n
  const goesOut = how === 'round' ? fraction >= '5' : /[1-9]/.test(fraction) && (how === 'ceiling') === sign > 0n
  return String(BigInt(whole) + (goesOut ? sign : 0n))
}

/** Numbers keep the order of the decimals that they round from, so the digits matter only in a tie. */
export function orderDecimals(a: string, b: string): number {
  return a === b ? 0 : Number(a) - Number(b) || compareDecimals(a, b)
}
