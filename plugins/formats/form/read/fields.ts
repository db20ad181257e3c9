// From a form's bytes to its keys and values.
import { platform } from '#platform'
import { Fault, withPathStep } from '../../../../schemas/values/fault.js'
import {
  byteOrderMark,
  decodeBytes,
  decodeText,
  isKnownCharset,
  isUtf8Name,
  isWideName,
  wideCharset,
} from '../../charset.js'

/** One key of a form, with its value. */
export class FormField {
  readonly key: string
  /** Null for a key that has no `=`. */
  readonly value: string | null
  /** For the tree: how much of the key its levels have used, and the next field of the same node. */
  at = 0
  next: FormField | undefined = undefined

  constructor(key: string, value: string | null) {
    this.key = key
    this.value = value
  }
}

/** Stands for the empty file that a browser uploads if the user chose none. It is base64, as every placeholder is. */
export const NO_FILE = 'Tm8gZmlsZSB3YXMgY2hvc2Vu'

/** The fields of a flat object, as a parser of forms or of query strings gives it. A list is a key that repeats. */
export function fieldsOfFlat(
  flat: [key: string, values: unknown][],
  textOf: (value: unknown) => string = String,
): FormField[] {
  const several = (given: unknown): unknown[] => (Array.isArray(given) && given.length > 1 ? given : [given])
  return flat.flatMap(([key, values]) => several(values).map((value) => new FormField(key, textOf(value))))
}

const ESCAPE = /%([0-9A-Fa-f]{2})/g
const STRAY_PERCENT = /%(?![0-9A-Fa-f]{2})/
// `[0]` is the key of a list at the root.
const OTHER_FORMAT = /^\s*(?:\{\s*["}]|\[(?!\d+\])\s*(?:[{["]|[^=]*\]\s*$)|<[?!A-Za-z_][^>]*>)/

/** Where a form's charset is found if its Content-Type names none. */
export interface CharsetOptions {
  charset?: string
  charsetField?: string
}

/** `text` has one character for each byte. A percent sign that starts no escape stands for itself. */
function unescaped(text: string): Uint8Array {
  return platform.toBytes(
    text.replace(ESCAPE, (_, hex: string) => String.fromCharCode(parseInt(hex, 16))),
    'latin1',
  )
}

const unescapeBytes = (text: string, charset: string): string => decodeBytes(unescaped(text), charset)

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

function charsetIn(bytes: string, field: string): string | undefined {
  const start = `${encodeURIComponent(field)}=`
  const at = bytes.startsWith(start) ? 0 : bytes.indexOf(`&${start}`) + 1 || -1
  return at < 0 ? undefined : /^[\w-]+/.exec(bytes.slice(at + start.length, at + start.length + 40))?.[0]
}

function charsetOf(bytes: string, given: string | undefined, options: CharsetOptions): string {
  const named = given ?? charsetIn(bytes, options.charsetField ?? '_charset_') ?? options.charset
  if (named !== undefined) return named
  // PayPal and others say it so. The field may as well be data, so it counts only where UTF-8 fails.
  const claimed = charsetIn(bytes, 'charset')
  return isKnownCharset(claimed) && !platform.isUtf8(unescaped(bytes)) ? (claimed as string) : 'utf-8'
}

/** Whether a reader that knows only UTF-8 reads this form rightly. */
export function isUtf8Form(body: Uint8Array, given: string | undefined, options: CharsetOptions): boolean {
  if (byteOrderMark(body) || wideCharset(body)) return false
  return isUtf8Name(charsetOf(platform.toText(body, 'latin1'), given, options))
}

/** curl labels whatever it posts as a form. JSON or XML would be one odd key, and so a form with nothing in it. */
export function refuseOtherFormats(body: Uint8Array): void {
  const start = platform.toText(body.subarray(0, 1000), 'latin1').replace(/^\xEF\xBB\xBF/, '')
  if (!OTHER_FORMAT.test(start)) return
  const [name, type] = start.trimStart().startsWith('<') ? ['XML', 'application/xml'] : ['JSON', 'application/json']
  throw new Fault('syntax', `is ${name}, but its Content-Type says that it is a form; send it as ${type}`)
}

function textAndUnescape(
  body: Uint8Array,
  given: string | undefined,
  options: CharsetOptions,
): [string, (text: string) => string] {
  // A form that was saved in UTF-16 is text first, and its escapes are UTF-8.
  if (byteOrderMark(body) || wideCharset(body)) return withUtf8Escapes(decodeText(body, given))
  const bytes = platform.toText(body, 'latin1')
  const charset = charsetOf(bytes, given, options)
  if (isUtf8Name(charset) && platform.isAscii(body)) return withUtf8Escapes(bytes)
  // An unknown charset must fail for an empty form too.
  decodeBytes(new Uint8Array(), charset)
  const same = isWideName(charset) ? /^[^%]*$/ : /^[ -$&-~]*$/
  return [bytes, (text) => (same.test(text) ? text : unescapeBytes(text, charset))]
}

/** The fields of a URL-encoded body, in their order. */
export function readFields(body: Uint8Array, charset: string | undefined, options: CharsetOptions = {}): FormField[] {
  const [escaped, unescape] = textAndUnescape(body, charset, options)
  const text = escaped.replaceAll('+', ' ')
  const fields: FormField[] = []
  let equals = -1
  for (let start = 0, end; start < text.length; start = end + 1) {
    end = text.indexOf('&', start)
    if (end < 0) end = text.length
    if (end === start) continue
    // Searched for again only once passed, so that keys without values are not quadratic.
    if (equals < start) equals = (text.indexOf('=', start) + 1 || text.length + 1) - 1
    const key = unescape(text.slice(start, Math.min(equals, end)))
    try {
      fields.push(new FormField(key, equals < end ? unescape(text.slice(equals + 1, end)) : null))
    } catch (error) {
      throw withPathStep(error, key)
    }
  }
  return fields
}
