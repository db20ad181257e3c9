// Names and text from a message, checked and escaped so that neither can become markup.
import { XML_NAME } from '../../../../schemas/contract/names.js'
import type { Output } from './output.js'
import * as records from './records.js'
import type { Space } from './space.js'

const { Char } = records

const NAME = new RegExp(`^${XML_NAME}$`, 'u')
/** The pattern runs out of stack on millions of characters. */
const MOST_UNUSUAL_NAME = 2 ** 16
const byteTable = (pattern: RegExp): Uint8Array =>
  Uint8Array.from({ length: 256 }, (_, code) => Number(pattern.test(String.fromCharCode(code))))
const STARTS_NAME = byteTable(/[A-Za-z_]/)
const IN_NAME = byteTable(/[\w.-]/)
/** The bytes that stand for themselves, both in text and in an attribute. */
const PLAIN = byteTable(/[ !#-%'-;=?-\x7F]/)
const ENTITIES: Record<number, string> = { 0x22: '&quot;', 0x26: '&amp;', 0x3c: '&lt;', 0x3e: '&gt;' }

/** The length of the UTF-8 sequence that starts here with a byte above 127; 0 if it is wrong. */
function sequenceLength(bytes: Uint8Array, at: number, end: number): number {
  const first = bytes[at] as number
  const length = first < 0xe0 ? 2 : first < 0xf0 ? 3 : 4
  if (first < 0xc2 || first > 0xf4 || at + length > end) return 0
  for (let next = 1; next < length; next++) if (((bytes[at + next] as number) & 0xc0) !== 0x80) return 0
  const second = bytes[at + 1] as number
  const isOverlong = first === 0xe0 ? second < 0xa0 : first === 0xf0 && second < 0x90
  const isNoCharacter = first === 0xed ? second > 0x9f : first === 0xf4 && second > 0x8f
  return isOverlong || isNoCharacter ? 0 : length
}

/** Whether the bytes are UTF-8. */
export function isUtf8(bytes: Uint8Array, start: number, end: number): boolean {
  for (let at = start, length; at < end; at += length) {
    length = (bytes[at] as number) < 0x80 ? 1 : sequenceLength(bytes, at, end)
    if (length === 0) return false
  }
  return true
}

/** Whether the bytes are an XML name without a colon. */
export function isName(bytes: Buffer, start: number, end: number): boolean {
  if (start === end) return false
  let isPlain = STARTS_NAME[bytes[start] as number] as number
  for (let at = start + 1; at < end; at++) isPlain &= IN_NAME[bytes[at] as number] as number
  if (isPlain === 1) return true
  return end - start <= MOST_UNUSUAL_NAME && isUtf8(bytes, start, end) && NAME.test(bytes.toString('utf8', start, end))
}

/**
 * Writes a character that may need escaping. One that XML forbids becomes a reference, as in WCF's text encoding:
 * the reader then judges it in its place, when the headers that say whom to answer are known.
 */
function putSpecial(output: Output, code: number, inAttribute: boolean): void {
  output.room(0)
  if (!inAttribute && (code === Char.Quote || code === Char.Tab || code === Char.Newline)) output.byte(code)
  else output.ascii(ENTITIES[code] ?? `&#x${code.toString(16).toUpperCase()};`)
}

/** Writes UTF-8 as escaped text. Returns false if it is not UTF-8. */
export function putUtf8(output: Output, from: Space, start: number, length: number, inAttribute: boolean): boolean {
  output.room(length)
  const { view } = from
  const { view: to, at } = output
  let done = 0
  for (; done < length; done += 4) {
    const word = view.getInt32(start + done, true)
    to.setInt32(at + done, word, true)
    // Sets the top bit of a byte that is not ASCII, is a control, is " or &, or is < or >. A borrow only goes upwards.
    const doubts =
      word |
      (word - 0x20202020) |
      (((word | 0x04040404) ^ 0x26262626) - 0x01010101) |
      (((word | 0x02020202) ^ 0x3e3e3e3e) - 0x01010101)
    const marks = doubts & 0x80808080
    if (marks === 0) continue
    if (length - done < 4 && marks << (32 - 8 * (length - done)) === 0) break
    output.at = at + done
    return putUnusual(output, from.bytes, start + done, start + length, inAttribute)
  }
  output.at = at + length
  return true
}

function putUnusual(output: Output, bytes: Uint8Array, start: number, end: number, inAttribute: boolean): boolean {
  for (let at = start; at < end;) {
    const code = bytes[at] as number
    if (PLAIN[code] === 1) {
      output.byte(code)
      at++
    } else if (code < 0x80) {
      putSpecial(output, code, inAttribute)
      output.room(end - ++at)
    } else {
      const next = at + sequenceLength(bytes, at, end)
      if (next === at) return false
      if (code === 0xef && bytes[at + 1] === 0xbf && (bytes[at + 2] as number) >= 0xbe) {
        putSpecial(output, 0xffc0 | (bytes[at + 2] as number), inAttribute)
        output.room(end - (at = next))
      }
      while (at < next) output.byte(bytes[at++] as number)
    }
  }
  return true
}

/** Writes UTF-16, with its low bytes first, as escaped text. */
export function putUtf16(output: Output, view: DataView, start: number, length: number, inAttribute: boolean): void {
  for (let at = start, end = start + length; at < end; at += 2) {
    output.room(1)
    let code = view.getUint16(at, true)
    if (code >> 10 === 0x36 && at + 2 < end && view.getUint16(at + 2, true) >> 10 === 0x37)
      code = 0x10000 + ((code & 0x3ff) << 10) + (view.getUint16((at += 2), true) & 0x3ff)
    if (code < 0x80 && PLAIN[code] === 1) output.byte(code)
    else if (code < 0x80 || code >> 11 === 0x1b || code >> 1 === 0x7fff) putSpecial(output, code, inAttribute)
    else {
      const more = code < 0x800 ? 1 : code < 0x10000 ? 2 : 3
      output.byte((0xff80 >> more) | (code >> (6 * more)))
      for (let shift = 6 * more - 6; shift >= 0; shift -= 6) output.byte(0x80 | ((code >> shift) & 0x3f))
    }
  }
}
