// Text as an array of UTF-16 codes. Scanning one is about twice as fast as `charCodeAt` on the string.
import { platform } from '#platform'
import { interned } from '../../../../schemas/values/objects.js'
import type { Name } from './names.js'

const LEAST_LENGTH = 2 ** 15
/** Zeros follow the text. XML allows none, so every scan stops there without checking for the end. */
const PADDING = 8
const IS_BIG_ENDIAN = new Uint8Array(Uint16Array.of(1).buffer)[0] === 0
const GREATER = 0x3e

/** The same memory as codes, and as bytes. */
interface Space {
  codes: Uint16Array
  view: DataView
  write: (text: string) => void
}

// Fresh memory costs more than reading into it does. The collector may take this back when it is not in use.
let scratch: WeakRef<Space> | undefined

function spaceFor(length: number): Space {
  let space = scratch?.deref()
  if (space && space.codes.length >= length) return space
  const codes = new Uint16Array(Math.max(length, LEAST_LENGTH))
  scratch = new WeakRef((space = { codes, view: new DataView(codes.buffer), write: platform.codeWriter(codes) }))
  return space
}

/** The result is valid until the next call: documents share one array, since each is read in one go. */
export function codesOf(text: string): Space {
  const length = text.length + PADDING
  const space = spaceFor(length)
  const { codes, write } = space
  write(text)
  for (let at = text.length; at < length; at++) codes[at] = 0
  return space
}

/** An element's name, ready for comparing with the one that a cursor is on. */
export class Tag {
  readonly codes: number[]
  readonly namespace: string
  /** The name and a `>`, four codes to a number. The last four may overlap those before them. */
  private readonly words: number[] = []

  constructor({ local, namespace }: Name) {
    this.codes = Array.from({ length: local.length }, (_, at) => local.charCodeAt(at))
    this.namespace = interned(namespace)
    const view = new DataView(Uint16Array.of(...this.codes, GREATER).buffer)
    const last = view.byteLength - 8
    for (let at = 0; last >= 0 && at < view.byteLength; at += 8)
      this.words.push(view.getFloat64(Math.min(at, last), true))
  }

  /** Whether the name and a `>` stand at an offset. A word that happens to be NaN only ever says no. */
  endsAt(view: DataView, offset: number): boolean {
    const { words, codes } = this
    const last = words.length - 1
    if (last < 0) {
      for (let at = 0; at < codes.length; at++)
        if (view.getUint16((offset + at) * 2, !IS_BIG_ENDIAN) !== codes[at]) return false
      return view.getUint16((offset + codes.length) * 2, !IS_BIG_ENDIAN) === GREATER
    }
    for (let at = 0; at < last; at++) if (view.getFloat64(offset * 2 + at * 8, true) !== words[at]) return false
    return view.getFloat64((offset + codes.length - 3) * 2, true) === words[last]
  }
}
