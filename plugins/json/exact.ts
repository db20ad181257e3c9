// Carries long numbers through any JSON engine, as strings with a mark that no client can guess.
import { randomBytes } from 'node:crypto'
import { ExactNumber } from '../../schemas/digits.js'
import { isObject, put } from '../../schemas/objects.js'

const MARK = randomBytes(10).toString('hex')
const MARKED = new RegExp(`["']${MARK}([^"']*)["']`, 'g')
// Strings and JSON5's comments are matched only to step over them. Their ends are optional, so each is scanned once.
const TOKEN = /"[^"\\]*(?:\\[^][^"\\]*)*"?|'[^'\\]*(?:\\[^][^'\\]*)*'?|\/\/.*|\/\*[^]*?(?:\*\/|$)|([\w$.+-]+)(\s*:)?/g
const NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?$/
const JSON5_NUMBER = /^[+-]?(?:(?:0|[1-9]\d*)(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?$/

/** Marking a number hides it from the engine's syntax check, so only another engine gets the `lenient` spellings. */
export function markNumbers(text: string, lenient = false): string {
  const wouldChange = (number: string): boolean =>
    (lenient ? JSON5_NUMBER : NUMBER).test(number) && (number.length > 15 || String(Number(number)) !== number)
  return text.replace(TOKEN, (token, word: string | undefined, colon: string | undefined) =>
    word !== undefined && colon === undefined && wouldChange(word) ? `"${MARK}${word}"` : token,
  )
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
