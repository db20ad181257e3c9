// A look at an element before it is read.
import { countStepsIfTrying } from '../../../../schemas/values/unions/backtracking.js'
import type { Clues } from '../../../../schemas/values/unions/narrow.js'
import type { Cursor } from '../syntax/cursor.js'

/** About this many characters are read in a step of the backtracking limit. */
const STEP = 8
const PRESENT = {}

/** Reads the element, and comes back to its start tag. What was scanned counts against the backtracking limit. */
export function lookAhead<Result>(cursor: Cursor, read: () => Result): Result {
  const bookmark = cursor.bookmark()
  const { losses, jumped } = cursor
  cursor.ends ??= new Map()
  try {
    return read()
  } finally {
    const scanned = cursor.position - bookmark.start - (cursor.jumped - jumped)
    cursor.rewind(bookmark)
    cursor.losses = losses
    cursor.jumped = jumped
    countStepsIfTrying(1 + scanned / STEP)
  }
}

/** What an element shows of itself. An attribute's key has an `@` in front. */
export class ElementPreview implements Clues {
  readonly children = new Map<string, unknown>()
  readonly attributes: Cursor['attributes']
  text = ''
  readonly #cursor: Cursor

  constructor(cursor: Cursor) {
    this.#cursor = cursor
    this.attributes = cursor.attributes
    for (this.text = cursor.textBetween(); cursor.nextChild(); this.text += cursor.textBetween()) {
      const { local, nil } = cursor
      const text = cursor.skip()
      // One of two namesakes may be another namespace's.
      this.children.set(local, nil || this.children.has(local) ? PRESENT : (text ?? PRESENT))
    }
  }

  get(key: string): unknown {
    if (!key.startsWith('@')) return this.children.get(key)
    const named = this.attributes.filter(({ local }) => local === key.slice(1))
    return named.length > 1 ? PRESENT : named[0]?.value
  }

  keys(): Iterable<string> {
    return this.children.keys()
  }

  /** The cursor must be back on the element's start tag. */
  within(path: string[]): ElementPreview | undefined {
    const cursor = this.#cursor
    const enters = (name: string): boolean => {
      for (; cursor.nextChild(); cursor.skip()) if (cursor.local === name) return true
      return false
    }
    return lookAhead(cursor, () => (path.every(enters) ? new ElementPreview(cursor) : undefined))
  }
}
