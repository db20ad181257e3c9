// SOAP's `href`: an element stands for the element with that `id`, which may come later.
import { Fault, quote } from '../../../../schemas/values/fault.js'
import { tooDeep } from '../../../../schemas/values/limits.js'
import { cached } from '../../../../schemas/values/objects.js'
import type { Cursor, FollowHref, Landmark } from '../syntax/cursor.js'
import { cycle, grow, idOf } from './references.js'

/** The elements that have an `id`, and the ids that are being followed. */
const documents = new WeakMap<Cursor, { places: Map<string, Landmark>; open: Set<string> }>()

function placesIn(cursor: Cursor): Map<string, Landmark> {
  const places = new Map<string, Landmark>()
  // A binary message has no text, and is read again as text.
  cursor.sourceText()
  cursor.visit(undefined, () => {
    do {
      const id = idOf(cursor)
      if (id !== undefined && places.has(id)) throw new Fault('value', `has the id ${quote(id)} twice`, cursor.start)
      if (id !== undefined) places.set(id, cursor.landmark())
      for (cursor.textBetween(); !cursor.nextChild() && cursor.depth > 0;) cursor.textBetween()
    } while (cursor.depth > 0)
  })
  return places
}

/** The target is read again for each reference, as the type of that reference's own place. */
export const followHref: FollowHref = (id, cursor, read) => {
  const { places, open } = cached(documents, cursor, () => ({ places: placesIn(cursor), open: new Set<string>() }))
  const place = places.get(id)
  if (!place) throw new Fault('value', `refers to ${quote(id)}, which no element has as its id`, cursor.start)
  if (open.has(id)) throw cycle(id, cursor)
  if (open.size > cursor.limits.depth) throw tooDeep(cursor.limits)
  grow(place.scope?.count ?? 0, cursor)
  open.add(id)
  try {
    const value = cursor.visit(place, () => {
      const found = read()
      grow(cursor.position - place.start, cursor)
      return found
    })
    cursor.pass()
    return value
  } finally {
    open.delete(id)
  }
}
