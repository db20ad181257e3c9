// The XML text that is being turned into records, as UTF-8. It comes from our writers, so little of it is checked.
import { Fault } from '../../../../schemas/values/fault.js'
import { isSpace } from '../../../../schemas/values/scalars/parse.js'
import * as records from './records.js'
import { Scratch } from './space.js'
import { termOf, type Term } from './terms.js'

const { Char } = records

const scratch = new Scratch()
const ENTITIES = new Map(Object.entries({ amp: 0x26, lt: 0x3c, gt: 0x3e, quot: 0x22, apos: 0x27 }))
const ENDS_NAME = Uint8Array.from({ length: 256 }, (_, code) =>
  Number(code <= Char.Space || '/<=>'.includes(String.fromCharCode(code))),
)

/** A place in the text. A zero follows it, at which every scan stops. */
export class XmlText {
  readonly bytes: Buffer
  readonly view: DataView
  readonly end: number = 0
  at = 0

  constructor(xml: string) {
    // Counting costs less than three bytes for each character would, once the text is large.
    const { bytes, view } = scratch.take(xml.length < 2 ** 15 ? 3 * xml.length : Buffer.byteLength(xml))
    this.bytes = bytes
    this.view = view
    this.end = bytes.write(xml)
    view.setInt32(this.end, 0)
  }

  malformed(reason: string): Fault {
    return new Fault('value', `cannot be written as binary XML: ${reason} at byte ${this.at}`)
  }

  /** Passes white space, and returns the byte after it. */
  skipSpace(): number {
    while (isSpace(this.bytes[this.at] as number)) this.at++
    return this.bytes[this.at] as number
  }

  /** Passes white space and then `code`. */
  expect(code: number): void {
    if (this.skipSpace() !== code) throw this.malformed(`expected ${String.fromCharCode(code)}`)
    this.at++
  }

  /** Passes a qualified name. */
  name(): Term {
    const { bytes, at: start } = this
    let at = start
    while (ENDS_NAME[bytes[at] as number] === 0) at++
    if (at === start) throw this.malformed('expected a name')
    this.at = at
    return termOf(this, start, at, false)
  }

  /** Passes everything up to `mark` and the mark too. Returns where the mark starts. */
  through(mark: string): number {
    const found = this.bytes.subarray(0, this.end).indexOf(mark, this.at)
    if (found < 0) throw this.malformed(`expected ${mark}`)
    this.at = found + mark.length
    return found
  }

  /** Passes `text` if it is here. */
  skip(text: string): boolean {
    for (let index = 0; index < text.length; index++)
      if (this.bytes[this.at + index] !== text.charCodeAt(index)) return false
    this.at += text.length
    return true
  }

  /** Passes an entity or a character reference, and returns its code point. */
  reference(): number {
    if (this.skip('&amp;')) return Char.Ampersand
    if (this.skip('&lt;')) return Char.Less
    if (this.skip('&gt;')) return Char.Greater
    const name = this.bytes.toString('latin1', this.at + 1, this.through(';'))
    const code = /^#(\d+|x[\da-fA-F]+)$/.test(name) ? Number(`0${name.slice(1)}`) : ENTITIES.get(name)
    if (code === undefined || code > 0x10ffff) throw this.malformed('a reference is unknown')
    return code
  }
}
