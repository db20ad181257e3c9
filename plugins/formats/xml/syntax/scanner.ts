// The parts of XML 1.0 that are not tags: names, text, references, comments, CDATA and processing instructions.
import { Fault, excerpt } from '../../../../schemas/values/fault.js'
import { XML_NAME } from '../../../../schemas/contract/names.js'
import { isSpace } from '../../../../schemas/values/scalars/parse.js'
import { codesOf } from './codes.js'

/** The code of `<`. */
export const LESS = 0x3c
/** The code of `>`. */
export const GREATER = 0x3e
/** The code of `/`. */
export const SLASH = 0x2f
/** The code of `:`. */
export const COLON = 0x3a
const BANG = 0x21
const QUESTION = 0x3f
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
const USUAL_ENTITIES = [...ENTITIES].map(([name, text]) => ({
  name: Array.from(`${name};`, (letter) => letter.charCodeAt(0)),
  text,
}))
const DECLARATION = new RegExp(
  String.raw`<\?xml\s+version\s*=\s*(["'])1\.\d+\1(?:\s+encoding\s*=\s*(["'])[A-Za-z][\w.-]*\2)?(?:\s+standalone\s*=\s*(["'])(?:yes|no)\3)?\s*\?>`.replaceAll(
    '\\s',
    '[ \\t\\r\\n]',
  ),
  'y',
)

const SYSTEM_ID = `(?:"[^"]*"|'[^']*')`
const PUBLIC_ID = String.raw`(?:"[-\w \r\n'()+,./:=?;!*#@$%]*"|'[-\w \r\n()+,./:=?;!*#@$%]*')`
const DOCTYPE = new RegExp(
  `<!DOCTYPE~+${XML_NAME}(?::${XML_NAME})?(?:~+(?:SYSTEM|PUBLIC~+${PUBLIC_ID})~+${SYSTEM_ID})?~*>`.replaceAll(
    '~',
    '[ \\t\\r\\n]',
  ),
  'uy',
)

/** Where the DOCTYPE that starts here ends, if it has no internal subset. */
export function doctypeEnd(source: string, start: number): number | undefined {
  DOCTYPE.lastIndex = start
  const [whole] = DOCTYPE.exec(source) ?? []
  return whole === undefined || FORBIDDEN.test(whole) ? undefined : start + whole.length
}

const isScalarValue = (code: number): boolean => code < 0xd800 || (code >= 0xe000 && code <= 0x10ffff)

/** A character's code as `U+0000`. */
export function codePoint(code: number): string {
  return `U+${code.toString(16).toUpperCase().padStart(4, '0')}`
}

/** A line and a column, both counted from 1. */
export type Place = readonly [line: number, column: number]

/** The place after a text that starts at a place. */
export function placeAfter(text: string, [line, column]: Place = [1, 1]): Place {
  let [count, last] = [0, -1]
  for (let at = -1; (at = text.indexOf('\n', at + 1)) >= 0; last = at) count++
  for (let at = -1; (at = text.indexOf('\r', at + 1)) >= 0; last = Math.max(last, at))
    if (text.charCodeAt(at + 1) !== NEWLINE) count++
  return [line + count, last < 0 ? column + text.length : text.length - last]
}

/** The line and column of an offset, in words. `start` is the place of the source's first character. */
export function placeOf(source: string, offset: number, start?: Place): string {
  const [line, column] = placeAfter(source.slice(0, offset), start)
  return `line ${line}, column ${column}`
}

/** For each ASCII code, whether the pattern matches it. */
function asciiTable(pattern: RegExp): Uint8Array {
  return Uint8Array.from({ length: 128 }, (_, code) => Number(pattern.test(String.fromCharCode(code))))
}

