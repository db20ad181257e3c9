// From a form's bytes to its keys and values.
import { platform } from '#platform'
import { within } from '../../../../schemas/values/fault.js'
import { byteOrderMark, decodeBytes, decodeText, isUtf8Name, isWideName, wideCharset } from '../../charset.js'

export class Field {
  readonly key: string
  /** Null for a key that has no `=`. */
  readonly value: string | null
  /** For the tree: how much of the key its levels have used, and the next field of the same node. */
  at = 0
  next: Field | undefined = undefined

  constructor(key: string, value: string | null) {
    this.key = key
    this.value = value
  }
}

const ESCAPE = /%([0-9A-Fa-f]{2})/g
const STRAY_PERCENT = /%(?![0-9A-Fa-f]{2})/
const CHARSET_FIELD = /(?:^|&)_charset_=([\w-]+)/

/** `text` has one character for each byte. A percent sign that starts no escape stands for itself. */
function unescapeBytes(text: string, charset: string): string {
  const bytes = text.replace(ESCAPE, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)))
  return decodeBytes(platform.toBytes(bytes, 'latin1'), charset)
}

function unescapeUtf8(text: string, mayHaveStrays: boolean): string {
  if (!text.includes('%')) return text
  try {
    // A thrown error for each stray percent sign would be slow.
    if (!mayHaveStrays) return decodeURIComponent(text)
  } catch {
    // The other way says which bytes are wrong.
  }
  return unescapeBytes(platform.toText(platform.toBytes(text, 'utf8'), 'latin1'), 'utf-8')
}

function withUtf8Escapes(whole: string): [string, (text: string) => string] {
  const mayHaveStrays = STRAY_PERCENT.test(whole)
  return [whole, (text) => unescapeUtf8(text, mayHaveStrays)]
}

const charsetOf = (bytes: string, given: string | undefined): string =>
  given ?? (bytes.includes('_charset_') ? CHARSET_FIELD.exec(bytes)?.[1] : undefined) ?? 'utf-8'

/** Whether a reader that knows only UTF-8 reads this form rightly. */
export function isUtf8Form(body: Uint8Array, given: string | undefined): boolean {
  return !byteOrderMark(body) && !wideCharset(body) && isUtf8Name(charsetOf(platform.toText(body, 'latin1'), given))
}

function textAndUnescape(body: Uint8Array, given: string | undefined): [string, (text: string) => string] {
  // A form that was saved in UTF-16 is text first, and its escapes are UTF-8.
  if (byteOrderMark(body) || wideCharset(body)) return withUtf8Escapes(decodeText(body, given))
  const bytes = platform.toText(body, 'latin1')
  const charset = charsetOf(bytes, given)
  if (isUtf8Name(charset) && platform.isAscii(body)) return withUtf8Escapes(bytes)
  // An unknown charset must fail for an empty form too.
  decodeBytes(new Uint8Array(), charset)
  const same = isWideName(charset) ? /^[^%]*$/ : /^[ -$&-~]*$/
  return [bytes, (text) => (same.test(text) ? text : unescapeBytes(text, charset))]
}

export function readFields(body: Uint8Array, charset: string | undefined): Field[] {
  const [escaped, unescape] = textAndUnescape(body, charset)
  const text = escaped.replaceAll('+', ' ')
  const fields: Field[] = []
  let equals = -1
  for (let start = 0, end; start < text.length; start = end + 1) {
    end = text.indexOf('&', start)
    if (end < 0) end = text.length
    if (end === start) continue
    // Searched for again only once passed, so that keys without values are not quadratic.
    if (equals < start) equals = (text.indexOf('=', start) + 1 || text.length + 1) - 1
    const key = unescape(text.slice(start, Math.min(equals, end)))
    try {
      fields.push(new Field(key, equals < end ? unescape(text.slice(equals + 1, end)) : null))
    } catch (error) {
      throw within(error, key)
    }
  }
  return fields
}
