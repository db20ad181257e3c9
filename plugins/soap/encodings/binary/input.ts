// The bytes of a message that is being read.
import { Fault } from '../../../../schemas/values/fault.js'
import { Scratch } from './space.js'

const scratch = new Scratch()

/** A place in a message. Every step is checked against its end. */
export class Input {
  readonly bytes: Buffer
  readonly view: DataView
  readonly end: number = 0
  at = 0

  constructor(message: Uint8Array) {
    // A copy has slack behind it, so its last bytes can be read as words too.
    const { bytes, view } = scratch.take(message.length)
    bytes.set(message)
    // No record starts with a zero, so a look at the next one needs no check.
    bytes[message.length] = 0
    this.bytes = bytes
    this.view = view
    this.end = message.length
  }

  malformed(reason: string, offset: number): Fault {
    return new Fault('syntax', `is not valid binary XML: ${reason} at byte ${offset}`)
  }

  /** The next byte, which stays; 0 at the end. */
  peek(): number {
    return this.bytes[this.at] as number
  }

  /** Passes so many bytes, and returns where they start. */
  take(length: number): number {
    const { at } = this
    if (length > this.end - at) throw this.malformed('it ends within a record', this.end)
    this.at = at + length
    return at
  }

  byte(): number {
    return this.bytes[this.take(1)] as number
  }

  /** A MultiByteInt31. */
  varint(): number {
    const first = this.byte()
    return first < 0x80 ? first : this.longVarint(first)
  }

  private longVarint(first: number): number {
    let value = first & 0x7f
    for (let shift = 7; ; shift += 7) {
      const byte = this.byte()
      if (shift === 28 && byte > 7) throw this.malformed('a number has more than 31 bits', this.at - 5)
      value |= (byte & 0x7f) << shift
      if (byte < 0x80) return value
    }
  }

  /** The length of a text record whose type is `step` after the first of its three: 0, 2 or 4. */
  length(step: number): number {
    if (step === 0) return this.byte()
    const length = step === 2 ? this.view.getUint16(this.take(2), true) : this.view.getInt32(this.take(4), true)
    if (length < 0) throw this.malformed('a length is negative', this.at - 4)
    return length
  }
}
