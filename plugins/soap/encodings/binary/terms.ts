// The names and namespaces that the writer has met, found by their bytes, so that a known one needs no string.
import * as records from './records.js'
import type { OutgoingStrings } from './session.js'
import { copyWords, type Space } from './space.js'
import { STATIC_STRINGS } from './static-strings.js'

const { Char, Form, Type } = records

/** Names and namespaces each have so many slots. A newcomer takes the place of what was there. */
const SLOTS = 512
const SLOT_BYTES = 128
/** Mono's static dictionary spells the last five strings and the 213th differently, so their keys are not written. */
const STATIC_KEYS = new Map(STATIC_STRINGS.slice(0, -5).map((text, index) => [text, index * 2]))
STATIC_KEYS.delete(STATIC_STRINGS[212] as string)

/** What tells one state of one session's dictionary from any other; 0 without a session. */
export const stampOf = (strings: OutgoingStrings | undefined): number => strings?.stamp ?? 0

/** A qualified name, or a namespace. */
export class Term {
  // Numbers start as numbers, or the engine would check their type at each use.
  /** In bytes. */
  readonly length: number = 0
  /** Where the local name starts; 0 without a prefix. */
  readonly localStart: number = 0
  /** From 0 for a prefix from a to z; otherwise -1. */
  readonly letter: number = 0
  /** Whether it is `xmlns`, or has that prefix. */
  readonly declares: boolean
  readonly slot: number = 0
  /** The slot of the element that followed this one last time. In a list, it will again. */
  next = 0
  /** The session that the key was looked up for; see `stampOf`. */
  stamp = -1
  /** The start of an element's record as a word, up to any spelled name, and its size; 0 for a spelled prefix. */
  head = 0
  headSize = 0
  key = -1
  private readonly text: string

  constructor(whole: string, length: number, slot: number) {
    const colon = slot < SLOTS ? whole.indexOf(':') : -1
    const first = whole.charCodeAt(0)
    this.length = length
    this.localStart = Buffer.byteLength(whole.slice(0, colon + 1))
    this.letter = colon === 1 && first >= Char.SmallA && first <= Char.SmallZ ? first - Char.SmallA : -1
    this.declares = whole === 'xmlns' || whole.startsWith('xmlns:')
    this.slot = slot
    this.text = whole.slice(colon + 1)
  }

  /** The key of the local name or namespace; -1 if it must be spelled out. */
  keyIn(strings: OutgoingStrings | undefined): number {
    const stamp = stampOf(strings)
    if (stamp !== this.stamp) {
      this.key = STATIC_KEYS.get(this.text) ?? strings?.keyOf(this.text) ?? -1
      this.stamp = stamp
      this.prepareHead()
    }
    return this.key
  }

  private prepareHead(): void {
    const { key, letter, localStart } = this
    const lettered = (key < 0 ? Type.ElementA : Type.KeyedElementA) + letter
    const type = letter >= 0 ? lettered : Type.Element + (key < 0 ? 0 : Form.Keyed)
    // A session has too little room for a key of three bytes.
    const number = key < 0 ? this.length - localStart : key
    this.head = type | (number < 0x80 ? number << 8 : (((number & 0x7f) | 0x80) << 8) | ((number >> 7) << 16))
    this.headSize = letter < 0 && localStart > 0 ? 0 : number < 0x80 ? 2 : 3
  }
}

const terms = Array.from({ length: 2 * SLOTS }, (): Term | undefined => undefined)
const spellings = new DataView(new ArrayBuffer(2 * SLOTS * SLOT_BYTES))

function isSpelled(term: Term, view: DataView, start: number): boolean {
  const own = term.slot * SLOT_BYTES
  for (let done = 0, left = term.length; ; done += 4, left -= 4) {
    const difference = view.getInt32(start + done, true) ^ spellings.getInt32(own + done, true)
    if (left <= 4) return difference << (32 - 8 * left) === 0
    if (difference !== 0) return false
  }
}

/** The term for some bytes, of which there is at least one. */
export function termOf({ bytes, view }: Space, start: number, end: number, isNamespace: boolean): Term {
  const length = end - start
  let hash = length
  for (let at = start; at < end; at++) hash = (Math.imul(hash, 31) + (bytes[at] as number)) | 0
  const slot = (Math.imul(hash, 0x9e3779b1) >>> 23) + (isNamespace ? SLOTS : 0)
  const known = terms[slot]
  if (known?.length === length && isSpelled(known, view, start)) return known
  const term = new Term(bytes.toString('utf8', start, end), length, slot)
  if (length <= SLOT_BYTES) {
    copyWords(view, start, length, spellings, slot * SLOT_BYTES)
    terms[slot] = term
  }
  return term
}

/** The name that followed `previous` last time, if the bytes at `start` begin with it. */
export function expectedAfter(previous: Term, view: DataView, start: number): Term | undefined {
  const term = terms[previous.next]
  return term !== undefined && isSpelled(term, view, start) ? term : undefined
}
