// Text as an array of UTF-16 codes. Scanning one is about twice as fast as `charCodeAt` on the string.
import { platform } from '#platform'
import { interned } from '../../../../schemas/values/objects.js'
import type { Name } from './names.js'

const LEAST_LENGTH = 2 ** 15
/** Zeros follow the text. XML allows none, so every scan stops there without checking for the end. */
const PADDING = 8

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
  readonly local: string
  readonly namespace: string

  constructor({ local, namespace }: Name) {
    this.codes = Array.from({ length: local.length }, (_, at) => local.charCodeAt(at))
    this.local = interned(local)
    this.namespace = interned(namespace)
  }
}
