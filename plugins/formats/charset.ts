// The one place where bytes become text.
import { platform } from '#platform'
import { Fault, excerpt, quote } from '../../schemas/values/fault.js'
import type { Charset } from './platform/platform.js'

const MARKS: [charset: string, bytes: number[]][] = [
  ['utf-8', [0xef, 0xbb, 0xbf]],
  ['utf-32le', [0xff, 0xfe, 0, 0]],
  ['utf-32be', [0, 0, 0xfe, 0xff]],
  ['utf-16le', [0xff, 0xfe]],
  ['utf-16be', [0xfe, 0xff]],
]
// iconv-lite knows these, but they are no charsets, or ones that hide markup from filters.
const NOT_CHARSETS = /^(base64|hex|binary|utf7.*|unicode11utf7|cesu8|internal|sbcs|dbcs|constructor|proto)$/
const REPLACEMENT = '\uFFFD'

const squeezed = (charset: string): string => charset.toLowerCase().replace(/[^a-z0-9]/g, '')

/** Whether the label names UTF-8. */
export const isUtf8Name = (charset: string): boolean => charset === 'utf-8' || squeezed(charset) === 'utf8'
/** Whether the label names UTF-16 or UTF-32. */
export const isWideName = (charset: string): boolean => /^(utf16|utf32|ucs2|ucs4|unicode$)/.test(squeezed(charset))

/** The charset that a byte-order mark names, and the mark's length. */
export function byteOrderMark(body: Uint8Array): { charset: string; length: number } | undefined {
  const head = body[0] ?? 1
  if (head > 0 && head < 0xef) return undefined
  const found = MARKS.find(([, bytes]) => bytes.every((byte, index) => body[index] === byte))
  return found && { charset: found[0], length: found[1].length }
}

/** Every document starts with an ASCII character, so UTF-16 and UTF-32 show their byte order without a mark. */
export function wideCharset(body: Uint8Array): string | undefined {
  if (body.length < 2 || (body[0] !== 0 && body[1] !== 0)) return undefined
  if (body[0] === 0) return body[1] === 0 ? 'utf-32be' : 'utf-16be'
  return body[2] === 0 && body[3] === 0 ? 'utf-32le' : 'utf-16le'
}

/** The fault of bytes that are not valid in their charset. */
export class InvalidBytes extends Fault {
  /** The text before those bytes. */
  readonly before: string

  constructor(charset: string, text: string, at: number) {
    super(
      'bytes',
      `has bytes that are not valid ${excerpt(charset)}; name the real encoding in the Content-Type's charset parameter`,
    )
    this.before = text.slice(0, at)
    this.place = `line ${this.before.split('\n').length}${this.before && `, after ${quote(this.before.slice(-20))}`}`
  }
}

function charsetNamed(label: string): Charset | undefined {
  const name = squeezed(label)
  return NOT_CHARSETS.test(name) ? undefined : platform.charset(label, name)
}

/** Whether a setting's value names a charset that is read. */
export const isKnownCharset = (name: unknown): boolean => typeof name === 'string' && charsetNamed(name) !== undefined

/** For a label such as `UTF-16`, the one with the byte order that the document's first bytes show. */
export function withByteOrder(charset: string, head: Uint8Array): string {
  const isOpen = isWideName(charset) && !/[lb]e$/.test(squeezed(charset)) && isKnownCharset(charset)
  return isOpen ? (wideCharset(head) ?? 'utf-16le') : charset
}

function decodeOther(bytes: Uint8Array, charset: string): string {
  const name = squeezed(charset)
  const wide = isWideName(charset)
  const exact = charsetNamed(withByteOrder(charset, bytes))
  if (!exact) throw new Fault('charset', `has the unknown charset ${quote(charset)}`)
  const text = exact.decode(bytes)
  // A replacement character is a fault, unless the bytes really spell one.
  const doubtful = wide || text.includes(REPLACEMENT)
  const spelled = (wide || name === 'gb18030') && !/\p{Cs}/u.test(text)
  if (!doubtful || (spelled && exact.spells(bytes, text))) return text
  const at = text.search(/[\uFFFD\p{Cs}]/u)
  throw new InvalidBytes(charset, text, at < 0 ? text.length : at)
}

/** The text of bytes in a charset. It throws for bytes that are not valid. */
export function decodeBytes(bytes: Uint8Array, charset: string): string {
  if (!isUtf8Name(charset)) return decodeOther(bytes, charset)
  const text = platform.toText(bytes, 'utf8')
  if (text.includes(REPLACEMENT) && !platform.isUtf8(bytes))
    throw new InvalidBytes('UTF-8', text, text.indexOf(REPLACEMENT))
  return text
}

const HIGH_BYTES = Uint8Array.from({ length: 128 }, (_, index) => index + 128)

/** Whether it is a known charset in which each byte is a character. */
export function isSingleByte(charset: string): boolean {
  return !isUtf8Name(charset) && charsetNamed(charset)?.decode(HIGH_BYTES).length === HIGH_BYTES.length
}

/** How a format finds the charset of a document that has no byte-order mark. */
export interface CharsetRules {
  /** The charset that the document's first bytes declare. */
  declared?: (head: Uint8Array) => string | undefined
  /** Many HTTP libraries label all text ISO-8859-1. Text in such a charset is hardly ever valid UTF-8. */
  prefersUtf8?: boolean
  /** The charset of bytes that name none and are not UTF-8. It may throw. */
  guess?: (bytes: Uint8Array) => string
}

/**
 * Goes by a byte-order mark, then the `charset` parameter, then what the document declares, then UTF-8. A function means
 * UTF-8 if the bytes are valid in it, and gives the charset of other bytes.
 */
export function charsetFrom(
  head: Uint8Array,
  label: string | undefined,
  rules: CharsetRules,
): string | ((bytes: Uint8Array) => string) {
  const named = byteOrderMark(head)?.charset ?? label ?? wideCharset(head) ?? rules.declared?.(head)
  if (named === undefined) return rules.guess ?? 'utf-8'
  return rules.prefersUtf8 && isSingleByte(named) ? () => named : named
}

const NO_RULES: CharsetRules = {}

/** The text of a whole document. */
export function decodeText(body: Uint8Array, label?: string, rules = NO_RULES): string {
  const mark = byteOrderMark(body)
  if (mark) return decodeBytes(body.subarray(mark.length), mark.charset)
  const charset = charsetFrom(body, label, rules)
  return decodeBytes(body, typeof charset === 'string' ? charset : platform.isUtf8(body) ? 'utf-8' : charset(body))
}