const STARTS_NAME = asciiTable(/[A-Za-z_]/)
const IN_NAME = asciiTable(/[\w.-]/)
const IN_TEXT = asciiTable(/[\t\n -%'-;=-\\^-\x7F]/)

/** A position in a document's text, and the steps that read on from there. */
export class Scanner {
  readonly source: string
  readonly codes: Uint16Array
  readonly view: DataView
  position = 0
  /** A fault was found at the end of the text, so more text might have mended it. */
  hasRunOut = false
  /** A reference may stand for a control character that XML forbids, as in .NET. */
  takesControls = false

  constructor(source: string) {
    this.source = source
    ;({ codes: this.codes, view: this.view } = codesOf(source))
  }

  malformed(reason: string, offset = this.position): Fault {
    this.hasRunOut ||= this.atEnd() || offset >= this.source.length
    return new Fault('syntax', `is not well-formed XML: ${reason}`, offset)
  }

  /** The code at `offset`; 0 just past the end. */
  codeAt(offset: number): number {
    return this.codes[offset] as number
  }

  atEnd(): boolean {
    return this.position >= this.source.length
  }

  /** Returns whether there was any. */
  skipSpace(): boolean {
    const { codes, position } = this
    let at = position
    while (isSpace(codes[at] as number)) at++
    this.position = at
    return at > position
  }

  /** Where the name without a colon that starts at `start` ends. */
  nameEnd(start: number): number {
    const { codes } = this
    let at = start
    let code = codes[at] as number
    if (code < 128 && STARTS_NAME[code] === 1) {
      do code = codes[++at] as number
      while (code < 128 && IN_NAME[code] === 1)
      if (code < 128) return at
    }
    return this.unusualNameEnd(start)
  }

  private unusualNameEnd(start: number): number {
    NAME.lastIndex = start
    if (NAME.test(this.source)) return NAME.lastIndex
    throw this.malformed(
      start < this.source.length ? 'expected a name; in text, write < as &lt;' : 'it ends in a tag',
      start,
    )
  }

  name(): string {
    return this.source.slice(this.position, (this.position = this.nameEnd(this.position)))
  }

  /** The text up to the next tag, or the end, with references resolved and line ends made `\n`. */
  characters(): string {
    const text = this.ordinaryText()
    return this.codes[this.position] === LESS && this.atTag() ? text : this.moreText(text)
  }

  /** Where the text that needs no resolving ends. */
  ordinaryEnd(start: number): number {
    const { codes } = this
    let at = start
    let code = codes[at] as number
    while (code < 128 ? IN_TEXT[code] === 1 : code < 0xfffe) code = codes[++at] as number
    return at
  }

  private ordinaryText(): string {
    return this.source.slice(this.position, (this.position = this.ordinaryEnd(this.position)))
  }

  private moreText(first: string): string {
    let text = first
    for (let count = 0; count < 4 && this.codes[this.position] === AMPERSAND; count++)
      text += this.reference() + this.ordinaryText()
    if (this.codes[this.position] === LESS && this.atTag()) return text
    // Joined in batches: a string built from millions of pieces holds a node for each.
    let pieces: string[] = []
    while (!this.atEnd() && !(this.codeAt(this.position) === LESS && this.atTag())) {
      if (pieces.push(this.special(this.codeAt(this.position)), this.ordinaryText()) < 1024) continue
      text += pieces.join('')
      pieces = []
    }
    return text + pieces.join('')
  }

  /** Whether the `<` here starts a start tag or an end tag. */
  atTag(): boolean {
    const next = this.codes[this.position + 1]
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
      if (code === LESS || this.atEnd()) throw this.malformed("an attribute's value has a < or no closing quote")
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

  /** White space, comments and processing instructions outside the root; and, if asked, one DOCTYPE that declares nothing. */
  skipMiscellany(skipsDoctype = false): void {
    for (this.skipSpace(); this.codeAt(this.position) === LESS && !this.atTag(); this.skipSpace()) {
      if (this.source.startsWith('<![', this.position)) throw this.malformed('there is text outside the root element')
      const end = skipsDoctype ? doctypeEnd(this.source, this.position) : undefined
      if (end === undefined) this.markup()
      else [this.position, skipsDoctype] = [end, false]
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
    const { codes, position } = this
    for (const { name, text } of USUAL_ENTITIES) {
      let at = 0
      while (at < name.length && codes[position + 1 + at] === name[at]) at++
      if (at === name.length) return ((this.position += at + 1), text)
    }
    return this.anyReference()
  }

  private anyReference(): string {
    REFERENCE.lastIndex = this.position
    const [whole, decimal, hex, name] = REFERENCE.exec(this.source) ?? []
    if (whole === undefined) throw this.malformed('an & that starts no reference must be written &amp;')
    const code = hex === undefined ? Number(decimal) : parseInt(hex, 16)
    const text = name !== undefined ? ENTITIES.get(name) : isScalarValue(code) && String.fromCodePoint(code)
    if (!text || (!this.takesControls && FORBIDDEN.test(text))) {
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
    this.hasRunOut ||= end < 0
    if (end < 0) throw this.malformed(`${what} is not closed`)
    const text = this.source.slice(start, end)
    const bad = text.search(FORBIDDEN)
    if (bad >= 0) throw this.malformed(`the character ${codePoint(text.charCodeAt(bad))} is not allowed`, start + bad)
    this.position = end + close.length
    return text
  }
}
