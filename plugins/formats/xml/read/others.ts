import { ANYTHING, type Contract } from '../../../../schemas/contract/contract.js'
import { Fault, excerpt, repeated } from '../../../../schemas/values/fault.js'
import { tooMany } from '../../../../schemas/values/limits.js'
import { unescapeName } from '../../../../schemas/contract/names.js'
import { cached, put, type Members } from '../../../../schemas/values/objects.js'
import { requireValue } from '../../../../schemas/values/scalars/parse.js'
import { extraFor, keepsUntyped, mayBeAbsent } from '../../../../schemas/contract/traits.js'
import type { Cursor } from '../syntax/cursor.js'
import type { Field, ObjectContent } from '../layout/layout.js'
import { readAny } from './any.js'
import { withPosition, type Read } from './context.js'

// Namespaces often differ only at their ends.
const QUOTED_NAMESPACE = 100

/** The fault of a member that came in another namespace than its own. */
export function wrongNamespace(field: Field, given: string, offset: number): Fault {
  const reason = `must be in the namespace "${field.namespace}", found it in "${excerpt(given, QUOTED_NAMESPACE)}"`
  return withPosition(new Fault('value', reason), field.member.wireName, offset)
}

/** The children of one element that are none of its object's members. */
export class Others {
  readonly #content: ObjectContent
  readonly #readers: Map<Contract, Read>
  readonly #counts = new Map<string, number>()
  #kept?: Map<string, unknown[]>
  #strays?: Map<string, { namespace: string; start: number; isExtension: boolean }>

  constructor(content: ObjectContent, readers: Map<Contract, Read>) {
    this.#content = content
    this.#readers = readers
  }

  /** `stray` is an element with a member's name, in the wrong namespace. */
  read(cursor: Cursor, stray: boolean, isExtension: boolean): void {
    const { contract } = this.#content
    const { local, namespace, start } = cursor
    const key = unescapeName(local)
    try {
      const count = (this.#counts.get(key) ?? 0) + 1
      if (count > cursor.limits.items) throw tooMany(cursor.limits)
      this.#counts.set(key, count)
      if (stray && this.#strays?.get(local)?.isExtension !== false)
        (this.#strays ??= new Map()).set(local, { namespace, start, isExtension })

      const type = extraFor(contract, key) ?? (keepsUntyped(contract, key) ? ANYTHING : undefined)
      if (!type || stray || contract.members.some((member) => member.wireName === key)) return void cursor.skip()
      if (count > 1 && type.kind !== 'unknown') throw repeated()
      const read = this.#readers.get(type)
      if (!read) cursor.losses++
      const value = read ? requireValue(read(cursor), type) : readAny(cursor, true)
      cached((this.#kept ??= new Map<string, unknown[]>()), key, () => []).push(value)
    } catch (error) {
      throw withPosition(error, key, start)
    }
  }

  /** A member that came only in the wrong namespace would otherwise be lost without a word. */
  refuseStrays(lacking: Field[]): void {
    for (const field of lacking) {
      const stray = this.#strays?.get(field.local)
      const isOptional = mayBeAbsent(field.member) || field.place === 'repeated'
      if (stray && !(stray.isExtension && isOptional)) throw wrongNamespace(field, stray.namespace, stray.start)
    }
  }

  addTo(result: Members): void {
    for (const [key, values] of this.#kept ?? []) put(result, key, values.length > 1 ? values : values[0])
  }
}
