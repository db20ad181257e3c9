// Published schemas have DOCTYPEs that declare entities, which our reader of requests rightly refuses.
import { Fault } from '../../../schemas/values/fault.js'

const MOST_EXPANDED = 2 ** 22
const DEEPEST = 8
// What is never closed runs to the end, so that the end is searched for only once.
/** A comment or an instruction, a quoted string, or a bracket. */
const TOKEN =
  /<!--[^]*?(?:-->|$)|<\?[^]*?(?:\?>|$)|"[^"]*"|'[^']*'|<!ENTITY\s+([^\s%]+)\s+(?:"([^"]*)"|'([^']*)')|[[\]>]/g
const REFERENCE = /<!--[^]*?(?:-->|$)|<!\[CDATA\[[^]*?(?:\]\]>|$)|&([^\s&;#<]+);/g

/** The document without its DOCTYPE, on the same lines, with its own entities put in. Nothing outside it is opened. */
export function withoutDoctype(text: string): string {
  let start = 0
  for (const prolog = /\s+|<!--[^]*?-->|<\?[^]*?\?>/y; prolog.test(text);) start = prolog.lastIndex
  if (!text.startsWith('<!DOCTYPE', start)) return text

  const entities = new Map<string, string>()
  let [end, isInSubset] = [text.length, false]
  TOKEN.lastIndex = start
  for (let found; end === text.length && (found = TOKEN.exec(text));) {
    const [token, name, double, single = ''] = found
    if (name !== undefined && !entities.has(name)) entities.set(name, double ?? single)
    if (token === '[' || token === ']') isInSubset = token === '['
    if (token === '>' && !isInSubset) end = TOKEN.lastIndex
  }

  let spent = 0
  function expanded(source: string, depth: number): string {
    return source.replace(REFERENCE, (whole, name?: string) => {
      const value = name === undefined || /^(lt|gt|amp|quot|apos)$/.test(name) ? undefined : entities.get(name)
      if (value === undefined) return whole
      if (depth > DEEPEST || (spent += value.length + 1) > MOST_EXPANDED)
        throw new Fault('doctype', 'has entities that expand too far')
      const inner = expanded(value.replace(/[\r\n]/g, ' '), depth + 1)
      // It may stand in an attribute.
      return inner.includes('<') ? inner : inner.replaceAll('"', '&quot;').replaceAll("'", '&apos;')
    })
  }
  return text.slice(0, start) + text.slice(start, end).replace(/[^\n]/g, '') + expanded(text.slice(end), 0)
}
