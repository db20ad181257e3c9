// Generates the writer of an object for a format that is text. A document costs by its number of pieces, so
// constants are held back and joined to the next ahead of time.
import type { Member } from '../../schemas/contract/contract.js'
import { allowsNull, nonNull } from '../../schemas/contract/traits.js'
import { memberCode, type Side } from '../../schemas/values/generate/sides.js'
import { generate, js, type Code, type UseValue } from '../../schemas/values/generate/code.js'
import { withPathStep } from '../../schemas/values/fault.js'
import { interned } from '../../schemas/values/objects.js'
import { asList } from '../../schemas/values/walk/steps.js'
import { isAlwaysThere, sourceCode, withinKey } from '../../schemas/values/generate/members.js'
import { isSimple } from '../../schemas/contract/places.js'

/** Writes a value as text. */
export type Write = (value: unknown) => string

/** A member's value goes through `write`, between two constants. `nil` stands for all three when it is null. */
export interface Piece {
  open: string
  write: Write
  close: string
  nil: string
}

/** Text that may be due, and whether any member has been written by then. */
interface PendingText {
  text: string
  started: boolean
}

const MOST_CANDIDATES = 32

/** The code of one object's writer, as it is put together. */
export class ObjectCode {
  readonly #use: UseValue
  readonly #side: Side
  readonly #separator: string
  readonly #steps: Code[] = []
  /** After optional members there are several candidates, and `last` says at run time which one is due. */
  #due: PendingText[]

  constructor(use: UseValue, side: Side, open: PendingText, separator: string) {
    this.#use = use
    this.#side = side
    this.#separator = separator
    this.#due = [open]
  }

  /** Adds a constant. */
  text(text: string): void {
    this.#due = this.#due.map((due) => ({ ...due, text: due.text + text }))
  }

  /** Adds a member. */
  member(member: Member, { open, write, close, nil }: Piece): void {
    const use = this.#use
    if (this.#due.length > MOST_CANDIDATES) this.#flush()
    this.#steps.push(memberCode(member, this.#side, use))
    const nullable = allowsNull(member.contract)
    if (nonNull(member.contract).kind === 'boolean' && !isSimple(nonNull(member.contract))) {
      // Each of its values is a constant too.
      const texts = [`${open}false${close}`, `${open}true${close}`, '', nullable ? nil : '']
      this.#steps.push(js`last = last * 4 + (value === false ? 0 : value === true ? 1 : value === undefined ? 2
        : value === null ? 3 : Number(${use(write)}(value) === 'true'))`)
      this.#due = this.#due.flatMap((due) => texts.map((text) => this.#followed(due, text)))
      return
    }
    const written = js`text += ${this.#pick((due) => this.#before(due) + open)} + ${use(write)}(value)`
    const isCertain = this.#side === 'handler' && isAlwaysThere(member)
    const kept = isCertain ? [] : this.#due
    const after = js`${written}; last = ${kept.length}`
    const ofNull = js`text += ${this.#pick((due) => this.#before(due))}; last = ${kept.length + 1}`
    const step = nullable ? js`if (value === null) { ${ofNull} } else { ${after} }` : after
    this.#steps.push(isCertain ? step : js`if (value !== undefined) { ${step} }`)
    this.#due = [...kept, ...(nullable ? [close, nil] : [close]).map((text) => ({ text, started: true }))]
  }

  /** Notes the place from which `finish` tells whether anything has been written. */
  mark(): void {
    this.#flush()
    this.#steps.push(js`start = text.length`)
  }

  /** The writer. `others` gives the members that have no name in the contract, each with the separator in front. */
  finish(close: string, { others, closeEmpty = close }: { others?: Write; closeEmpty?: string }): Code {
    if (others || closeEmpty !== close) this.#flush()
    const skipped = this.#pick(({ started }) => (started ? 0 : this.#separator.length))
    return js`function (given) {
      ${sourceCode(this.#use)}
      let text = '', start = -1, last = 0, key, value
      ${withinKey(this.#steps, this.#use)}
      ${others ? js`text += ${this.#use(others)}(source).slice(${skipped})` : js``}
      return text + (text.length === start ? ${closeEmpty} : ${this.#pick((due) => due.text + close)})
    }`
  }

  #before({ text, started }: PendingText): string {
    return started ? text + this.#separator : text
  }

  #followed(due: PendingText, text: string): PendingText {
    return text === '' ? due : { text: this.#before(due) + text, started: true }
  }

  #pick(of: (due: PendingText) => string | number): Code {
    const choices = this.#due.map(of).map((each) => (typeof each === 'string' ? interned(each) : each))
    return new Set(choices).size === 1 ? js`${choices[0] as string}` : js`${this.#use(choices)}[last]`
  }

  #flush(): void {
    const isStarted = this.#pick(({ started }) => Number(started))
    this.#steps.push(js`text += ${this.#pick((due) => due.text)}; last = ${isStarted}`)
    this.#due = [false, true].map((started) => ({ text: '', started }))
  }
}

/** Compiles the writer that `build` puts together. `started` says that `open` ends with a member. */
export function objectWriterOf(
  { side, open, started = false, separator = '' }: { side: Side; open: string; started?: boolean; separator?: string },
  build: (code: ObjectCode) => Code,
): Write {
  return generate<Write>((use) => build(new ObjectCode(use, side, { text: open, started }, separator)))
}

const BATCH = 256

/** Writes a list's items one after another. */
export function itemsWriter(write: Write, separator = ''): Write {
  return (value) => {
    const items = asList(value)
    let done = ''
    let text = ''
    let index = 0
    try {
      for (; index < items.length; index++) {
        const item = index > 0 && separator !== '' ? separator + write(items[index]) : write(items[index])
        if (index % BATCH < BATCH - 1) text += item
        else {
          // `+` keeps every piece alive until the document is sent; `join` copies them, so they are freed early.
          done += [text, item].join('')
          text = ''
        }
      }
    } catch (error) {
      throw withPathStep(error, index)
    }
    return done + text
  }
}
