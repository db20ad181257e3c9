// Cuts a connection's bytes into records, however they arrive.
import { FramingError, RECORD, outOfPlace, type FramingRecord } from './records.js'

const NOTHING = Buffer.alloc(0)
/** By type: the bytes that follow a record's first, for those that have no size. */
const FIXED: Partial<Record<number, number>> = {
  [RECORD.version]: 2,
  [RECORD.mode]: 1,
  [RECORD.knownEncoding]: 1,
  [RECORD.end]: 0,
  [RECORD.upgradeResponse]: 0,
  [RECORD.preambleAck]: 0,
  [RECORD.preambleEnd]: 0,
}
/** By type: the longest text that WCF takes, and the fault for a longer one. */
const TEXTS: Partial<Record<number, [number, string]>> = {
  [RECORD.via]: [2048, 'ViaTooLong'],
  [RECORD.extensibleEncoding]: [256, 'ContentTypeTooLong'],
  [RECORD.upgradeRequest]: [256, 'UpgradeInvalid'],
  [RECORD.fault]: [256, 'InvalidRecordSequence'],
}

/** Bytes in one piece of memory, which doubles as it fills. What has been taken is never written over. */
class Queue {
  #memory: Buffer = NOTHING
  #start = 0
  #end = 0

  get length(): number {
    return this.#end - this.#start
  }

  at(offset: number): number | undefined {
    return offset < this.length ? this.#memory[this.#start + offset] : undefined
  }

  add(bytes: Buffer): void {
    const { length } = this
    if (length === 0) return this.#use(bytes, bytes.length)
    if (this.#end + bytes.length > this.#memory.length) {
      const grown = Buffer.allocUnsafe(Math.max(length * 2, length + bytes.length))
      this.#memory.copy(grown, 0, this.#start, this.#end)
      this.#use(grown, length)
    }
    this.#end += bytes.copy(this.#memory, this.#end)
  }

  /** Passes `skipped` bytes, and takes `count`. */
  take(skipped: number, count: number): Buffer {
    const start = this.#start + skipped
    const taken = this.#memory.subarray(start, (this.#start = start + count))
    if (this.length === 0) this.#use(NOTHING, 0)
    return taken
  }

  #use(memory: Buffer, end: number): void {
    this.#memory = memory
    this.#start = 0
    this.#end = end
  }
}

/** Gives only whole records. A size is held to its limit as soon as it is read. */
export class RecordReader {
  readonly #limit: number
  readonly #input = new Queue()
  /** The chunks so far of an unsized envelope. */
  #chunks?: Queue

  /** `limit` is the largest envelope, in bytes. */
  constructor(limit: number) {
    this.#limit = limit
  }

  /** Whether it holds a part of a record, or more. */
  get hasBytes(): boolean {
    return this.#input.length > 0 || this.#chunks !== undefined
  }

  push(bytes: Buffer): void {
    this.#input.add(bytes)
  }

  /** Takes the bytes that no record has had. */
  rest(): Buffer {
    return this.#input.take(0, this.#input.length)
  }

  /** The next record, if all of it has come. Unless `takesEnvelope`, one is refused by its first byte. */
  next(takesEnvelope = true): FramingRecord | undefined {
    const input = this.#input
    const type = this.#chunks ? RECORD.unsizedEnvelope : input.at(0)
    if (type === undefined) return undefined
    const fixed = FIXED[type]
    if (fixed !== undefined) return input.length > fixed ? { type, data: input.take(1, fixed) } : undefined
    if (type === RECORD.unsizedEnvelope && takesEnvelope) return this.#unsized()
    const bound = TEXTS[type]
    if (!bound && (type !== RECORD.sizedEnvelope || !takesEnvelope)) throw outOfPlace(type)
    const data = this.#sized(1, bound?.[0] ?? this.#limit, bound?.[1])
    return data && { type, data }
  }

  #unsized(): FramingRecord | undefined {
    if (!this.#chunks) this.#input.take(1, 0)
    const chunks = (this.#chunks ??= new Queue())
    for (let chunk; (chunk = this.#sized(0, this.#limit - chunks.length));) {
      if (chunk.length === 0) {
        this.#chunks = undefined
        return { type: RECORD.unsizedEnvelope, data: chunks.take(0, chunks.length) }
      }
      chunks.add(chunk)
    }
    return undefined
  }

  /** The data whose size stands at an offset, seven bits to a byte. */
  #sized(offset: number, most: number, fault?: string): Buffer | undefined {
    let size = 0
    for (let count = 0; count < 5; count++) {
      const byte = this.#input.at(offset + count)
      if (byte === undefined) return undefined
      size += (byte & 0x7f) * 128 ** count
      if (size > most) {
        throw fault
          ? new FramingError(fault, `a record's text has over ${most} bytes`)
          : new FramingError('MaxMessageSizeExceededFault', `a message has over ${this.#limit} bytes`)
      }
      const start = offset + count + 1
      if (byte < 0x80) return this.#input.length < start + size ? undefined : this.#input.take(start, size)
    }
    throw new FramingError('InvalidRecordSequence', 'a size has over five bytes')
  }
}
