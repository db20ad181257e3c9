// The text of an element that has a text member, with elements in it that the contract does not name.
import { Fault, excerpt } from '../../../../schemas/values/fault.js'
import { trim } from '../../../../schemas/values/scalars/parse.js'
import type { Cursor } from '../syntax/cursor.js'

const WORD_END = /[\p{L}\p{N}]$/u
const WORD_START = /^[\p{L}\p{N}]/u

/** Gathers one element's text. Markup within a sentence adds its words; whatever else would change the text is refused. */
export class OwnText {
  #text: string
  /** The last characters. Looking at the end of `#text` would copy it each time. */
  #end: string
  #hasWords: boolean
  /** An element that was skipped, and whether any such had text, or stood after some of ours. */
  #skipped?: { local: string; start: number; hasText: boolean; splits: boolean }
  readonly #isString: boolean

  constructor(first: string, isString: boolean) {
    this.#text = first
    this.#end = first.slice(-2)
    this.#hasWords = trim(first) !== ''
    this.#isString = isString
  }

  /** The text after a child. */
  add(text: string): void {
    const hasWords = trim(text) !== ''
    if (hasWords && this.#skipped?.splits) throw this.#refusal()
    this.#hasWords ||= hasWords
    this.#text += text
  }

  /** Takes the words of an element such as `<b>`, and the text after it. */
  inline(cursor: Cursor): void {
    const { local, start, depth } = cursor
    if (this.#skipped) return this.skip(cursor)
    cursor.losses++
    do {
      this.#join(cursor.textBetween(), local, start)
      cursor.nextChild()
    } while (cursor.depth >= depth)
    this.#join(cursor.textBetween(), local, start)
  }

  /** Passes an element that is no part of the text, and takes the text after it. */
  skip(cursor: Cursor): void {
    const { local, start } = cursor
    const text = cursor.skip()
    const hasText = text === undefined || trim(text) !== '' || this.#skipped?.hasText === true
    this.#skipped = { local, start, hasText, splits: this.#hasWords }
    this.add(cursor.textBetween())
  }

  /** `isAlone` says that the text is all that the element is declared to hold. */
  finish(isAlone: boolean): string {
    if (this.#isString && this.#skipped?.hasText && (this.#hasWords || isAlone)) throw this.#refusal()
    return this.#hasWords ? this.#text : ''
  }

  // In `one<br/>two` the tag is all that keeps two words apart.
  #join(text: string, local: string, start: number): void {
    if (text === '') return
    if (WORD_END.test(this.#end) && WORD_START.test(text)) throw this.#refusal({ local, start })
    this.#end = text.slice(-2)
    this.add(text)
  }

  #refusal({ local, start }: { local: string; start: number } = this.#skipped as never): Fault {
    return new Fault('value', `must be text, found the element <${excerpt(local)}> in it`, start)
  }
}
