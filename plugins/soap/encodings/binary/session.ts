// The dictionary of a net.tcp session ([MC-NBFSE]). Each message starts with a table of the strings that it adds.
import { Fault } from '../../../../schemas/values/fault.js'
import { isUtf8 } from './characters.js'
import { Dictionary } from './dictionary.js'
import type { Input } from './input.js'
import { putVarint, varintSize } from './space.js'

/** WCF's default `MaxSessionSize`. It counts the bytes of all tables: each string, and the length before it. */
const WCF_SESSION_BYTES = 2048

/** The strings that the peer has sent in one session. Give it every message, in order. */
export class IncomingStrings {
  /** Whether a table was refused. Later keys would mean other strings than the peer thinks, so the session must end. */
  isBroken = false
  readonly dictionary = new Dictionary()
  private readonly mostBytes: number
  private used = 0

  /** `mostBytes` bounds all tables together, counted as WCF does. */
  constructor(mostBytes: number) {
    this.mostBytes = mostBytes
  }

  /** Takes the table at the start of a message. */
  readTable(input: Input): void {
    if (this.isBroken) throw input.malformed("the session's dictionary was refused earlier", 0)
    this.isBroken = true
    const size = input.varint()
    const end = input.at + size
    if (end > input.end) throw input.malformed('the string table is longer than the message', 0)
    if ((this.used += size) > this.mostBytes)
      throw new Fault('items', `makes the session's dictionary larger than ${this.mostBytes} bytes`)
    while (input.at < end) {
      const offset = input.at
      const length = input.varint()
      if (length > end - input.at) throw input.malformed('a string runs past the end of the string table', offset)
      const start = input.take(length)
      if (!isUtf8(input.bytes, start, input.at)) throw input.malformed('a string is not UTF-8', offset)
      this.dictionary.add(input.bytes, start, length)
    }
    this.isBroken = false
  }
}

let stamps = 0

/** The strings that we have sent in one session. Every message encoded with it must be sent, in that order. */
export class OutgoingStrings {
  /** No other session has the same, and it changes when keys are taken back: a key may be remembered under it. */
  stamp = ++stamps
  /** The bytes of the strings that the message in hand adds. */
  private addedBytes = 0
  private added: string[] = []
  private readonly keys = new Map<string, number>()
  private sentBytes = 0

  /** The key of a string, which is added if it is new; -1 if there is no room for it. */
  keyOf(text: string): number {
    let key = this.keys.get(text)
    if (key !== undefined) return key
    const length = Buffer.byteLength(text)
    const size = varintSize(length) + length
    if (this.sentBytes + this.addedBytes + size > WCF_SESSION_BYTES) return -1
    this.keys.set(text, (key = this.keys.size * 2 + 1))
    this.added.push(text)
    this.addedBytes += size
    return key
  }

  /** The size of the table for the message in hand. */
  tableSize(): number {
    return varintSize(this.addedBytes) + this.addedBytes
  }

  /** Writes that table. Its strings count as sent. */
  commit(bytes: Buffer, start: number): void {
    let at = putVarint(bytes, start, this.addedBytes)
    for (const text of this.added) {
      at = putVarint(bytes, at, Buffer.byteLength(text))
      at += bytes.write(text, at)
    }
    this.sentBytes += this.addedBytes
    this.added = []
    this.addedBytes = 0
  }

  /** Forgets the strings of a message that could not be finished. */
  rollBack(): void {
    for (const text of this.added) this.keys.delete(text)
    this.added = []
    this.addedBytes = 0
    this.stamp = ++stamps
  }
}
