// The XML readers' cursor, straight on binary XML. It is a fast path: at anything unusual it gives up, and the message
// is turned into text and read again. So only the reader of text reports errors.
import type { Limits } from '../../../../schemas/values/limits.js'
import { giveUp } from '../../../formats/fast-path.js'
import { LONGEST_SHORT_TEXT, shortText } from '../../../formats/short-text.js'
import type { Attribute } from '../../../formats/xml/syntax/attributes.js'
import type { Tag } from '../../../formats/xml/syntax/codes.js'
import { Cursor } from '../../../formats/xml/syntax/cursor.js'
import { isName } from './characters.js'
import type { Dictionary } from './dictionary.js'
import type { Input } from './input.js'
import { isBytes } from './octets.js'
import { Output } from './output.js'
import * as records from './records.js'
import { Texts } from './texts.js'

const { Form, Type, isAttribute, isElement } = records
const PREFIXES = [...'abcdefghijklmnopqrstuvwxyz']
const REFERENCES = new Map(
  Object.entries({
    '&quot;': '"',
    '&amp;': '&',
    '&lt;': '<',
    '&gt;': '>',
    '&#x9;': '\t',
    '&#xA;': '\n',
    '&#xD;': '\r',
  }),
)
/** As text, a character may take this many bytes. */
const LONGEST_REFERENCE = 6

/** A cursor on one binary message. Its offsets count bytes. */
export class BinaryCursor extends Cursor {
  readonly #input: Input
  readonly #output: Output
  readonly #texts: Texts
  /** How many more characters the message may stand for. */
  #room: number
  /** The name that was read last, and the name of the start tag. */
  #prefix = ''
  #name = ''
  #local = ''
  readonly #openNames: string[] = []
  #resolved = { prefix: '', namespace: '' }

  /** `most` bounds the message's size as text. */
  constructor(input: Input, session: Dictionary | undefined, most: number, limits: Limits) {
    super('', limits)
    this.#input = input
    this.#output = new Output(most)
    this.#texts = new Texts(input, this.#output, session)
    this.#room = most / LONGEST_REFERENCE
    this.position = input.at
  }

  override root(): void {
    this.startTag()
  }

