// Children that have a member's name, but neither its namespace nor their parent's. They count only if no other came.
import { isValueFault, type Fault } from '../../../../schemas/values/fault.js'
import { trim } from '../../../../schemas/values/scalars/parse.js'
import { mayBeAbsent } from '../../../../schemas/contract/traits.js'
import type { Field } from '../layout/layout.js'
import type { Cursor } from '../syntax/cursor.js'
import { ElementPreview, lookAhead } from './survey.js'

/** As `<atom:link href="…"/>` beside an optional `link`: it has content, but not the text that the member is. */
function isAnotherThing({ content, member, place }: Field, cursor: Cursor): boolean {
  if (content.kind !== 'scalar' || !(mayBeAbsent(member) || place === 'repeated') || cursor.nil) return false
  const { attributes, children, text } = lookAhead(cursor, () => new ElementPreview(cursor))
  return children.size > 0 || (attributes.length > 0 && trim(text) === '')
}

/** The namesakes among one element's children. */
export class Namesakes {
  readonly #values: unknown[] = []
  readonly #faults = new Map<number, Fault>()

  /** `read` puts the child's value into the array that it is given, at `index`. */
  read(field: Field, index: number, cursor: Cursor, read: (values: unknown[]) => void): void {
    if (this.#faults.has(index) || isAnotherThing(field, cursor)) return void cursor.skip()
    const bookmark = cursor.bookmark()
    try {
      read(this.#values)
    } catch (error) {
      if (!isValueFault(error)) throw error
      this.#faults.set(index, error)
      cursor.ends ??= new Map()
      cursor.rewind(bookmark)
      cursor.skip()
    }
  }

  /** Fills the members that are still lacking. */
  addTo(values: unknown[]): void {
    for (const [index, fault] of this.#faults) if (values[index] === undefined) throw fault
    this.#values.forEach((value, index) => {
      if (values[index] === undefined) values[index] = value
    })
  }
}
