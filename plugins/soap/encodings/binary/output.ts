// The XML text that a message is turned into.
import { Fault } from '../../../../schemas/values/fault.js'
import { SLACK, Scratch, copyWords } from './space.js'

const scratch = new Scratch()
/** No string is longer, so no more could be read. */
const MOST_BYTES = 500_000_000

/** UTF-8 that grows up to a limit. After `room`, a value of a fixed size fits into the slack without asking. */
export class Output {
  bytes: Buffer
  view: DataView
  at = 0
  private readonly most: number
  /** The limit, or the size of the memory if that is less. */
  bound = 0

  constructor(most: number) {
    const { bytes, view } = scratch.take(0)
    this.bytes = bytes
    this.view = view
    this.most = Math.min(most, MOST_BYTES) | 0
    this.bound = Math.min(this.most, bytes.length - SLACK)
  }

  /** Makes sure that `length` more bytes are allowed, and fit. */
  room(length: number): void {
    if (length > this.bound - this.at) this.grow(this.at + length)
  }

  private grow(size: number): void {
    if (size > this.most) throw new Fault('items', `is larger than ${this.most} bytes when it is written out as XML`)
    const { bytes, view } = scratch.take(Math.min(Math.max(size, this.bound * 2), this.most))
    this.bytes.copy(bytes, 0, 0, this.at)
    this.bytes = bytes
    this.view = view
    this.bound = Math.min(this.most, bytes.length - SLACK)
  }

  byte(code: number): void {
    this.bytes[this.at++] = code
  }

  /** Short ASCII text. */
  ascii(text: string): void {
    const { bytes, at } = this
    for (let index = 0; index < text.length; index++) bytes[at + index] = text.charCodeAt(index)
    this.at = at + text.length
  }

  copy(from: DataView, start: number, length: number): void {
    this.room(length)
    copyWords(from, start, length, this.view, this.at)
    this.at += length
  }
}
