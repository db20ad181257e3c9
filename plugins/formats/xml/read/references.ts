// .NET's object references: an element with `z:Ref` has the value of the earlier element with that `z:Id`.
import { Fault, quote } from '../../../../schemas/values/fault.js'
import { checkLimits } from '../../../../schemas/values/limits.js'
import { cached } from '../../../../schemas/values/objects.js'
import type { Cursor } from '../syntax/cursor.js'
import { SERIALIZATION } from '../layout/type-names.js'
import type { Read } from './context.js'

/** References may stand for this many characters, and for as many as the document has times the factor. */
const [ALLOWANCE, FACTOR] = [2 ** 21, 4]

interface References {
  /** A target with no size is still being read. The size counts what the references within it stand for. */
  targets: Map<string, { value?: unknown; size?: number }>
  added: number
}

const documents = new WeakMap<Cursor, References>()

/** Forgets the ids so far. The rows of a stream are not kept, so no later row can refer to them. */
export const forgetReferences = (cursor: Cursor): boolean => documents.delete(cursor)

/** The value is shared, but each later walk visits it again. So its size counts against a bound. */
function follow(id: string, cursor: Cursor, references: References): unknown {
  const { start, limits } = cursor
  const target = references.targets.get(id)
  if (!target) throw new Fault('value', `refers to ${quote(id)}, which no earlier member has as its id`, start)
  if (target.size === undefined) throw new Fault('cycle', `refers to ${quote(id)}, which contains it`, start)
  if ((references.added += target.size) > ALLOWANCE + FACTOR * cursor.source.length)
    throw new Fault('items', 'has references that would make the document too large', start)
  checkLimits(target.value, limits, cursor.depth)
  const { losses } = cursor
  cursor.skip()
  cursor.losses = losses
  return target.value
}

/** Reads an element that has attributes, and so may have an id or be a reference. */
export function readWithReferences(cursor: Cursor, read: Read, name?: string): unknown {
  const mark = cursor.attributes.find(
    ({ local, namespace }) => namespace === SERIALIZATION && (local === 'Id' || local === 'Ref'),
  )
  if (!mark) return read(cursor, name)
  const references = cached(documents, cursor, () => ({ targets: new Map(), added: 0 }))
  if (mark.local === 'Ref') return follow(mark.value, cursor, references)
  const [{ start }, before] = [cursor, references.added]
  references.targets.set(mark.value, {})
  const value = read(cursor, name)
  references.targets.set(mark.value, { value, size: cursor.position - start + references.added - before })
  return value
}
