// JSON's tokens, straight from UTF-8, for the fast path.
import { POWERS_OF_TEN } from '../../../schemas/values/scalars/fast-paths.js'
import { ByteSource, giveUp } from '../fast-path.js'
import { LONGEST_SHORT_TEXT, shortText } from '../short-text.js'

const [QUOTE, BACKSLASH, COMMA, COLON, MINUS, POINT, ZERO] = [0x22, 0x5c, 0x2c, 0x3a, 0x2d, 0x2e, 0x30]
const EXPONENT = /^[eE][+-]?\d{1,3}/
/** The ASCII bytes that stand for themselves in a string. */
const IN_STRING = Uint8Array.from({ length: 256 }, (_, code) =>
  Number(code >= 0x20 && code < 0x80 && code !== QUOTE && code !== BACKSLASH),
)
/** By the letter after a backslash, the character that it stands for. */
const ESCAPED = new Uint8Array(256)
Array.from('"\\/bfnrt', (letter, at) => (ESCAPED[letter.charCodeAt(0)] = '"\\/\b\f\n\r\t'.charCodeAt(at)))
const unescaped = new Uint8Array(LONGEST_SHORT_TEXT)

/** Each method starts at its token, and leaves `at` after it. */
export class JsonScanner extends ByteSource {
  /** Passes white space. Gives the byte after it, or 0 at the end. */
  peek(): number {
    const code = this.at < this.end ? (this.bytes[this.at] as number) : 0
    return code > 0x20 ? code : this.skipSpace()
  }

  private skipSpace(): number {
    const { bytes, end } = this
    for (; this.at < end; this.at++) {
      const code = bytes[this.at] as number
      if (code !== 0x20 && code !== 0x0a && code !== 0x0d && code !== 0x09) return code
    }
    return 0
  }

  /** Passes an opening bracket. Gives false if the closing one follows, and passes that too. */
  open(bracket: number, depth: number): boolean {
    if (this.peek() !== bracket || depth > this.limits.depth) giveUp()
    this.at++
    if (this.peek() !== bracket + 2) return true
    this.at++
    return false
  }

  /** Passes the comma after a value, or the closing bracket. Gives whether it was a comma. */
  more(closing: number): boolean {
    const code = this.peek()
    this.at++
    if (code !== COMMA) return code === closing ? false : giveUp()
    this.peek()
    return true
  }

  /** Passes the colon after a key that ends at `at`. Gives the value's first byte. */
  colon(at: number): number {
    this.at = at
    if (this.peek() !== COLON) giveUp()
    this.at++
    return this.peek()
  }

  null(): null {
    this.word(0x6c6c756e, 4)
    return null
  }

  boolean(): boolean {
    const isFalse = this.bytes[this.at] === 0x66
    this.word(isFalse ? 0x65736c61 : 0x65757274, isFalse ? 5 : 4)
    return !isFalse
  }

  /** `last` is the last four letters, as a number. */
  private word(last: number, length: number): void {
    if ((this.at += length) > this.end || this.view.getInt32(this.at - 4, true) !== last) giveUp()
  }

  string(): string {
    const { bytes, end } = this
    const start = this.at + 1
    let at = start
    while (at < end && IN_STRING[bytes[at] as number] === 1) at++
    if (at >= end || bytes[start - 1] !== QUOTE) giveUp()
    if (bytes[at] !== QUOTE) return this.unusualString(start)
    this.at = at + 1
    return this.textOf(start, at, true)
  }

  /** A short string with simple escapes, as .NET's dates are. */
  private unusualString(start: number): string {
    const { bytes, end } = this
    for (let at = start, length = 0; at + 1 < end && length < LONGEST_SHORT_TEXT; at++) {
      let code = bytes[at] as number
      if (code === QUOTE) return ((this.at = at + 1), shortText(unescaped, 0, length))
      if (IN_STRING[code] === 0 && (code !== BACKSLASH || (code = ESCAPED[bytes[++at] as number] as number) === 0))
        break
      unescaped[length++] = code
    }
    return this.anyString(start)
  }

  private anyString(start: number): string {
    const { bytes, end } = this
    let at = start
    let hasEscape = false
    for (let code; at < end && (code = bytes[at] as number) !== QUOTE; at++) {
      if (code < 0x20) giveUp()
      if (code !== BACKSLASH) continue
      hasEscape = true
      at++
    }
    if (at >= end) giveUp()
    this.at = at + 1
    return hasEscape ? parsed(this.textOf(start - 1, at + 1, false)) : this.textOf(start, at, false)
  }

  /** Passes a number up to its exponent. Gives its value if it has at most 15 characters, and else NaN. */
  private mantissa(): number {
    const { bytes, end, at: start } = this
    const first = bytes[start] === MINUS ? start + 1 : start
    let at = first
    let point = -1
    let digits = 0
    for (; at < end; at++) {
      const digit = (bytes[at] as number) - ZERO
      if (digit >>> 0 < 10) digits = digits * 10 + digit
      else if (digit === POINT - ZERO && point < 0) point = at
      else break
    }
    const whole = (point < 0 ? at : point) - first
    if (whole === 0 || point === at - 1 || (whole > 1 && bytes[first] === ZERO)) giveUp()
    this.at = at
    if (at - first > 15) return NaN
    const size = point < 0 ? digits : digits / (POWERS_OF_TEN[at - point - 1] as number)
    return first > start ? -size : size
  }

  number(): number {
    const { at: start, end } = this
    const value = this.mantissa()
    if (this.at < end && ((this.bytes[this.at] as number) | 0x20) === 0x65)
      this.at += (EXPONENT.exec(this.textOf(this.at, Math.min(this.at + 5, end), true)) ?? giveUp())[0].length
    else if (!Number.isNaN(value)) return value
    return Number(this.textOf(start, this.at, true))
  }

  /** A number with no exponent, as it is written. */
  digits(): string {
    const start = this.at
    this.mantissa()
    return this.textOf(start, this.at, true)
  }
}

function parsed(literal: string): string {
  try {
    return JSON.parse(literal) as string
  } catch {
    return giveUp()
  }
}
