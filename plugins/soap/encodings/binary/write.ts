// XML text to binary XML. Text stays characters, so the peer reads exactly what it would read as text.
import { putExpected, type Progress } from './expected.js'
import * as records from './records.js'
import type { OutgoingStrings } from './session.js'
import { XmlText } from './source.js'
import { SLACK, Scratch, copyWords, putVarint } from './space.js'
import { Term, stampOf, termOf } from './terms.js'

const { Char, Form, Type } = records

/** So many bytes before a result of `encodeBinary`, in its `buffer`, are the caller's: room for a frame's header. */
export const HEADROOM = 6

/** Stands in an element's content for `parts[index]`. XML cannot hold a NUL, so no text can be taken for one. */
export function partMark(index: number): string {
  return `\0${index}\0`
}

const scratch = new Scratch()
/** No markup or text grows by more than this as records, so there is no need to ask for room for each. */
const GROWTH = 2
const BEFORE_ROOT = new Term('', 0, 0)

class Encoder implements Progress {
  bytes: Buffer
  view: DataView
  at = 0
  readonly open: number[] = []
  previous = BEFORE_ROOT
  private readonly source: XmlText
  private readonly strings: OutgoingStrings | undefined
  private readonly parts: Uint8Array[]
  /** Where the last text record starts and ends. If the element ends there, that record can say so. */
  private textStart = 0
  private textEnd = -1

  constructor(source: XmlText, strings: OutgoingStrings | undefined, parts: Uint8Array[]) {
    const { bytes, view } = scratch.take(GROWTH * source.end)
    this.bytes = bytes
    this.view = view
    this.source = source
    this.strings = strings
    this.parts = parts
  }

  document(): void {
    const { source, open } = this
    const { bytes } = source
    while (source.at < source.end) {
      const { at } = source
      const next = bytes[at + 1]
      if (bytes[at] !== Char.Less || next === Char.Bang || next === Char.Question) {
        if (open.length === 0) this.outside()
        else this.content()
      } else if (next === Char.Slash) {
        if (open.length === 0) throw source.malformed('an end tag has no start tag')
        this.endTag(open.pop() as number)
      } else {
        source.at++
        const term = source.name()
        this.previous.next = term.slot
        this.previous = term
        this.name(term, at + 1, true)
        if (this.attributes()) open.push(term.length)
      }
      if (this.textEnd !== this.at) putExpected(source, this, stampOf(this.strings))
    }
    if (open.length > 0) throw source.malformed('an element is not closed')
  }

  private endTag(nameLength: number): void {
    const { source } = this
    source.at = Math.min(source.at + 2 + nameLength, source.end)
    source.expect(Char.Greater)
    if (this.textEnd === this.at) this.bytes[this.textStart] = (this.bytes[this.textStart] as number) + 1
    else this.bytes[this.at++] = Type.End
    this.textEnd = -1
  }

  /** Starts an element's or an attribute's record, for the name at `start`. */
  private name(term: Term, start: number, isElement: boolean): void {
    const { letter, localStart } = term
    const key = term.keyIn(this.strings)
    if (letter < 0) {
      const form = (localStart > 0 ? Form.Prefixed : 0) | (key >= 0 ? Form.Keyed : 0)
      this.bytes[this.at++] = (isElement ? Type.Element : Type.Attribute) + form
      if (localStart > 0) this.spell(start, localStart - 1)
    } else if (key >= 0) this.bytes[this.at++] = (isElement ? Type.KeyedElementA : Type.KeyedAttributeA) + letter
    else this.bytes[this.at++] = (isElement ? Type.ElementA : Type.AttributeA) + letter
    if (key >= 0) this.at = putVarint(this.bytes, this.at, key)
    else this.spell(start + localStart, term.length - localStart)
  }

  private spell(start: number, length: number): void {
    const at = putVarint(this.bytes, this.at, length)
    copyWords(this.source.view, start, length, this.view, at)
    this.at = at + length
  }

  /** The rest of a start tag. Returns whether the element stays open. */
  private attributes(): boolean {
    const { source } = this
    for (;;) {
      const code = source.skipSpace()
      if (code === Char.Greater || code === Char.Slash) {
        if (code === Char.Slash) source.at++
        source.expect(Char.Greater)
        if (code === Char.Slash) this.bytes[this.at++] = Type.End
        return code === Char.Greater
      }
      const start = source.at
      const term = source.name()
      source.expect(Char.Equals)
      const quote = source.skipSpace()
      if (quote !== Char.Quote && quote !== Char.Apostrophe) throw source.malformed('expected a quote')
      source.at++
      if (term.declares) this.declaration(term, start, quote)
      else {
        this.name(term, start, false)
        const record = this.at
        this.at += 2
        this.attributeValue(quote)
        this.finishChars(record)
      }
    }
  }

  private declaration({ localStart, length }: Term, nameStart: number, quote: number): void {
    const { bytes } = this
    const record = this.at++
    if (localStart > 0) this.spell(nameStart + localStart, length - localStart)
    // The namespace is resolved behind the room for its length, and stays only if it has no key.
    const place = this.at
    const start = (this.at += 5)
    this.attributeValue(quote)
    const end = this.at
    const key = end === start ? -1 : termOf(this, start, end, true).keyIn(this.strings)
    bytes[record] = Type.Xmlns + (localStart > 0 ? Form.Prefixed : 0) + (key >= 0 ? Form.Keyed : 0)
    this.at = putVarint(bytes, place, key >= 0 ? key : end - start)
    if (key >= 0) return
    bytes.copyWithin(this.at, start, end)
    this.at += end - start
  }

