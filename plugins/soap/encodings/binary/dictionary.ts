// Dictionaries as the reader needs them: the UTF-8 of all strings in one piece, each checked once.
import { interned } from '../../../../schemas/values/objects.js'
import { isName } from './characters.js'
import { SLACK, allocate, type Space } from './space.js'
import { STATIC_STRINGS } from './static-strings.js'

/** Strings by their index. */
export class Dictionary {
  space: Space = allocate(0)
  /** Where each string starts, and after them where the last one ends. */
  readonly starts: number[] = [0]
  /** The length of each string that is a name; 0 for any other. */
  readonly nameLengths: number[] = []

  /** The strings that have been asked for. */
  readonly #texts: (string | undefined)[] = []

  /** The string at an index, if it is a name. */
  nameAt(index: number): string | undefined {
    if (!this.nameLengths[index]) return undefined
    return (this.#texts[index] ??= interned(
      this.space.bytes.toString('utf8', this.starts[index], this.starts[index + 1]),
    ))
  }

  add(from: Uint8Array, start: number, length: number): void {
    const at = this.starts.at(-1) as number
    if (at + length + SLACK > this.space.bytes.length) {
      const larger = allocate(2 * (at + length) + 256)
      this.space.bytes.copy(larger.bytes, 0, 0, at)
      this.space = larger
    }
    const { bytes } = this.space
    for (let index = 0; index < length; index++) bytes[at + index] = from[start + index] as number
    this.starts.push(at + length)
    this.nameLengths.push(isName(bytes, at, at + length) ? length : 0)
  }
}

let fixed: Dictionary | undefined

/** The static dictionary, built when it is first needed. */
export function staticDictionary(): Dictionary {
  if (fixed) return fixed
  fixed = new Dictionary()
  for (const text of STATIC_STRINGS) fixed.add(Buffer.from(text), 0, text.length)
  return fixed
}
