// The parts of XML 1.0 that are not tags: names, text, references, comments, CDATA and processing instructions.
import { Fault, excerpt } from '../../schemas/fault.js'
import { XML_NAME } from '../../schemas/names.js'

export const LESS = 0x3c
export const GREATER = 0x3e
export const SLASH = 0x2f
export const COLON = 0x3a
export const BANG = 0x21
export const QUESTION = 0x3f
const AMPERSAND = 0x26
const BRACKET = 0x5d
const RETURN = 0x0d
const NEWLINE = 0x0a
const TAB = 0x09

const NAME = new RegExp(XML_NAME, 'uy')
// eslint-disable-next-line no-control-regex -- these are the characters that XML forbids
const FORBIDDEN = /[\0-\x08\x0B\x0C\x0E-\x1F\uFFFE\uFFFF]/
const REFERENCE = /&(?:#(\d+)|#x([0-9a-fA-F]+)|([^\s&;<#"']{1,40}));/y
const ENTITIES = new Map(Object.entries({ amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" }))
const DECLARATION = new RegExp(
  String.raw`<\?xml\s+version\s*=\s*(["'])1\.\d+\1(?:\s+encoding\s*=\s*(["'])[A-Za-z][\w.-]*\2)?(?:\s+standalone\s*=\s*(["'])(?:yes|no)\3)?\s*\?>`.replaceAll(
    '\\s',
    '[ \\t\\r\\n]',
  ),
  'y',
)

export function isSpace(code: number): boolean {
  return code === 0x20 || code === NEWLINE || code === TAB || code === RETURN
}

function isCharacter(code: number): boolean {
  if (code < 0x20) return code === TAB || code === NEWLINE || code === RETURN
  return code < 0xd800 || (code >= 0xe000 && code <= 0xfffd) || (code >= 0x10000 && code <= 0x10ffff)
}

export function codePoint(code: number): string {
  return `U+${code.toString(16).toUpperCase().padStart(4, '0')}`
}

export function placeOf(source: string, offset: number): string {
  let line = 1
  let lineStart = 0
  for (let at = 0; at < offset; at++) {
    const code = source.charCodeAt(at)
    if (code === NEWLINE || (code === RETURN && source.charCodeAt(at + 1) !== NEWLINE))
      [line, lineStart] = [line + 1, at + 1]
  }
  return `line ${line}, column ${offset - lineStart + 1}`
}

export class Scanner {
  readonly source: string
  position = 0

  constructor(source: string) {
    this.source = source
  }

  malformed(reason: string, offset = this.position): Fault {
    return new Fault('syntax', `is not well-formed XML: ${reason}`, offset)
  }

  /** The code at `offset`, or -1 past the end. */
  codeAt(offset: number): number {
    return offset < this.source.length ? this.source.charCodeAt(offset) : -1
  }

  /** Returns whether there was any. */
  skipSpace(): boolean {
    const start = this.position
    let at = start
    while (isSpace(this.codeAt(at))) at++
    this.position = at
    return at > start
  }

  /** A name without a colon. */
  name(): string {
    const start = (NAME.lastIndex = this.position)
    if (!NAME.test(this.source)) {
      throw this.malformed(
        start < this.source.length ? 'expected a name; in text, write < as &lt;' : 'it ends in a tag',
      )
    }
    return this.source.slice(start, (this.position = NAME.lastIndex))
  }

  /** The text up to the next tag, or the end, with references resolved and line ends made `\n`. */
  characters(): string {
    const { source } = this
    let text = ''
    for (;;) {
      const start = this.position
      let at = start
      let code = -1
      for (; at < source.length; at++) {
        code = source.charCodeAt(at)
        if (code > BRACKET ? code >= 0xfffe : code === LESS || code === AMPERSAND || code === BRACKET) break
        if (code < 0x20 && code !== NEWLINE && code !== TAB) break
      }
      text += source.slice(start, at)
      this.position = at
      if (at === source.length || (code === LESS && this.atTag())) return text
      text += this.special(code)
    }
  }

  /** Whether the `<` here starts a start tag or an end tag. */
  atTag(): boolean {
    const next = this.codeAt(this.position + 1)
    return next !== BANG && next !== QUESTION
  }

  attributeValue(): string {
    const delimiter = this.codeAt(this.position)
    if (delimiter !== 0x22 && delimiter !== 0x27) throw this.malformed("an attribute's value must be in quotes")
    let text = ''
    for (let start = ++this.position; ;) {
      const code = this.codeAt(this.position)
      if (code >= 0x20 && code < 0xfffe && code !== delimiter && code !== LESS && code !== AMPERSAND) {
        this.position++
        continue
      }
      text += this.source.slice(start, this.position)
      if (code === delimiter) break
      if (code === LESS || code < 0) throw this.malformed("an attribute's value has a < or no closing quote")
      if (code === TAB || code === NEWLINE) this.position++
      else if (code === RETURN) this.special(code)
      text += isSpace(code) ? ' ' : this.special(code)
      start = this.position
    }
    this.position++
    return text
  }

  declaration(): void {
    if (!this.source.startsWith('<?xml') || !isSpace(this.codeAt(5))) return
    DECLARATION.lastIndex = 0
    if (!DECLARATION.test(this.source))
      throw this.malformed('the declaration must be like <?xml version="1.0" encoding="utf-8"?>')
    this.position = DECLARATION.lastIndex
  }

  /** White space, comments and processing instructions outside the root. */
  skipMiscellany(): void {
    for (this.skipSpace(); this.codeAt(this.position) === LESS && !this.atTag(); this.skipSpace()) {
      if (this.source.startsWith('<![', this.position)) throw this.malformed('there is text outside the root element')
      this.markup()
    }
  }

  private special(code: number): string {
    if (code === AMPERSAND) return this.reference()
    if (code === LESS) return this.markup()
    if (code === RETURN) {
      this.position += this.codeAt(this.position + 1) === NEWLINE ? 2 : 1
      return '\n'
    }
    if (code !== BRACKET) throw this.malformed(`the character ${codePoint(code)} is not allowed`)
    if (this.source.startsWith(']]>', this.position)) throw this.malformed('in text, write ]]> as ]]&gt;')
    this.position++
    return ']'
  }

  private reference(): string {
    REFERENCE.lastIndex = this.position
    const [whole, decimal, hex, name] = REFERENCE.exec(this.source) ?? []
    if (whole === undefined) throw this.malformed('an & that starts no reference must be written &amp;')
    const code = hex === undefined ? Number(decimal) : parseInt(hex, 16)
    const text = name !== undefined ? ENTITIES.get(name) : isCharacter(code) ? String.fromCodePoint(code) : undefined
    if (text === undefined) {
      const advice = name
        ? 'is not one of its five entities; use the character itself'
        : 'is a character that it forbids'
      throw this.malformed(`${excerpt(whole)} ${advice}`)
    }
    this.position += whole.length
    return text
  }

  /** A comment, a CDATA section or a processing instruction. Returns the text that it adds. */
  private markup(): string {
    const { source, position } = this
    if (source.startsWith('<![CDATA[', position))
      return this.until(position + 9, ']]>', 'a CDATA section').replace(/\r\n?/g, '\n')
    if (source.startsWith('<!--', position)) {
      this.until(position + 4, '--', 'a comment')
      if (this.codeAt(this.position++) !== GREATER)
        throw this.malformed('a comment must not hold --', this.position - 3)
    } else if (source.startsWith('<?', position)) {
      this.position += 2
      if (/^xml$/i.test(this.name()))
        throw this.malformed('the declaration must come first, before any space', position)
      if (!this.skipSpace() && !source.startsWith('?>', this.position)) throw this.malformed('expected a space or ?>')
      this.until(this.position, '?>', 'a processing instruction')
    } else if (source.slice(position, position + 9).toUpperCase() === '<!DOCTYPE') {
      throw new Fault('doctype', 'has a DOCTYPE, which is not accepted', position)
    } else {
      throw this.malformed('expected a comment or a CDATA section')
    }
    return ''
  }

  private until(start: number, close: string, what: string): string {
    const end = this.source.indexOf(close, start)
    if (end < 0) throw this.malformed(`${what} is not closed`)
    const text = this.source.slice(start, end)
    const bad = text.search(FORBIDDEN)
    if (bad >= 0) throw this.malformed(`the character ${codePoint(text.charCodeAt(bad))} is not allowed`, start + bad)
    this.position = end + close.length
    return text
  }
}
