// The writer's short cut for what most of a message is: the element that came next last time, with plain text.
import * as records from './records.js'
import type { XmlText } from './source.js'
import { copyWords } from './space.js'
import { expectedAfter, type Term } from './terms.js'

const { Char, Type } = records

/** How far the records have been written. */
export interface Progress {
  view: DataView
  at: number
  /** The lengths of the open elements' names. */
  readonly open: number[]
  /** The name in the last start tag. */
  previous: Term
}

/** Writes tags without attributes, and short text that needs no resolving. Stops before anything else. */
export function putExpected(source: XmlText, progress: Progress, stamp: number): void {
  const { view, end } = source
  const { view: to, open } = progress
  let { at, previous } = progress
  let from = source.at
  while (view.getUint8(from) === Char.Less) {
    const term = expectedAfter(previous, view, from + 1)
    if (term === undefined) {
      if (view.getUint8(from + 1) !== Char.Slash || open.length === 0) break
      const last = from + 2 + (open[open.length - 1] as number)
      if (last >= end || view.getUint8(last) !== Char.Greater) break
      open.pop()
      to.setUint8(at++, Type.End)
      from = last + 1
      continue
    }
    const { length: nameLength, headSize } = term
    if (term.stamp !== stamp || headSize === 0 || view.getUint8(from + 1 + nameLength) !== Char.Greater) break
    previous = term
    to.setInt32(at, term.head, true)
    at += headSize
    if (term.key < 0) {
      copyWords(view, from + 1 + term.localStart, nameLength - term.localStart, to, at)
      at += nameLength - term.localStart
    }
    from += nameLength + 2

    // The text is copied in the hope that an end tag follows it.
    let length = 0
    for (; length < 252; length += 4) {
      const word = view.getInt32(from + length, true)
      to.setInt32(at + 2 + length, word, true)
      // Sets the top bit of a byte that is <, & or a control. Only the lowest such bit is sure.
      const doubts = ((word ^ 0x3c3c3c3c) - 0x01010101) | ((word ^ 0x26262626) - 0x01010101) | (word - 0x20202020)
      const marks = doubts & ~word & 0x80808080
      if (marks === 0) continue
      length += (marks & 0x8080) !== 0 ? ((marks & 0x80) !== 0 ? 0 : 1) : (marks & 0x800000) !== 0 ? 2 : 3
      break
    }
    const last = from + length + 2 + nameLength
    const isClosed = view.getUint16(from + length, true) === (Char.Less | (Char.Slash << 8))
    if (length > 0 && isClosed && last < end && view.getUint8(last) === Char.Greater) {
      to.setUint16(at, (Type.Chars8 + 1) | (length << 8), true)
      at += 2 + length
      from = last + 1
    } else open.push(nameLength)
  }
  source.at = from
  progress.at = at
  progress.previous = previous
}