  override finish(): void {
    if (this.position !== this.#input.end) giveUp()
  }

  override get local(): string {
    return this.#local
  }

  override isNamed(tag: Tag): boolean {
    return this.#local === tag.local
  }

  override openName(depth = this.depth): string {
    const [prefix = '', local = ''] = this.#openNames.slice(depth * 2 - 2, depth * 2)
    return prefix === '' ? local : `${prefix}:${local}`
  }

  override sourceText(): string {
    return giveUp()
  }

  override nextChild(): boolean {
    if (this.selfClosed) return this.close()
    if (this.#input.bytes[this.position] === Type.End) return (this.position++, this.close())
    if (isElement(this.#input.bytes[this.position] as number)) return (this.startTag(), true)
    const { position } = this
    return /^[ \t\n]*$/.test(this.textBetween()) && this.position > position ? this.nextChild() : giveUp()
  }

  override textBetween(): string {
    const input = this.#input
    let text = ''
    for (input.at = this.position; !this.selfClosed && input.peek() >= Type.Zero;) {
      const type = input.byte()
      text += this.#value(type)
      this.selfClosed = (type & 1) === 1
    }
    this.position = input.at
    return text
  }

  override text(): string {
    const text = this.textBetween()
    return this.nextChild() ? giveUp() : text
  }

  override leaf(tag: Tag): string | null | undefined {
    const input = this.#input
    input.at = this.position
    if (!isElement(input.peek())) return undefined
    this.#elementName(input.byte())
    if (this.#name !== tag.local || this.#namespaceOf(this.#prefix) !== tag.namespace) return undefined
    const type = input.peek()
    let text: string | null = null
    if (type > Type.Zero && (type & 1) === 1) text = this.#value(input.byte())
    else if (!this.#passLastAttributes() || !this.lastTag?.nil || this.lastTag.type !== undefined) return undefined
    else if (input.byte() !== Type.End) return undefined
    this.leafEnd = input.at
    return text
  }

  protected override startTag(): void {
    const input = this.#input
    input.at = this.start = this.position
    if (!isElement(input.peek())) giveUp()
    this.#elementName(input.byte())
    const prefix = (this.#openNames[this.depth * 2] = this.#prefix)
    this.#local = this.#openNames[this.depth * 2 + 1] = this.#name
    this.enter()
    if (isAttribute(input.peek())) this.#attributes()
    this.namespace = this.#namespaceOf(prefix) ?? giveUp()
    this.position = input.at
  }

  /** `prefixStart` is -1 once a declaration may have changed what a prefix stands for. */
  #namespaceOf(prefix: string): string | undefined {
    if (this.prefixStart >= 0 && prefix === this.#resolved.prefix) return this.#resolved.namespace
    const namespace = this.lookup(prefix)
    if (namespace !== undefined) [this.#resolved, this.prefixStart] = [{ prefix, namespace }, 0]
    return namespace
  }

  /** Passes the attributes if they are the same bytes as in the last tag that had only `xsi` attributes. */
  #passLastAttributes(): boolean {
    const [{ lastTag }, input] = [this, this.#input]
    if (lastTag === undefined || input.at + lastTag.length >= input.end) return false
    const { bytes, at } = input
    for (let index = 0; index < lastTag.length; index++)
      if (bytes[at + index] !== bytes[lastTag.start + index]) return false
    if (isAttribute(bytes[at + lastTag.length] as number)) return false
    input.at += lastTag.length
    return true
  }

  #attributes(): void {
    const input = this.#input
    if (this.#passLastAttributes()) {
      this.nil = this.lastTag?.nil === true
      this.type = this.lastTag?.type
      return
    }
    const start = input.at
    const written: Attribute[] = []
    while (isAttribute(input.peek())) written.push(this.#attribute(input.byte()))
    this.takeAttributes(written)
    if (this.attributes.length > 0 || this.bindings.depth === this.depth) return
    this.lastTag = { start, length: input.at - start, selfClosed: false, nil: this.nil, type: this.type }
  }

  #attribute(type: number): Attribute {
    const input = this.#input
    if (type >= Type.Xmlns && type < Type.KeyedAttributeA) {
      const declared = type & Form.Prefixed ? this.#spelled() : ''
      const value = type & Form.Keyed ? this.#value(Type.Dictionary) : this.#chars(input.varint())
      return { prefix: declared && 'xmlns', local: declared || 'xmlns', namespace: '', value }
    }
    if (type < Type.Xmlns) this.#qualifiedName(type - Type.Attribute)
    else if (type < Type.AttributeA) this.#letteredName(type - Type.KeyedAttributeA, true)
    else this.#letteredName(type - Type.AttributeA, false)
    const [prefix, local, text] = [this.#prefix, this.#name, input.byte()]
    return (prefix || local) === 'xmlns' || text & 1
      ? giveUp()
      : { prefix, local, namespace: '', value: this.#value(text) }
  }

  #elementName(type: number): void {
    if (type < Type.KeyedElementA) this.#qualifiedName(type - Type.Element)
    else if (type < Type.ElementA) this.#letteredName(type - Type.KeyedElementA, true)
    else this.#letteredName(type - Type.ElementA, false)
  }

  #qualifiedName(form: number): void {
    this.#prefix = form & Form.Prefixed ? this.#spelled() : ''
    this.#name = form & Form.Keyed ? this.#keyed() : this.#spelled()
  }

  #letteredName(letter: number, isKeyed: boolean): void {
    this.#prefix = PREFIXES[letter] as string
    this.#name = isKeyed ? this.#keyed() : this.#spelled()
  }

  #keyed(): string {
    const key = this.#input.varint()
    return this.#counted((key & 1 ? this.#texts.session : this.#texts.fixed)?.nameAt(key >> 1) ?? giveUp())
  }

  #spelled(): string {
    const input = this.#input
    const length = input.varint()
    const name = this.#chars(length)
    return isName(input.bytes, input.at - length, input.at) ? name : giveUp()
  }

  #counted(text: string): string {
    return (this.#room -= text.length) < 0 ? giveUp() : text
  }

  #chars(length: number): string {
    const { bytes } = this.#input
    const start = this.#input.take(length)
    let doubts = 0
    for (let at = start; at < start + length; at++) doubts |= (bytes[at] as number) | ((bytes[at] as number) - 0x20)
    if ((doubts & 0x80) === 0)
      return length <= LONGEST_SHORT_TEXT
        ? shortText(bytes, start, start + length)
        : bytes.toString('latin1', start, start + length)
    this.#input.at = start
    this.#output.at = 0
    this.#texts.chars(length, false)
    return this.#written()
  }

  #value(type: number): string {
    if ((type & ~1) === Type.Chars8) return this.#chars(this.#input.byte())
    const output = this.#output
    output.at = 0
    // Bytes that go on in the next record must be joined first.
    if (!this.#texts.value(type, false) || (isBytes(type) && (type & 1) === 0 && isBytes(this.#input.peek()))) giveUp()
    const isTyped = type < Type.Chars8 && output.at <= LONGEST_SHORT_TEXT
    return isTyped ? shortText(output.bytes, 0, output.at) : this.#counted(this.#written())
  }

  /** What `Texts` has written, without its escapes. */
  #written(): string {
    const text = this.#output.bytes.toString('utf8', 0, this.#output.at)
    return text.replace(/&[^;]*;|[\uFFFE\uFFFF]/g, (reference) => REFERENCES.get(reference) ?? giveUp())
  }
}