  private attributeValue(quote: number): void {
    const { source } = this
    for (;;) {
      const code = this.copyPlain(quote)
      if (code === Char.Ampersand) {
        this.character(source.reference())
        continue
      }
      if (code === 0) throw source.malformed("an attribute's value is not closed")
      source.at++
      if (code === quote) return
      // A reader of text would see a space, and only one for both characters of a line end.
      if (code !== Char.Return || source.bytes[source.at] !== Char.Newline) this.bytes[this.at++] = Char.Space
    }
  }

  /** Copies up to `stop`, a reference or a control character, and returns which it is. */
  private copyPlain(stop: number): number {
    const { source, bytes: to } = this
    const { bytes } = source
    let from = source.at
    let { at } = this
    let code
    for (; (code = bytes[from] as number) >= Char.Space && code !== stop && code !== Char.Ampersand; from++)
      to[at++] = code
    source.at = from
    this.at = at
    return code
  }

  private character(code: number): void {
    if (code < 0x80) this.bytes[this.at++] = code
    else this.at += this.bytes.write(String.fromCodePoint(code), this.at, 4)
  }

  /** Fills in the record that starts at `record`, whose characters were written two bytes further on. */
  private finishChars(record: number): void {
    const length = this.at - record - 2
    if (length === 0) {
      this.bytes[record] = Type.Empty
      this.at--
      return
    }
    if (length > 0xff) this.bytes.copyWithin(record + (length > 0xffff ? 5 : 3), record + 2, this.at)
    this.at = this.header(record, Type.Chars8, length) + length
  }

  /** Writes whichever of the three types from `first` fits the length, and the length. Returns where they end. */
  private header(at: number, first: number, length: number): number {
    const size = length > 0xffff ? 4 : length > 0xff ? 2 : 1
    this.bytes[at] = first + (size & 6)
    for (let index = 0; index < size; index++) this.bytes[at + 1 + index] = length >> (8 * index)
    return at + 1 + size
  }

  /** Everything up to the next tag or part, as one record. */
  private content(): void {
    const { source } = this
    if (source.bytes[source.at] === 0) return this.part()
    const record = this.at
    this.at += 2
    for (let code; (code = this.copyPlain(Char.Less)) !== 0;) {
      if (code === Char.Ampersand) this.character(source.reference())
      else if (code !== Char.Less) this.literal(source.at++)
      else if (source.bytes[source.at + 1] === Char.Slash) break
      else if (source.skip('<![CDATA[')) {
        for (let at = source.at, end = source.through(']]>'); at < end; at++) this.literal(at)
      } else if (!this.skipRemark()) break
    }
    if (this.at === record + 2) this.at = record
    else {
      this.finishChars(record)
      this.textStart = record
      this.textEnd = this.at
    }
  }

  /** Copies a byte of text, with line ends as a reader of text would see them. */
  private literal(at: number): void {
    const { bytes } = this.source
    if (bytes[at] !== Char.Return) this.bytes[this.at++] = bytes[at] as number
    else if (bytes[at + 1] !== Char.Newline) this.bytes[this.at++] = Char.Newline
  }

  /** Passes a comment or a processing instruction. Returns false at a tag. */
  private skipRemark(): boolean {
    const { source } = this
    if (source.skip('<!--')) source.through('-->')
    else if (source.skip('<?')) source.through('?>')
    else if (source.skip('<!')) throw source.malformed('expected a comment or a CDATA section')
    else return false
    return true
  }

  private outside(): void {
    const { source } = this
    if (source.skipSpace() === Char.Less) this.skipRemark()
    else if (source.at < source.end) throw source.malformed('there is text outside the root element')
  }

  private part(): void {
    const { source } = this
    const index = source.bytes.toString('latin1', ++source.at, source.through('\0'))
    const part = /^\d+$/.test(index) ? this.parts[Number(index)] : undefined
    if (part === undefined) throw source.malformed('a part is missing')
    if (part.length === 0) return
    const size = this.at + part.length + GROWTH * (source.end - source.at) + 5
    if (size + SLACK > this.bytes.length) {
      const { bytes, view } = scratch.take(size + this.at)
      this.bytes.copy(bytes, 0, 0, this.at)
      this.bytes = bytes
      this.view = view
    }
    this.textStart = this.at
    const start = this.header(this.at, Type.Bytes8, part.length)
    this.bytes.set(part, start)
    this.textEnd = this.at = start + part.length
  }
}

/**
 * Well-formed XML as a binary message, in a buffer of its own. With `strings`, the message starts with its string
 * table, and must be sent before any that is encoded later. If this throws, `strings` is as it was.
 */
export function encodeBinary(xml: string, strings?: OutgoingStrings, parts: Uint8Array[] = []): Buffer {
  try {
    const encoder = new Encoder(new XmlText(xml), strings, parts)
    encoder.document()
    const start = HEADROOM + (strings?.tableSize() ?? 0)
    const message = Buffer.allocUnsafe(start + encoder.at)
    encoder.bytes.copy(message, start, 0, encoder.at)
    strings?.commit(message, HEADROOM)
    return message.subarray(HEADROOM)
  } catch (error) {
    strings?.rollBack()
    throw error
  }
}
