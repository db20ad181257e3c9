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

function invalid(charset: string, text: string, at: number): Fault {
  const before = text.slice(Math.max(0, at - 20), at)
  const where = `line ${text.slice(0, at).split('\n').length}${before && `, after ${quote(before)}`}`
  const fault = new Fault(
    'bytes',
    `has bytes that are not valid ${excerpt(charset)}; name the real encoding in the Content-Type's charset parameter`,
  )
  fault.place = where
  return fault
}

function charsetNamed(label: string): Charset | undefined {
  const name = squeezed(label)
  return NOT_CHARSETS.test(name) ? undefined : platform.charset(label, name)
}

/** Whether a setting's value names a charset that is read. */
export const isKnownCharset = (name: unknown): boolean => typeof name === 'string' && charsetNamed(name) !== undefined

function decodeOther(bytes: Uint8Array, charset: string): string {
  const name = squeezed(charset)
  const wide = isWideName(charset)
  const named = charsetNamed(charset)
  const exact = named && wide && !/[lb]e$/.test(name) ? charsetNamed(wideCharset(bytes) ?? 'utf-16le') : named
  if (!exact) throw new Fault('charset', `has the unknown charset ${quote(charset)}`)
  const text = exact.decode(bytes)
  // A replacement character is a fault, unless the bytes really spell one.
  const doubtful = wide || text.includes(REPLACEMENT)
  const spelled = (wide || name === 'gb18030') && !/\p{Cs}/u.test(text)
  if (!doubtful || (spelled && exact.spells(bytes, text))) return text
  const at = text.search(/[\uFFFD\p{Cs}]/u)
  throw invalid(charset, text, at < 0 ? text.length : at)
}

/** The text of bytes in a charset. It throws for bytes that are not valid. */
export function decodeBytes(bytes: Uint8Array, charset: string): string {
  if (!isUtf8Name(charset)) return decodeOther(bytes, charset)
  const text = platform.toText(bytes, 'utf8')
  if (text.includes(REPLACEMENT) && !platform.isUtf8(bytes)) throw invalid('UTF-8', text, text.indexOf(REPLACEMENT))
  return text
}

const HIGH_BYTES = Uint8Array.from({ length: 128 }, (_, index) => index + 128)

/** Whether it is a known charset in which each byte is a character. */
export function isSingleByte(charset: string): boolean {
  return !isUtf8Name(charset) && charsetNamed(charset)?.decode(HIGH_BYTES).length === HIGH_BYTES.length
}

/** Goes by a byte-order mark, then the `charset` parameter, then what the document declares, then UTF-8. */
export function decodeText(
  body: Uint8Array,
  charset?: string,
  declared?: (body: Uint8Array) => string | undefined,
): string {
  const mark = byteOrderMark(body)
  if (mark) return decodeBytes(body.subarray(mark.length), mark.charset)
  return decodeBytes(body, charset ?? wideCharset(body) ?? declared?.(body) ?? 'utf-8')
}
