// The records that hold a value or a name, as text.
import { putUtf16, putUtf8, isName } from './characters.js'
import { staticDictionary, type Dictionary } from './dictionary.js'
import type { Input } from './input.js'
import { putDecimal, putDouble, putFloat, putSigned, putUnsigned } from './numbers.js'
import { putBytes, putGuid } from './octets.js'
import type { Output } from './output.js'
import * as records from './records.js'
import { putDateTime, putTimeSpan } from './times.js'

const { Char, Type } = records

/** Reads the values and names of one message. */
export class Texts {
  private readonly input: Input
  private readonly output: Output
  readonly fixed: Dictionary = staticDictionary()
  readonly session: Dictionary | undefined

  constructor(input: Input, output: Output, session: Dictionary | undefined) {
    this.input = input
    this.output = output
    this.session = session
  }

  /** The fault for a record, just read, that does not exist or cannot stand here. */
  unexpected(type: number, place: string): Error {
    const isText =
      type >= Type.Zero && type <= Type.QName + 1 && type !== Type.StartList + 1 && type !== Type.EndList + 1
    const record = `record 0x${type.toString(16).padStart(2, '0')}`
    const isKnown = isText || (type >= Type.End && type <= Type.ElementZ)
    return this.input.malformed(isKnown ? `${record} cannot be ${place}` : `unknown ${record}`, this.input.at - 1)
  }

  /** Even keys are the static dictionary's, and odd ones the session's. */
  private dictionaryOf(key: number, offset: number): Dictionary {
    const dictionary = (key & 1) === 0 ? this.fixed : this.session
    if (dictionary !== undefined && key >> 1 < dictionary.nameLengths.length) return dictionary
    throw this.input.malformed(`the ${key & 1 ? "session's" : 'static'} dictionary has no key ${key}`, offset)
  }

  /** A name that is given by its key. */
  keyedName(): void {
    const { input } = this
    const offset = input.at
    const key = input.varint()
    const dictionary = this.dictionaryOf(key, offset)
    const length = dictionary.nameLengths[key >> 1] as number
    if (length === 0) throw input.malformed('a name is not an XML name', offset)
    this.output.copy(dictionary.space.view, dictionary.starts[key >> 1] as number, length)
  }

  /** A name that is spelled out. */
  spelledName(): void {
    const { input } = this
    const offset = input.at
    const length = input.varint()
    const start = input.take(length)
    if (!isName(input.bytes, start, start + length)) throw input.malformed('a name is not an XML name', offset)
    this.output.copy(input.view, start, length)
  }

  /** Text that is given by its key. */
  keyed(inAttribute: boolean): void {
    const offset = this.input.at
    const key = this.input.varint()
    const { space, starts } = this.dictionaryOf(key, offset)
    const start = starts[key >> 1] as number
    putUtf8(this.output, space, start, (starts[(key >> 1) + 1] as number) - start, inAttribute)
  }

  /** So many bytes of UTF-8. */
  chars(length: number, inAttribute: boolean): void {
    const { input } = this
    const start = input.take(length)
    if (!putUtf8(this.output, input, start, length, inAttribute)) throw input.malformed('text is not UTF-8', start)
  }

  /** The value of a text record whose type has been read. Returns false if there is no such text record. */
  value(type: number, inAttribute: boolean): boolean {
    const { input, output } = this
    const { view } = input
    const plain = type & ~1
    let integer: number
    switch (plain) {
      case Type.Chars8:
        this.chars(input.byte(), inAttribute)
        return true
      case Type.Zero:
      case Type.One:
        output.byte(plain === Type.Zero ? Char.Zero : Char.Zero + 1)
        return true
      case Type.False:
      case Type.True:
        output.ascii(plain === Type.True ? 'true' : 'false')
        return true
      case Type.Int8:
        integer = view.getInt8(input.take(1))
        break
      case Type.Int16:
        integer = view.getInt16(input.take(2), true)
        break
      case Type.Int32:
        integer = view.getInt32(input.take(4), true)
        break
      case Type.Int64: {
        const at = input.take(8)
        putSigned(output, view.getInt32(at + 4, true), view.getInt32(at, true))
        return true
      }
      case Type.Double:
        putDouble(output, view.getFloat64(input.take(8), true))
        return true
      case Type.Decimal:
        putDecimal(output, input)
        return true
      case Type.DateTime:
        putDateTime(output, input)
        return true
      default:
        return this.rareValue(type, inAttribute)
    }
    putSigned(output, integer >> 31, integer)
    return true
  }

  private rareValue(type: number, inAttribute: boolean): boolean {
    const { input, output } = this
    const { view, at } = input
    const plain = type & ~1
    switch (plain) {
      case Type.Float:
        putFloat(output, view.getFloat32(input.take(4), true))
        break
      case Type.Chars16:
      case Type.Chars32:
        this.chars(input.length(plain - Type.Chars8), inAttribute)
        break
      case Type.Bytes8:
      case Type.Bytes16:
      case Type.Bytes32:
        putBytes(output, input, type, false)
        break
      case Type.StartList:
        if (type !== plain) return false
        this.list(inAttribute)
        break
      case Type.Empty:
        break
      case Type.Dictionary:
        this.keyed(inAttribute)
        break
      case Type.UniqueId:
      case Type.Guid:
        if (plain === Type.UniqueId) output.ascii('urn:uuid:')
        putGuid(output, input)
        break
      case Type.TimeSpan:
        putTimeSpan(output, input)
        break
      case Type.UInt64:
        putUnsigned(output, view.getInt32(input.take(8) + 4, true), view.getInt32(at, true))
        break
      case Type.Bool:
        if (input.peek() > 1) throw input.malformed('a boolean is neither 0 nor 1', at)
        output.ascii(input.byte() === 1 ? 'true' : 'false')
        break
      case Type.Unicode8:
      case Type.Unicode16:
      case Type.Unicode32: {
        const length = input.length(plain - Type.Unicode8)
        if (length % 2 === 1) throw input.malformed('UTF-16 text has an odd length', at)
        putUtf16(output, view, input.take(length), length, inAttribute)
        break
      }
      case Type.QName:
        if (input.peek() > 25) throw input.malformed('a prefix is not a letter', at)
        output.byte(Char.SmallA + input.byte())
        output.byte(Char.Colon)
        this.keyed(inAttribute)
        break
      default:
        return false
    }
    return true
  }

  /** A list holds no list, so this goes one level deep. */
  private list(inAttribute: boolean): void {
    const { input, output } = this
    for (let isFirst = true, type; (type = input.byte()) !== Type.EndList; isFirst = false) {
      output.room(0)
      if (!isFirst) output.byte(Char.Space)
      if (type & 1 || type === Type.StartList || !this.value(type, inAttribute))
        throw this.unexpected(type, 'in a list')
    }
  }
}
