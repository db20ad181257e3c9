// Binary XML to XML text. What only a document can get wrong, such as an unbound prefix, is left to the reader of that.
import type { Limits } from '../../../../schemas/values/limits.js'
import { isSpace } from '../../../../schemas/values/scalars/parse.js'
import type { Cursor } from '../../../formats/xml/syntax/cursor.js'
import { BinaryCursor } from './cursor.js'
import type { Dictionary } from './dictionary.js'
import { Input } from './input.js'
import { putLeaves } from './leaves.js'
import { isBytes, putBytes } from './octets.js'
import { Output } from './output.js'
import * as records from './records.js'
import type { IncomingStrings } from './session.js'
import { copyWords } from './space.js'
import { Texts } from './texts.js'

const { Char, Form, Type, isAttribute, isElement } = records

/** The size of a value, for each type that an array may have. */
const ITEM_SIZES = new Map<number, number>([
  [Type.Bool + 1, 1],
  [Type.Int16 + 1, 2],
  [Type.Int32 + 1, 4],
  [Type.Int64 + 1, 8],
  [Type.Float + 1, 4],
  [Type.Double + 1, 8],
  [Type.Decimal + 1, 16],
  [Type.DateTime + 1, 8],
  [Type.TimeSpan + 1, 8],
  [Type.Guid + 1, 16],
])
/** `xmln` as a word. */
const XMLN = 0x6e6c6d78

class Decoder {
  private readonly input: Input
  private readonly output: Output
  private readonly texts: Texts

  constructor(input: Input, output: Output, session: Dictionary | undefined) {
    this.input = input
    this.output = output
    this.texts = new Texts(input, output, session)
  }

  document(): void {
    const { input, output } = this
    let hasElement = false
    while (input.at < input.end) {
      const offset = input.at
      const start = output.at
      const type = input.byte()
      output.room(0)
      hasElement ||= isElement(type) || type === Type.Array
      if (isElement(type)) this.tree(type)
      else if (type === Type.Array) this.array()
      else if (type === Type.Comment) input.take(input.varint())
      else if (type & 1 || !this.texts.value(type, false)) throw this.texts.unexpected(type, 'outside the root element')
      else if (!output.bytes.subarray(start, output.at).every(isSpace))
        throw input.malformed('there is text outside the root element', offset)
    }
    if (!hasElement) throw input.malformed('it ends before any element', input.end)
    output.room(0)
  }

  /** An element with all that is in it. An end tag is copied from its start tag. */
  private tree(first: number): void {
    const { input, output, texts } = this
    // Where the open element's name is in the output, and the same for those around it.
    let start = output.at + 1
    let length = this.startTag(first)
    const outer: number[] = []
    for (;;) {
      if (input.peek() < Type.ElementA && input.peek() > Type.Element) putLeaves(input, output, texts)
      if (input.at === input.end) throw input.malformed('it ends within an element', input.end)
      let type = input.byte()
      output.room(0)
      if (isElement(type)) {
        outer.push(start, length)
        start = output.at + 1
        length = this.startTag(type)
        continue
      }
      if (type === Type.Array) this.array()
      else if (type === Type.Comment) input.take(input.varint())
      else {
        if (isBytes(type)) type = putBytes(output, input, type, true)
        else if (type !== Type.End && !texts.value(type, false)) throw texts.unexpected(type, "in an element's content")
        if ((type & 1) === 0) continue
        this.endTag(start, length)
        if (outer.length === 0) return
        length = outer.pop() as number
        start = outer.pop() as number
      }
    }
  }

  /** Returns the length of the element's name, with its prefix. */
  private startTag(type: number): number {
    const { input, output } = this
    output.byte(Char.Less)
    const start = output.at
    if (type < Type.KeyedElementA) this.name(type - Type.Element)
    else if (type < Type.ElementA) this.letteredName(type - Type.KeyedElementA, true)
    else this.letteredName(type - Type.ElementA, false)
    const length = output.at - start
    while (isAttribute(input.peek())) this.attribute(input.byte())
    output.byte(Char.Greater)
    return length
  }

  private endTag(start: number, length: number): void {
    const { output } = this
    output.room(length + 3)
    const { view, at } = output
    view.setUint16(at, Char.Less | (Char.Slash << 8), true)
    copyWords(view, start, length, view, at + 2)
    view.setUint8(at + 2 + length, Char.Greater)
    output.at = at + 3 + length
  }

