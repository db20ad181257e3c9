// Text as an array of UTF-16 codes. Scanning one is about twice as fast as `charCodeAt` on the string.
import { endianness } from 'node:os'
import { interned } from '../../../../schemas/values/objects.js'
import type { Name } from './names.js'

const LEAST_LENGTH = 2 ** 15
/** Zeros follow the text. XML allows none, so every scan stops there without checking for the end. */
const PADDING = 4
const IS_BIG_ENDIAN = endianness() === 'BE'

// Fresh memory costs more than reading into it does. The collector may take this back when it is not in use.
let scratch: WeakRef<{ codes: Uint16Array; bytes: Buffer }> | undefined

function spaceFor(length: number): { codes: Uint16Array; bytes: Buffer } {
  let space = scratch?.deref()
  if (space && space.codes.length >= length) return space
  const codes = new Uint16Array(Math.max(length, LEAST_LENGTH))
  scratch = new WeakRef((space = { codes, bytes: Buffer.from(codes.buffer) }))
  return space
}

/** The result is valid until the next call: documents share one array, since each is read in one go. */
export function codesOf(text: string): Uint16Array {
  const length = text.length + PADDING
  const { codes, bytes } = spaceFor(length)
  const written = bytes.write(text, 'utf16le')
  if (IS_BIG_ENDIAN) bytes.subarray(0, written).swap16()
  for (let at = text.length; at < length; at++) codes[at] = 0
  return codes
}

/** An element's name, ready for comparing with the one that a cursor is on. */
export class Tag {
  readonly codes: number[]
  readonly namespace: string

  constructor({ local, namespace }: Name) {
    this.codes = Array.from({ length: local.length }, (_, at) => local.charCodeAt(at))
    this.namespace = interned(namespace)
  }
}
