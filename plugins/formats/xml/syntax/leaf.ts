// An element that is only `<name>text</name>`, as most are, found without parsing its tags.
import { isSpace } from '../../../../schemas/values/scalars/parse.js'
import type { Tag } from './codes.js'
import type { Cursor } from './cursor.js'
import { GREATER, LESS, SLASH } from './scanner.js'

const IS_BIG_ENDIAN = new Uint8Array(Uint16Array.of(1).buffer)[0] === 0

/** Finds the elements of one name. */
export class Leaf {
  private readonly codes: number[]
  private readonly namespace: string
  /** The name and a `>`, four codes to a number. The last four may overlap those before them. */
  private readonly words: number[] = []

  constructor({ codes, namespace }: Tag) {
    this.codes = codes
    this.namespace = namespace
    const view = new DataView(Uint16Array.of(...codes, GREATER).buffer)
    const last = view.byteLength - 8
    for (let at = 0; last >= 0 && at < view.byteLength; at += 8)
      this.words.push(view.getFloat64(Math.min(at, last), true))
  }

  /**
   * The text of the next child, if that is such an element with the last tag's prefix and nothing to resolve. The cursor
   * stays where it is; setting its `position` to its `leafEnd` passes the child.
   */
  textAt(cursor: Cursor): string | undefined {
    const { codes, prefixLength } = cursor
    if (cursor.selfClosed || cursor.prefixStart < 0 || cursor.namespace !== this.namespace) return undefined
    let at = cursor.position
    while (isSpace(codes[at] as number)) at++
    if (codes[at] !== LESS || !this.isAt(cursor, at + 1)) return undefined
    const start = at + prefixLength + this.codes.length + 2
    const end = cursor.ordinaryEnd(start)
    if (codes[end] !== LESS || codes[end + 1] !== SLASH || !this.isAt(cursor, end + 2)) return undefined
    if (cursor.depth > cursor.limits.depth + cursor.envelopes) return undefined
    cursor.leafEnd = end + (start - at) + 1
    return cursor.source.slice(start, end)
  }

  /** Whether the last tag's prefix, this name and a `>` stand at an offset. */
  private isAt(cursor: Cursor, offset: number): boolean {
    const { prefixLength } = cursor
    if (prefixLength > 0 && !cursor.isSame(offset, cursor.prefixStart, prefixLength)) return false
    return this.endsAt(cursor.view, offset + prefixLength)
  }

  /** Whether the name and a `>` stand at an offset. A word that happens to be NaN only ever says no. */
  private endsAt(view: DataView, offset: number): boolean {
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
