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

// Fresh memory costs more than reading into it does. The collector may take a large space back when it is not in use.
let scratch: WeakRef<Space> | undefined
let small: Space | undefined

function spaceFor(length: number): Space {
  let space = length <= LEAST_LENGTH ? small : scratch?.deref()
  if (space && space.codes.length >= length) return space
  const codes = new Uint16Array(Math.max(length, LEAST_LENGTH))
  space = { codes, view: new DataView(codes.buffer), write: platform.codeWriter(codes) }
  if (length <= LEAST_LENGTH) small = space
  else scratch = new WeakRef(space)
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

/** The namespaces that documents have declared lately. Most documents declare the same few. */
const recent: string[] = []
const MOST_RECENT = 12
const LONGEST_RECENT = 200

/** The namespace as `interned` gives it. To compare it with a few others is much faster. */
export function internedNamespace(namespace: string): string {
  const known = recent[recent.indexOf(namespace)]
  if (known !== undefined || namespace.length > LONGEST_RECENT) return known ?? interned(namespace)
  if (recent.unshift(interned(namespace)) > MOST_RECENT) recent.pop()
  return recent[0] as string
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
