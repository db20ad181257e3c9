// XML Schema's regular expressions as JavaScript's, in Unicode mode.

const NAME_START = '\\p{L}\\p{Nl}_:'
const NAME = `${NAME_START}\\p{Nd}\\p{M}.\\u00B7\\-`
/** What is between the brackets of each escape's class. */
const CLASSES: Record<string, string> = {
  ...{ i: NAME_START, c: NAME, s: ' \\t\\n\\r', w: '\\p{L}\\p{M}\\p{N}\\p{S}', W: '\\p{P}\\p{Z}\\p{C}' },
  ...{
    'p{IsBasicLatin}': '\\0-\\x7F',
    'p{IsLatin-1Supplement}': '\\x80-\\xFF',
    'p{IsLatinExtended-A}': '\\u0100-\\u017F',
  },
}
const NEGATED: Record<string, string> = { I: 'i', C: 'c', S: 's' }
// In JavaScript, `\d` has only ASCII's digits, and `\S` leaves out more than XML's four spaces.
const DIGITS: Record<string, string> = { d: '\\p{Nd}', D: '\\P{Nd}' }
const NOT_SPACE = '\\S\\xA0\\u1680\\u2000-\\u200A\\u2028\\u2029\\u202F\\u205F\\u3000\\uFEFF'
const TOKEN = /\\[pP]\{[^}]*\}|\\.|./gsu

/** The pattern without anchors, or `undefined` if JavaScript cannot say it. */
export function translatePattern(pattern: string): string | undefined {
  const tokens = [...(pattern.match(TOKEN) ?? [])]

  function escaped(token: string, isInClass: boolean): string {
    const name = token.slice(1)
    if (Object.hasOwn(CLASSES, name)) return isInClass ? (CLASSES[name] as string) : `[${CLASSES[name]}]`
    if (Object.hasOwn(DIGITS, name)) return DIGITS[name] as string
    if (isInClass && name === 'S') return NOT_SPACE
    if (Object.hasOwn(NEGATED, name)) return isInClass ? token : `[^${CLASSES[NEGATED[name] as string]}]`
    // Unicode mode allows no needless escape.
    return /^[\w^$\\.*+?()[\]{}|/]/.test(name) || (isInClass && name === '-') ? token : name
  }

  function characterClass(): string {
    let [inner, except] = ['', '']
    for (let token; (token = tokens.shift()) !== undefined && token !== ']';) {
      if (token === '-' && tokens[0] === '[') except = (tokens.shift(), characterClass())
      else if (token.length > 1 && token.startsWith('\\')) {
        inner += escaped(token, true)
        // After a class, a dash is itself.
        if (/^\\[dDwWsSicpP]/.test(token) && tokens[0] === '-' && tokens[1] !== '[') inner += `\\${tokens.shift()}`
      } else inner += token === '[' ? '\\[' : token
    }
    return except ? `(?:(?!${except})[${inner}])` : `[${inner}]`
  }

  let source = ''
  for (let token; (token = tokens.shift()) !== undefined;) {
    if (token === '[') source += characterClass()
    else if (token.startsWith('\\')) source += escaped(token, false)
    else if (token === '.') source += '[^\\n\\r]'
    else source += token === '^' || token === '$' ? `\\${token}` : token
  }
  try {
    new RegExp(source, 'u')
    return source
  } catch {
    return undefined
  }
}
