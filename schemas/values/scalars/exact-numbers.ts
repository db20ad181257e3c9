// Carries long numbers through any JSON engine, as strings with a mark that no client can guess.
import { ExactNumber, isCanonicalNumber, isDigit } from './digits.js'
import { put, type Members } from '../objects.js'

const MARK = `~${Array.from(crypto.getRandomValues(new Uint8Array(13)), (byte) => (byte % 32).toString(32)).join('')}`
const OPEN = `"${MARK}`
const MARKED = new RegExp(`["']${MARK}([^"']*)["']`, 'g')
const NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?$/
const JSON5_NUMBER = /^[+-]?(?:(?:0|[1-9]\d*)(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?$/
const COMMENT = /\/\/.*|\/\*[^]*?(?:\*\/|$)|\//y
const BEFORE_COLON = /\s*:/y
const IN_WORD = Uint8Array.from({ length: 128 }, (_, code) => Number(/[\w$.+-]/.test(String.fromCharCode(code))))
const BACKSLASH = 0x5c
const ZERO = 0x30

// A pattern for this would run out of stack on a string with millions of escapes.
function stringEnd(text: string, start: number, quote: number): number {
  for (let at = start + 1; at < text.length; at++) {
    const code = text.charCodeAt(at)
    if (code === quote) return at + 1
    if (code === BACKSLASH) at++
  }
  return text.length
}

/** Whether the word is a short amount or count, which prints as it is written. Most numbers are. */
function isShort(text: string, start: number, end: number): boolean {
  if (end - start > 15 || (text.charCodeAt(start) === ZERO && end - start > 1)) return false
  let hasPoint = false
  for (let at = start; at < end; at++) {
    const code = text.charCodeAt(at)
    if (code === 0x2e && at > start) hasPoint = true
    else if (!isDigit(code)) return false
  }
  return !hasPoint || text.charCodeAt(end - 1) > ZERO
}

function wouldChange(word: string, lenient: boolean): boolean {
  if (isCanonicalNumber(word, true) && (word.length > 15 || (word.endsWith('0') && word.includes('.')))) return true
  return (lenient ? JSON5_NUMBER : NUMBER).test(word) && (word.length > 15 || String(Number(word)) !== word)
}

function isKey(text: string, end: number): boolean {
  if (end < text.length && text.charCodeAt(end) === 0x2c) return false
  BEFORE_COLON.lastIndex = end
  return BEFORE_COLON.test(text)
}

/** Marking a number hides it from the engine's syntax check, so only another engine gets the `lenient` spellings. */
export function markNumbers(text: string, lenient = false): string {
  let marked = ''
  let copied = 0
  for (let at = 0; at < text.length;) {
    const start = at
    let code = text.charCodeAt(at++)
    if (code === 0x22 || code === 0x27) at = stringEnd(text, start, code)
    else if (code === 0x2f) {
      COMMENT.lastIndex = start
      if (COMMENT.test(text)) at = COMMENT.lastIndex
    } else if (code < 128 && IN_WORD[code] === 1) {
      const isName = code > 0x39
      while (at < text.length && (code = text.charCodeAt(at)) < 128 && IN_WORD[code] === 1) at++
      if (isName || isShort(text, start, at) || !wouldChange(text.slice(start, at), lenient) || isKey(text, at))
        continue
      marked += `${text.slice(copied, start)}${OPEN}${text.slice(start, at)}"`
      copied = at
    }
  }
  return copied === 0 ? text : marked + text.slice(copied)
}

/** Turns the marked strings of a parsed value into `ExactNumber`s, in place. */
export function reviveNumbers(value: unknown): unknown {
  if (typeof value === 'string') {
    const isMarked = value.length > MARK.length && value.charCodeAt(0) === 0x7e && value.startsWith(MARK)
    return isMarked ? new ExactNumber(value.slice(MARK.length)) : value
  }
  if (typeof value !== 'object' || value === null) return value
  if (Array.isArray(value)) for (let at = 0; at < value.length; at++) value[at] = reviveNumbers(value[at])
  else {
    for (const key in value) {
      const member = (value as Members)[key]
      const revived = reviveNumbers(member)
      if (typeof member === 'string' && revived !== member) put(value as Members, key, revived)
    }
  }
  return value
}

/** Takes the quotes and marks off the numbers again. */
export function unmarkNumbers(text: string): string {
  return text.replace(MARKED, '$1')
}

/** The string that `unmarkNumbers` turns into a number with these digits. */
export const markDigits = (digits: string): string => MARK + digits
