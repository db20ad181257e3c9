// An element that is only `<name>text</name>`, as most are, found without parsing its tags.
import { js, type Code } from '../../../../schemas/values/generate/code.js'
import { isSpace } from '../../../../schemas/values/scalars/parse.js'
import type { Cursor } from './cursor.js'
import { LESS, SLASH } from './scanner.js'

const IS_BIG_ENDIAN = new Uint8Array(Uint16Array.of(1).buffer)[0] === 0
const AMPERSAND = 0x26
const ENTITIES = Object.entries({ '&amp;': '&', '&lt;': '<', '&gt;': '>', '&quot;': '"', '&apos;': "'" })
const MOST_ENTITIES = 8

/** The test of whether these codes stand at `at`. The code around it declares `at`, `codes` and `view`. */
export function codesCode(expected: number[]): Code {
  if (expected.length < 4 || IS_BIG_ENDIAN)
    return js`true ${expected.map((code, offset) => js`&& codes[at + ${offset}] === ${code}`)}`
  // Four codes are compared at a time. Four that happen to spell NaN only ever say no.
  const words = new DataView(Uint16Array.from(expected).buffer)
  const tests: Code[] = []
  for (let offset = 0; offset < words.byteLength; offset += 8) {
    const start = Math.min(offset, words.byteLength - 8)
    tests.push(js`&& view.getFloat64(at * 2 + ${start}, true) === ${words.getFloat64(start, true)}`)
  }
  return js`true ${tests}`
}

/** The offset after the last tag's prefix, if that prefix stands at `at`. Else it is 0, where no name starts. */
function afterPrefix(cursor: Cursor, at: number): number {
  const { prefixLength } = cursor
  return prefixLength === 0 || cursor.isSame(at, cursor.prefixStart, prefixLength) ? at + prefixLength : 0
}

/** Where the local name of the next start tag begins, or 0. */
export function nextName(cursor: Cursor): number {
  const { codes } = cursor
  let at = cursor.position
  if (codes[at] !== LESS) while (isSpace(codes[at] as number)) at++
  return codes[at] === LESS ? afterPrefix(cursor, at + 1) : 0
}

/** Where the local name of the end tag after a leaf's text begins, or 0. */
export function endName(cursor: Cursor): number {
  const { codes, leafEnd } = cursor
  return codes[leafEnd] === LESS && codes[leafEnd + 1] === SLASH ? afterPrefix(cursor, leafEnd + 2) : 0
}

/** The text from an offset, as far as it is ordinary or has XML's five entities. Sets the cursor's `leafEnd`. */
export function leafText(cursor: Cursor, start: number): string {
  const end = (cursor.leafEnd = cursor.ordinaryEnd(start))
  const text = cursor.source.slice(start, end)
  return cursor.codes[end] === AMPERSAND ? withEntities(cursor, text) : text
}

function withEntities(cursor: Cursor, first: string): string {
  const { source, codes } = cursor
  let text = first
  for (let count = 0; count < MOST_ENTITIES && codes[cursor.leafEnd] === AMPERSAND; count++) {
    const entity = ENTITIES.find((each) => source.startsWith(each[0], cursor.leafEnd))
    if (!entity) break
    const start = cursor.leafEnd + entity[0].length
    text += entity[1] + source.slice(start, (cursor.leafEnd = cursor.ordinaryEnd(start)))
  }
  return text
}
