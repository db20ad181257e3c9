// Walks the tokens of one option, into its aliases too, and holds it to the limits.
import { excerpt, quote } from '../../../schemas/values/fault.js'
import { BadQuery, QueryFault, QueryTooLarge, beyondLimit } from '../errors.js'
import { tokensOf, type Token } from './tokens.js'
import type { QueryLimits } from '../tree.js'

/** What reading a text needs besides. */
export interface Surroundings {
  limits: QueryLimits
  /** The text of a parameter such as `@p`. */
  alias(name: string): unknown
}

/** With its aliases written out, an option may be this many times as long as the limit. */
const MOST_GROWTH = 16

/** A token as an error message shows it. */
export const shown = ({ text }: Token): string => (text === '' ? 'the end' : quote(text))

/** A fault in the step is about this token, and not about the one that is next. */
export function located<T>(token: Token, step: () => T): T {
  try {
    return step()
  } catch (error) {
    if (error instanceof QueryFault) error.offset = token.offset
    throw error
  }
}

/** Gives a fault in the step its code, the option's name and its position. */
export function reading<T>(option: string, step: () => T, offsetNow = (): number => 0): T {
  try {
    return step()
  } catch (error) {
    if (!(error instanceof QueryFault)) throw error
    const position = (error.offset ?? offsetNow()) + 1
    throw new (error.isLimit ? QueryTooLarge : BadQuery)(`${option}: ${error.message} (position ${position})`)
  }
}

/** Throws if an option's text is beyond the length limit. */
export function checkLength(text: string, { length }: QueryLimits): void {
  if (text.length > length) throw beyondLimit(`it is longer than the limit of ${length} characters`)
}

/** A position in the tokens of one option. */
export class Reader {
  readonly #surroundings: Surroundings
  #tokens: Token[] = []
  #at = 0
  #depth = 0
  #nodes = 0
  #length = 0

  constructor(surroundings: Surroundings) {
    this.#surroundings = surroundings
  }

  /** Reads one option's whole text. */
  whole<T>(option: string, text: string, read: () => T): T {
    const offsetNow = (): number => this.#tokens[this.#at]?.offset ?? 0
    return reading(option, () => this.#all(text, read), offsetNow)
  }

  get next(): Token {
    return this.#tokens[this.#at] as Token
  }

  /** Whether the token after the next one is this. */
  precedes(text: string): boolean {
    return this.#tokens[this.#at + 1]?.text === text
  }

  advance(): Token {
    return this.#tokens[this.#at++] as Token
  }

  take(word: string): boolean {
    const isNext = this.next.text.toLowerCase() === word
    if (isNext) this.#at++
    return isNext
  }

  expect(word: string): void {
    if (!this.take(word)) throw new QueryFault(`expected "${word}", found ${shown(this.next)}`)
  }

  listOf<T>(read: () => T): T[] {
    const items = [read()]
    while (this.take(',')) items.push(read())
    return items
  }

  counted<T>(node: T): T {
    const { nodes } = this.#surroundings.limits
    if (++this.#nodes > nodes) throw beyondLimit(`it has more parts than the limit of ${nodes}`)
    return node
  }

  nested<T>(read: () => T): T {
    const { depth } = this.#surroundings.limits
    if (++this.#depth > depth) throw beyondLimit(`it is nested deeper than the limit of ${depth}`)
    const result = read()
    this.#depth--
    return result
  }

  /** Reads up to a closing bracket, and takes that. */
  bracketed<T>(read: () => T, close = ')'): T {
    const result = this.nested(read)
    this.expect(close)
    return result
  }

  get isAtAlias(): boolean {
    return this.next.text.startsWith('@')
  }

  /** Reads the text of the alias that is next. One with no value is null. */
  aliased<T>(read: () => T): T {
    const [token, tokens, at] = [this.advance(), this.#tokens, this.#at]
    const result = located(token, () => {
      const text = this.#surroundings.alias(token.text) || 'null'
      if (typeof text !== 'string') throw new QueryFault(`${excerpt(token.text)} must appear once`)
      return this.nested(() => this.#all(text, read))
    })
    this.#tokens = tokens
    this.#at = at
    return result
  }

  #all<T>(text: string, read: () => T): T {
    const { limits } = this.#surroundings
    checkLength(text, limits)
    if ((this.#length += text.length) > limits.length * MOST_GROWTH)
      throw beyondLimit(`with its aliases it is longer than ${limits.length * MOST_GROWTH} characters`)
    this.#tokens = tokensOf(text)
    this.#at = 0
    const result = read()
    if (this.next.text !== '') throw new QueryFault(`unexpected ${shown(this.next)}`)
    return result
  }
}
