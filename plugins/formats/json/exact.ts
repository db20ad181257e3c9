// Carries long numbers through any JSON engine, as strings with a mark that no client can guess.
import { randomBytes } from 'node:crypto'
import { ExactNumber } from '../../../schemas/values/digits.js'
import { isObject, put } from '../../../schemas/values/objects.js'

const MARK = randomBytes(10).toString('hex')
const MARKED = new RegExp(`["']${MARK}([^"']*)["']`, 'g')
// A quote, one of JSON5's comments, or a word with the colon that would make it a key.
const TOKEN = /["']|\/\/.*|\/\*[^]*?(?:\*\/|$)|([\w$.+-]+)(\s*:)?/g
const BACKSLASH = 0x5c
const NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?$/
const JSON5_NUMBER = /^[+-]?(?:(?:0|[1-9]\d*)(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?$/

// A pattern for this would run out of stack on a string with millions of escapes.
function stringEnd(text: string, start: number): number {
  const quote = text.charCodeAt(start)
  let at = start + 1
  while (at < text.length && text.charCodeAt(at) !== quote) at += text.charCodeAt(at) === BACKSLASH ? 2 : 1
  return at + 1
}

/** Marking a number hides it from the engine's syntax check, so only another engine gets the `lenient` spellings. */
export function markNumbers(text: string, lenient = false): string {
  const wouldChange = (number: string): boolean =>
    (lenient ? JSON5_NUMBER : NUMBER).test(number) && (number.length > 15 || String(Number(number)) !== number)
  const pieces: string[] = []
  let copied = 0
  TOKEN.lastIndex = 0
  for (let match = TOKEN.exec(text); match; match = TOKEN.exec(text)) {
    const [token, word, colon] = match
    if (token === '"' || token === "'") TOKEN.lastIndex = stringEnd(text, match.index)
    else if (word !== undefined && colon === undefined && wouldChange(word)) {
      pieces.push(text.slice(copied, match.index), `"${MARK}${word}"`)
      copied = TOKEN.lastIndex
    }
  }
  return pieces.join('') + text.slice(copied)
}

/** Turns the marked strings of a parsed value into `ExactNumber`s, in place. */
export function reviveNumbers(value: unknown): unknown {
  if (typeof value === 'string') return value.startsWith(MARK) ? new ExactNumber(value.slice(MARK.length)) : value
  if (Array.isArray(value)) return value.map(reviveNumbers)
  if (isObject(value)) for (const key of Object.keys(value)) put(value, key, reviveNumbers(value[key]))
  return value
}

export function unmarkNumbers(text: string): string {
  return text.replace(MARKED, '$1')
}
