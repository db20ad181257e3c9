// The reading of a `Strict` type. It skips nothing, and takes no element out of its order.
import type { StrictRules } from '../../../../schemas/contract/contract.js'
import { allowsNull, nonNull } from '../../../../schemas/contract/traits.js'
import type { ModelState } from '../../../../schemas/contract/xsd.js'
import { Fault, mismatch, modelFault } from '../../../../schemas/values/fault.js'
import { tolerate } from '../../../../schemas/values/mistakes.js'
import { expectation } from '../../../../schemas/values/scalars/parse.js'
import type { Slot } from '../layout/layout.js'
import type { Cursor } from '../syntax/cursor.js'
import type { Read } from './context.js'
import { readChild, type ReadOn, type Target } from './targets.js'

/** Adds the check of the start tag to a reader. An element must then give a value, and only a nil one may give null. */
export function withTagCheck({ contract, content }: Slot, strict: StrictRules, read: Read): Read {
  const attributes = content.kind === 'object' ? content.fields.filter(({ place }) => place === 'attribute') : []
  const check = strict.tagCheck(nonNull(contract), attributes)
  return (cursor, name) => {
    const { nil } = cursor
    const fault = check(cursor)
    if (fault) tolerate(fault, cursor)
    const value = read(cursor, name)
    if (value !== undefined && (value !== null || nil || !allowsNull(contract))) return value
    throw nil ? new Fault('value', 'must not be nil') : mismatch(expectation(nonNull(contract)), undefined)
  }
}

/** Reads the children as the automaton leads. It says whether an element is a member, or is for the wildcard. */
export function childrenReader(
  start: ModelState,
  byLocal: Map<string, Target[]>,
  any: Target | undefined,
  readText?: ReadOn,
): (cursor: Cursor, values: unknown[]) => undefined {
  return (cursor, values) => {
    let state: ModelState | undefined = start
    const { start: offset } = cursor
    for (readText?.(cursor, values, 0); cursor.nextChild(); readText?.(cursor, values, 0)) {
      const { local, namespace } = cursor
      const namesakes = byLocal.get(local)
      const named = namesakes?.find(({ tag }) => tag.namespace === namespace)
      const asMember: ModelState | undefined = named && state?.afterElement(named.tag.local)
      const next: ModelState | undefined = asMember ?? (any && state?.afterOther(namespace))
      if (state && !next)
        tolerate(modelFault(state, local, namesakes && !named ? namespace : undefined, cursor.start), cursor)
      // After a mismatch that is tolerated, the names alone decide.
      const target = next ? (asMember ? named : any) : (named ?? any ?? namesakes?.[0])
      state = next
      if (target) readChild(target, cursor, values)
      else cursor.skip()
    }
    if (state?.isFinal === false) tolerate(modelFault(state, undefined, undefined, offset), cursor)
  }
}
