// C#'s directives. The grammar cannot parse an `#if` that divides a declaration, so they are applied before it.
import type { SourceFile } from './syntax.js'

const DIRECTIVE = /^[ \t]*#[ \t]*(\w*)(.*)/gm
/** A directive, or a token within which a line that starts with `#` is none. */
const TOKEN = new RegExp(
  `${DIRECTIVE.source}|//.*|/\\*[^]*?\\*/|("{3,})[^]*?\\3|@\\$?"(?:[^"]|"")*"|"(?:[^"\\\\\\n]|\\\\.)*"|'(?:[^'\\\\\\n]|\\\\.)*'`,
  'gm',
)
/** The attributes that make something a part of a contract. */
export const OF_CONTRACTS =
  /\b(?:(?:Data|Enum)Member|(?:Data|Service|Operation)Contract|Web(?:Get|Invoke|Method)|KnownType)\b/

function holds(condition: string, symbols: Set<string>): boolean {
  const tokens = condition.replace(/\/\/.*/, '').match(/[\p{L}\d_]+|\|\||&&|[=!]=|[!()]/gu) ?? []
  const takes = (token: string): boolean => tokens[0] === token && tokens.shift() !== undefined
  function operand(): boolean {
    if (takes('!')) return !operand()
    if (takes('(')) return [any(), takes(')')][0] as boolean
    return takes('true') || symbols.has(tokens.shift() ?? '')
  }
  function equality(): boolean {
    let value = operand()
    while (tokens[0] === '==' || tokens[0] === '!=') value = (tokens.shift() === '==') === (value === operand())
    return value
  }
  const joined = (operator: string, next: () => boolean): boolean[] => {
    const values = [next()]
    while (takes(operator)) values.push(next())
    return values
  }
  const any = (): boolean => joined('||', () => joined('&&', equality).every(Boolean)).some(Boolean)
  return any()
}

/** The text without directives, and without the lines that an `#if` leaves out. Every line keeps its number. */
export function preprocess(text: string, defined: Iterable<string>, remarks: SourceFile['remarks']): string {
  if (text.search(DIRECTIVE) < 0) return text
  const symbols = new Set(defined)
  /** For each open `#if`: whether its lines count now, and whether no later branch may count. */
  const open: { isActive: boolean; isDecided: boolean }[] = []
  const isActive = (): boolean => open.at(-1)?.isActive ?? true
  let [result, copied] = ['', 0]

  function copyTo(end: number): void {
    const part = text.slice(copied, end)
    const lost = isActive() ? -1 : part.search(OF_CONTRACTS)
    if (lost >= 0)
      remarks.push([text.slice(0, copied + lost).split('\n').length, 'an #if leaves this out; --define sets a symbol'])
    result += isActive() ? part : part.replace(/[^\n]+/g, '')
  }

  for (let at = 0; ;) {
    const pattern = isActive() ? TOKEN : DIRECTIVE
    pattern.lastIndex = at
    const found = pattern.exec(text)
    if (!found) break
    const [, word, rest = ''] = found
    at = pattern.lastIndex
    if (word === undefined) continue
    copyTo(found.index)
    copied = at
    if (word === 'if') open.push({ isActive: false, isDecided: !isActive() })
    const last = open.at(-1)
    if (last && /^(if|elif|else)$/.test(word)) {
      last.isActive = !last.isDecided && (word === 'else' || holds(rest, symbols))
      last.isDecided ||= last.isActive
    } else if (word === 'endif') open.pop()
    else if (isActive() && /^(define|undef)$/.test(word))
      symbols[word === 'define' ? 'add' : 'delete'](rest.replace(/\/\/.*/, '').trim())
  }
  copyTo(text.length)
  return result
}