  private name(form: number): void {
    if (form & Form.Prefixed && this.prefix()) this.output.byte(Char.Colon)
    if (form & Form.Keyed) this.texts.keyedName()
    else this.texts.spelledName()
  }

  private letteredName(letter: number, isKeyed: boolean): void {
    this.output.byte(Char.SmallA + letter)
    this.output.byte(Char.Colon)
    if (isKeyed) this.texts.keyedName()
    else this.texts.spelledName()
  }

  /** Returns whether there is one: .NET takes an empty prefix for none. */
  private prefix(): boolean {
    const isEmpty = this.input.peek() === 0
    if (isEmpty) this.input.byte()
    else this.texts.spelledName()
    return !isEmpty
  }

  private attribute(type: number): void {
    const { input, output, texts } = this
    output.room(0)
    output.byte(Char.Space)
    if (type >= Type.Xmlns && type < Type.KeyedAttributeA) return this.declaration(type - Type.Xmlns)
    const offset = input.at
    const start = output.at
    if (type < Type.Xmlns) this.name(type - Type.Attribute)
    else if (type < Type.AttributeA) this.letteredName(type - Type.KeyedAttributeA, true)
    else this.letteredName(type - Type.AttributeA, false)
    output.byte(Char.Equals)
    // As text, such an attribute would turn into a declaration.
    if (
      output.view.getInt32(start, true) === XMLN &&
      /^s[:=]/.test(output.bytes.toString('latin1', start + 4, start + 6))
    )
      throw input.malformed('an attribute is named xmlns', offset)
    output.byte(Char.Quote)
    const text = input.byte()
    if (text & 1 || !texts.value(text, true)) throw texts.unexpected(text, "an attribute's value")
    output.byte(Char.Quote)
  }

  private declaration(form: number): void {
    const { input, output, texts } = this
    output.ascii('xmlns:')
    if (!(form & Form.Prefixed && this.prefix())) output.at--
    output.ascii('="')
    if (form & Form.Keyed) texts.keyed(true)
    else texts.chars(input.varint(), true)
    output.byte(Char.Quote)
  }

  /** One start tag, and a value for each time that the element is repeated. */
  private array(): void {
    const { input, output, texts } = this
    const start = output.at
    const element = input.byte()
    if (!isElement(element)) throw texts.unexpected(element, "an array's element")
    const nameLength = this.startTag(element)
    const tagLength = output.at - start
    const end = input.byte()
    if (end !== Type.End) throw texts.unexpected(end, "the end of an array's element")
    const type = input.byte()
    const size = ITEM_SIZES.get(type)
    if (size === undefined) throw texts.unexpected(type, "the type of an array's values")
    const offset = input.at
    const count = input.varint()
    if (count === 0) throw input.malformed('an array is empty', offset)
    if (count * size > input.end - input.at) throw input.malformed('an array is longer than the message', offset)
    output.room(count * (tagLength + nameLength + 4) - tagLength)
    for (let index = 0; index < count; index++) {
      if (index > 0) output.copy(output.view, start, tagLength)
      else output.room(0)
      texts.value(type, false)
      this.endTag(start + 1, nameLength)
    }
  }
}

/** A binary message that stands for at most `most` bytes of XML. It must be read before the next one is made. */
export class BinaryMessage {
  readonly #input: Input
  readonly #start: number
  readonly #most: number
  readonly #session?: Dictionary
  #text?: Uint8Array

  /** With `strings`, the message starts with its string table. After a `Fault`, `strings.isBroken` is true. */
  constructor(bytes: Uint8Array, most: number, strings?: IncomingStrings) {
    this.#input = new Input(bytes)
    strings?.readTable(this.#input)
    this.#start = this.#input.at
    this.#most = most
    this.#session = strings?.dictionary
  }

  /** The message as UTF-8 XML. Throws a `Fault`. */
  get bytes(): Uint8Array {
    if (this.#text) return this.#text
    const output = new Output(this.#most)
    this.#input.at = this.#start
    new Decoder(this.#input, output, this.#session).document()
    return (this.#text = output.bytes.subarray(0, output.at))
  }

  /** A cursor on the message itself. */
  open(limits: Limits): Cursor {
    this.#input.at = this.#start
    return new BinaryCursor(this.#input, this.#session, this.#most, limits)
  }

  get size(): number {
    return this.#input.end
  }
}
