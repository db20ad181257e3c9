// From bytes that come in chunks to text, by the rules for whole documents.
import { platform } from '#platform'
import { InvalidBytes, byteOrderMark, charsetFrom, decodeBytes, isSingleByte } from '../charset.js'
import { isUtf8Name, isWideName, withByteOrder, type CharsetRules } from '../charset.js'

/** A byte-order mark has at most 4 bytes, and a declaration names its charset within 200. */
const [LONGEST_MARK, LONGEST_DECLARATION] = [4, 200]
/** A charset is guessed from this many bytes, from the first one that is not ASCII. */
const SAMPLE = 2 ** 16
const [NEWLINE, RETURN, GREATER] = [0x0a, 0x0d, 0x3e]

/** Gives the number of bytes that are whole characters. The bytes before `known` end none. */
type Boundary = (bytes: Uint8Array, known: number) => number

function utf8Boundary(bytes: Uint8Array): number {
  for (let at = bytes.length - 1; at >= 0 && at >= bytes.length - 3; at--) {
    const byte = bytes[at] as number
    if (byte < 0x80) break
    if (byte >= 0xc0) return bytes.length - at < (byte < 0xe0 ? 2 : byte < 0xf0 ? 3 : 4) ? at : bytes.length
  }
  return bytes.length
}

function boundaryOf(charset: string): Boundary {
  if (isUtf8Name(charset)) return utf8Boundary
  if (isWideName(charset) && /32|4/.test(charset)) return ({ length }) => length - (length % 4)
  if (isWideName(charset)) {
    const high = /be$/i.test(charset) ? 2 : 1
    return (bytes) => {
      const even = bytes.length - (bytes.length % 2)
      return (bytes[even - high] ?? 0) >> 2 === 0x36 ? even - 2 : even
    }
  }
  if (isSingleByte(charset)) return ({ length }) => length
  // In the East Asian charsets, these bytes are never part of another character.
  return (bytes, known) => {
    const at = bytes.subarray(known).findLastIndex((byte) => byte < 0x30 || (byte > 0x39 && byte < 0x40))
    return at < 0 ? 0 : known + at + 1
  }
}

/** Decodes one document. */
export class ChunkDecoder {
  readonly #context: { charset?: string }
  readonly #rules: CharsetRules
  readonly #take: (text: string) => void
  #charset?: ReturnType<typeof charsetFrom>
  #boundary: Boundary = utf8Boundary
  /** The bytes that are not decoded yet are at the start of this. */
  #store = new Uint8Array(0)
  #held = 0
  #isNotUtf8 = false

  /** `take` is given each piece of text, also the one before bytes that are not valid. */
  constructor(context: { charset?: string }, rules: CharsetRules, take: (text: string) => void) {
    this.#context = context
    this.#rules = rules
    this.#take = take
  }

  /** The number of bytes that wait for the end of a character. */
  get waiting(): number {
    return typeof this.#charset === 'string' ? this.#held : 0
  }

  push(chunk: Uint8Array, isLast: boolean): void {
    const [known, wasDecided] = [this.#held, typeof this.#charset === 'string']
    const all = known === 0 ? chunk : this.#append(chunk)
    let bytes = all
    if (this.#charset === undefined) bytes = this.#begin(bytes, isLast)
    if (typeof this.#charset === 'function') bytes = this.#guess(bytes, this.#charset, isLast, known)
    if (typeof this.#charset === 'string') {
      const end = isLast ? bytes.length : this.#boundary(bytes, wasDecided ? known : 0)
      this.#decode(bytes.subarray(0, end), this.#charset)
      bytes = bytes.subarray(end)
    }
    if (known > 0 && bytes.length === all.length) return
    this.#held = 0
    this.#append(bytes)
  }

  #append(chunk: Uint8Array): Uint8Array {
    const [before, length] = [this.#store, this.#held + chunk.length]
    if (length > before.length) (this.#store = new Uint8Array(length * 2)).set(before.subarray(0, this.#held))
    this.#store.set(chunk, this.#held)
    return this.#store.subarray(0, (this.#held = length))
  }

  #choose(charset: string): void {
    this.#charset = charset
    this.#boundary = boundaryOf(charset)
  }

  #begin(head: Uint8Array, isLast: boolean): Uint8Array {
    const mayDeclare = this.#rules.declared && head.length < LONGEST_DECLARATION && !head.includes(GREATER)
    if (!isLast && (head.length < LONGEST_MARK || mayDeclare)) return head
    const charset = (this.#charset = charsetFrom(head, this.#context.charset, this.#rules))
    if (typeof charset === 'string') this.#choose(withByteOrder(charset, head))
    return head.subarray(byteOrderMark(head)?.length)
  }

  /** Passes on what is ASCII. The first line that has other bytes tells whether the document is UTF-8. */
  #guess(bytes: Uint8Array, otherwise: (bytes: Uint8Array) => string, isLast: boolean, known: number): Uint8Array {
    const isWaiting = (bytes[0] ?? 0) > 0x7f
    const ascii = isWaiting ? 0 : platform.isAscii(bytes) ? bytes.length : bytes.findIndex((byte) => byte > 0x7f)
    this.#decode(bytes.subarray(0, ascii), 'utf-8')
    const rest = bytes.subarray(ascii)
    const sample = rest.subarray(0, SAMPLE)
    const isFull = isLast || sample.length === SAMPLE
    if (!this.#isNotUtf8) {
      const from = isWaiting && known >= LONGEST_MARK ? known : 0
      const found = sample.subarray(from).findIndex((byte) => byte === NEWLINE || byte === RETURN)
      if (found < 0 && !isFull) return rest
      const end = found >= 0 ? from + found : rest.length < SAMPLE ? rest.length : utf8Boundary(sample)
      if (platform.isUtf8(sample.subarray(0, end))) return (this.#choose('utf-8'), rest)
      this.#isNotUtf8 = true
    }
    if (isFull) this.#choose(otherwise(sample))
    return rest
  }

  #decode(bytes: Uint8Array, charset: string): void {
    let text: string
    try {
      text = decodeBytes(bytes, charset)
    } catch (error) {
      if (error instanceof InvalidBytes) this.#take(error.before)
      throw error
    }
    this.#take(text)
  }
}
