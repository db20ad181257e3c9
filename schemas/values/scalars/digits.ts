// Numbers as text, where a JavaScript number would round them.
import { amountText } from './fast-paths.js'

const DECIMAL = /^([+-]?)(\d*)(?:\.(\d*))?(?:[eE]([+-]?\d{1,3}))?$/

/** Whether the code is an ASCII digit. */
export const isDigit = (code: number): boolean => code >= 0x30 && code <= 0x39

/** A number from a document whose digits a JavaScript number would change. */
export class ExactNumber {
  readonly text: string

  constructor(text: string) {
    this.text = text
  }
}

/** Whether the text is digits with no plus sign, leading zeros or exponent. */
export function isCanonicalNumber(text: string, mayHavePoint: boolean): boolean {
  const { length } = text
  const start = length > 1 && text.charCodeAt(0) === 0x2d ? 1 : 0
  let point = length
  for (let at = start; at < length; at++) {
    const code = text.charCodeAt(at)
    if (isDigit(code)) continue
    if (code !== 0x2e || !mayHavePoint || point < length || at === length - 1) return false
    point = at
  }
  return point === start + 1 || (point > start && text.charCodeAt(start) !== 0x30)
}

/** The digits without a plus sign, leading zeros or an exponent. The scale is kept. */
export function parseDecimal(text: string): string | undefined {
  if (isCanonicalNumber(text, true)) return text
  const [, sign, whole = '', fraction = '', exponent = '0'] = DECIMAL.exec(text) ?? []
  if (whole === '' && fraction === '') return undefined
  const point = whole.length + Number(exponent)
  const digits = '0'.repeat(Math.max(0, -point)) + (whole + fraction).padEnd(point, '0')
  const before = digits.slice(0, Math.max(0, point)).replace(/^0+/, '') || '0'
  const after = digits.slice(Math.max(0, point))
  return `${sign === '-' ? '-' : ''}${before}${after && '.'}${after}`
}

/** Compares two results of `parseDecimal`. */
export function compareDecimals(a: string, b: string): number {
  const sign = (text: string): number => (/[1-9]/.test(text) ? (text.startsWith('-') ? -1 : 1) : 0)
  if (sign(a) !== sign(b)) return Math.sign(sign(a) - sign(b))
  const width = Math.max(a.length, b.length)
  const aligned = (text: string): string => {
    const [whole = '', fraction = ''] = text.replace('-', '').split('.')
    return whole.padStart(width, '0') + fraction.padEnd(width, '0')
  }
  const [left, right] = [aligned(a), aligned(b)]
  return left === right ? 0 : left < right ? -sign(a) : sign(a)
}

/** A number in XML Schema's spelling. */
export function numberText(value: number): string {
  const amount = amountText(value)
  if (amount !== undefined) return amount
  if (Number.isFinite(value)) return Object.is(value, -0) ? '-0' : String(value)
  return Number.isNaN(value) ? 'NaN' : value > 0 ? 'INF' : '-INF'
}

/** A number as .NET's round-trip format spells it: 15 digits if they are enough, else 17. */
export function dotnetNumberText(value: number): string {
  if (value === 0 || !Number.isFinite(value)) return numberText(value)
  const amount = amountText(value)
  if (amount !== undefined) return amount
  const precision = Number(value.toPrecision(15)) === value ? 15 : 17
  const [mantissa = '', power = ''] = value.toExponential(precision - 1).split('e')
  const digits = mantissa.replace(/\.?0*$/, '')
  const exponent = Number(power)
  if (exponent > -5 && exponent < precision) return parseDecimal(`${digits}e${exponent}`) as string
  return `${digits}E${exponent < 0 ? '-' : '+'}${String(Math.abs(exponent)).padStart(2, '0')}`
}
