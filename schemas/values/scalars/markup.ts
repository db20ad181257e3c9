// A piece of XML that is held as a string. It is checked in every format, so that XML can always carry it.
import { XML_NAME } from '../../contract/names.js'
import type { OuterElement, Outline } from '../../contract/rules.js'
import { Fault, excerpt, faultWithDetail } from '../fault.js'

const XML = 'http://www.w3.org/XML/1998/namespace'
const sticky = (source: string): RegExp => new RegExp(source.replaceAll('~', '[ \\t\\r\\n]'), 'uy')
const NAME = `(?:(${XML_NAME}):)?(${XML_NAME})`
const START = sticky(`<${NAME}`)
const ATTRIBUTE = sticky(`~+${NAME}~*=~*(?:"([^<"]*)"|'([^<']*)')`)
const CLOSE = sticky('~*(/?)>')
const END = sticky('</([^> \\t\\r\\n]+)~*>')
const INSTRUCTION = sticky(`<\\?(?![Xx][Mm][Ll](?:~|\\?))${XML_NAME}(?=~|\\?>)`)
const REFERENCE = /&(?:#(\d+);|#x([\da-fA-F]+);|(amp|lt|gt|quot|apos);)?/g
const ENTITIES: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" }
const MENTION = /(?<=^|[\s/([,|=@])([^\s/([,|=@:]+):/g
// eslint-disable-next-line no-control-regex -- XML forbids these
const FORBIDDEN = /[\0-\x08\x0B\x0C\x0E-\x1F\uFFFE\uFFFF\p{Cs}]/u

function refuse(reason: string): never {
  throw faultWithDetail('must be well-formed XML', `, but ${reason}`)
}

function resolved(text: string): string {
  return text.replace(REFERENCE, (_, decimal?: string, hex?: string, name?: string) => {
    if (name) return ENTITIES[name] as string
    const code = hex === undefined ? Number(decimal) : parseInt(hex, 16)
    const isCharacter = code <= 0x10ffff && !FORBIDDEN.test(String.fromCodePoint(code))
    return isCharacter ? String.fromCodePoint(code) : refuse('has an & that starts no reference to a character')
  })
}

/** Checks that the text is well-formed as an element's content. Prefixes that it does not declare are only noted. */
export function outlineOf(text: string): Outline {
  const outline: Outline = { elements: [], hasText: false }
  const bindings = new Map<string, string | undefined>([['xml', XML]])
  const open: { name: string; hidden: [string, string | undefined][] }[] = []
  let at = 0

  function take(pattern: RegExp): RegExpExecArray | undefined {
    pattern.lastIndex = at
    const found = pattern.exec(text) ?? undefined
    if (found) at = pattern.lastIndex
    return found
  }
  function until(mark: string): string {
    const end = text.indexOf(mark, at)
    const passed = end < 0 ? refuse(`lacks a ${mark}`) : text.slice(at, end)
    at = end + mark.length
    return passed
  }
  function lookup(prefix: string, list: 'needs' | 'mentions' = 'needs'): string | undefined {
    if (bindings.get(prefix) === undefined) outline.elements.at(-1)?.[list].add(prefix)
    return bindings.get(prefix)
  }
  function content(characters: string): void {
    if (open.length === 0) outline.hasText ||= /[^ \t\r\n]/.test(characters)
    else for (const [, prefix = ''] of characters.matchAll(MENTION)) lookup(prefix, 'mentions')
  }
  function close(): void {
    for (const [prefix, namespace] of open.pop()?.hidden ?? []) bindings.set(prefix, namespace)
  }

  function startTag([whole, prefix = '', local = '']: RegExpExecArray): void {
    const element: OuterElement = { local, namespace: '', nameEnd: at, needs: new Set(), mentions: new Set() }
    const hidden: (typeof open)[number]['hidden'] = []
    if (open.push({ name: whole.slice(1), hidden }) === 1) outline.elements.push(element)
    const attributes: [prefix: string, local: string, value: string][] = []
    const names = new Set<string>()
    const once = (name: string): unknown => (names.has(name) ? refuse('repeats an attribute') : names.add(name))
    for (let found; (found = take(ATTRIBUTE));) {
      const [, space = '', name = '', double, single = ''] = found
      const value = resolved(double ?? single)
      const declared = space === 'xmlns' ? name : space === '' && name === 'xmlns' ? '' : undefined
      if (declared === undefined) attributes.push([space, name, value])
      else {
        const isReserved = declared === 'xmlns' || value === 'http://www.w3.org/2000/xmlns/'
        if (isReserved || (declared === 'xml') !== (value === XML) || (declared && !value))
          refuse('has a namespace declaration that is not allowed')
        once(declared)
        hidden.push([declared, bindings.get(declared)])
        bindings.set(declared, value)
      }
    }
    element.namespace = lookup(prefix) ?? ''
    for (const [space, name, value] of attributes) {
      once(`${name} ${space && (lookup(space) ?? ` ${space}`)}`)
      if (space && name === 'type' && !value.includes(':')) lookup('')
      content(value)
    }
    if ((take(CLOSE) ?? refuse(`the tag ${excerpt(whole)}> is broken`))[1]) close()
  }

  if (FORBIDDEN.test(text)) refuse('has a character that XML forbids')
  while (at < text.length) {
    const next = text.indexOf('<', at)
    const characters = text.slice(at, (at = next < 0 ? text.length : next))
    if (characters.includes(']]>')) refuse('has ]]> in its text')
    content(resolved(characters))
    if (next < 0) break
    const start = take(START)
    if (start) startTag(start)
    else if (take(INSTRUCTION)) until('?>')
    else if (take(/<!\[CDATA\[/y)) content(until(']]>'))
    else if (take(/<!--/y)) {
      until('--')
      if (!take(/>/y)) refuse('has -- in a comment')
    } else {
      const name = take(END)?.[1] ?? refuse('has a < that starts no tag')
      if (name !== open.at(-1)?.name) refuse(`</${excerpt(name)}> closes no element that is open`)
      close()
    }
  }
  if (open.length > 0) refuse(`<${excerpt(open.at(-1)?.name ?? '')}> is not closed`)
  return outline
}

/** Checks that the markup means the same wherever it is put. `isElements` allows no text outside its elements. */
export function checkMarkup(text: string, isElements = false): Outline {
  const outline = outlineOf(text)
  for (const { needs } of outline.elements)
    for (const prefix of needs) if (prefix !== '') refuse(`the prefix "${excerpt(prefix)}" is not declared`)
  if (isElements && outline.hasText) throw new Fault('value', 'must be XML elements, with no text between them')
  return outline
}
