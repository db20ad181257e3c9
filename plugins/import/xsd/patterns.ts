// XML Schema's regular expressions as JavaScript's, in Unicode mode.
import { XML_NAME_CHARACTER, XML_NAME_START } from '../../../schemas/contract/names.js'
import { BLOCKS } from './blocks.js'

/** What is between the brackets of each escape's class. In JavaScript, `\d` has only ASCII's digits. */
const CLASSES: Record<string, string> = {
  ...{ i: `:${XML_NAME_START.slice(1, -1)}`, c: `:${XML_NAME_CHARACTER.slice(1, -2)}\\-` },
  ...{ s: ' \\t\\n\\r', d: '\\p{Nd}', D: '\\P{Nd}', w: '\\p{L}\\p{M}\\p{N}\\p{S}', W: '\\p{P}\\p{Z}\\p{C}' },
}
const TOKEN = /\\[pP]\{[^}]*\}|\\.|\{\d+(?:,\d*)?\}|./gsu

/** The characters of an escape that JavaScript lacks, and whether the escape stands for all the others. */
function classOf(name: string): { inner: string; isNegated: boolean } | undefined {
  if (Object.hasOwn(CLASSES, name)) return { inner: CLASSES[name] as string, isNegated: false }
  const inner = /^[ICS]$/.test(name) ? CLASSES[name.toLowerCase()] : BLOCKS.get(/^p\{Is(.*)\}$/i.exec(name)?.[1] ?? '')
  return inner === undefined ? undefined : { inner, isNegated: !name.startsWith('p') }
}

/** Unicode mode allows no needless escape. */
const plainEscape = (token: string, isInClass: boolean): string =>
  /^\\[\w^$\\.*+?()[\]{}|/]/.test(token) || (isInClass && token === '\\-') ? token : token.slice(1)

/** The pattern without anchors, or `undefined` if JavaScript cannot say it. */
export function translatePattern(pattern: string): string | undefined {
  const tokens = [...(pattern.match(TOKEN) ?? [])]

  function characterClass(): string {
    const isNegated = tokens[0] === '^' && tokens.shift() !== undefined
    let [inner, except] = ['', '']
    const complements: string[] = []
    for (let token; (token = tokens.shift()) !== undefined && token !== ']';) {
      if (token === '-' && tokens[0] === '[') except = (tokens.shift(), characterClass())
      else if (token.length > 1 && token.startsWith('\\')) {
        const named = classOf(token.slice(1))
        if (named?.isNegated) complements.push(`[^${named.inner}]`)
        else inner += named?.inner ?? plainEscape(token, true)
        // After a class, a dash is itself.
        if (/^\\[dDwWsSiIcCpP]/.test(token) && tokens[0] === '-' && tokens[1] !== '[') inner += `\\${tokens.shift()}`
      } else if (token === '-' && /^\\[dDwWsSiIcCpP]/.test(tokens[0] ?? '')) inner += '\\-'
      else inner += token === '[' || token === '^' ? `\\${token}` : token
    }
    // Alternatives that overlap would be tried one after the other, in each repetition.
    const own =
      complements.length === 0
        ? `[${isNegated ? '^' : ''}${inner}]`
        : `(?:(?${isNegated ? '!' : '='}${[`[${inner}]`, ...complements].join('|')})[^])`
    return except ? `(?:(?!${except})${own})` : own
  }

  function escaped(token: string): string {
    const named = classOf(token.slice(1))
    if (!named) return plainEscape(token, false)
    return /^\\[dD]$/.test(token) ? named.inner : `[${named.isNegated ? '^' : ''}${named.inner}]`
  }

  let source = ''
  for (let token; (token = tokens.shift()) !== undefined;) {
    if (token === '[') source += characterClass()
    else if (token.startsWith('\\')) source += escaped(token)
    else if (token === '.') source += '[^\\n\\r]'
    else source += /^[$^{}]$/.test(token) ? `\\${token}` : token
  }
  try {
    new RegExp(source, 'u')
    return source
  } catch {
    return undefined
  }
}
