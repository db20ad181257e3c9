// Source text. What comes from a schema enters it only as a quoted string, a quoted key or a comment.
import { isObject } from '../../../schemas/values/objects.js'

const WIDTH = 100

/** Text that is code already. */
export class Code {
  readonly text: string

  constructor(text: string) {
    this.text = text
  }
}

/** A string literal. */
export function quoted(text: string): string {
  const escaped = JSON.stringify(text)
    .slice(1, -1)
    .replace(/\\(.)|'/g, (whole, next?: string) => (next === '"' ? next : next ? whole : "\\'"))
  // These would hide or reorder the text around them in an editor.
  return `'${escaped.replace(/[\u2028\u2029\u202A-\u202E\u2066-\u2069]/g, (each) => `\\u${each.charCodeAt(0).toString(16)}`)}'`
}

/** A key of an object. A plain `__proto__` would set its prototype. */
export function keyText(key: string): string {
  return key === '__proto__' ? `[${quoted(key)}]` : /^[A-Za-z_$][\w$]*$/.test(key) ? key : quoted(key)
}

/** The access to a member, such as `.a` or `['a-b']`. */
export const memberText = (key: string): string => (keyText(key) === key ? `.${key}` : `[${quoted(key)}]`)

/** A doc comment with its line break, or nothing. */
export function comment(doc: string | undefined): string {
  if (!doc) return ''
  // A directive in it must not act on the compiler.
  const safe = doc
    .replaceAll('*/', '*\\/')
    .replace(/@(?=ts-|jsx)/g, '@ ')
    .replace(/[\s\p{Cc}\p{Cf}]+/gu, ' ')
  const lines = safe.match(new RegExp(`\\S.{0,${WIDTH}}(?= |$)|\\S+`, 'g')) ?? []
  return lines.length > 1 ? `/**\n${lines.map((line) => ` * ${line}\n`).join('')} */\n` : `/** ${safe} */\n`
}

/** Items between brackets: on one line if they fit, else each on its own. */
export function block(open: string, items: string[], close: string, separator = ','): string {
  const line = items.join(separator ? `${separator} ` : '; ')
  const space = open === '{' && items.length > 0 ? ' ' : ''
  if (line.length <= WIDTH - 20 && !line.includes('\n')) return `${open}${space}${line}${space}${close}`
  return `${open}\n${items.map((item) => `  ${item.replaceAll('\n', '\n  ')}${separator}\n`).join('')}${close}`
}

/** Whether a value is `undefined`, or an object with nothing else in it. */
export function isEmpty(value: unknown): boolean {
  return value === undefined || (isObject(value) && !(value instanceof Code) && Object.values(value).every(isEmpty))
}

/** A value's literal, without its empty members. */
export function literal(value: unknown): string {
  if (value instanceof Code) return value.text
  if (typeof value === 'string') return quoted(value)
  if (Array.isArray(value)) return block('[', value.map(literal), ']')
  if (!isObject(value)) return String(value)
  const entries = Object.entries(value).filter(([, member]) => !isEmpty(member))
  return block(
    '{',
    entries.map(([key, member]) => entry(key, literal(member))),
    '}',
  )
}

/** A member of an object's literal. */
export const entry = (key: string, text: string): string => (keyText(key) === text ? text : `${keyText(key)}: ${text}`)
