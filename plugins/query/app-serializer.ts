// Queries on a route whose replies the app's own serializer writes. That serializer may hide any member.
import type { Contract, Member } from '../../schemas/contract/contract.js'
import { decoder } from '../../schemas/values/walk/decode.js'
import { isComposite, isDeepEqual, isObject, take } from '../../schemas/values/objects.js'
import { sampleOf } from '../../schemas/values/walk/sample.js'
import { shownWithin, untypedShown } from '../../schemas/values/walk/shown.js'
import { Untranslatable } from './errors.js'
import { origins, type Read } from './members.js'
import type { MemberNode, Query } from './tree.js'

/** Makes the step from a handler's row to its plain value, from `show`, which gives the parsed JSON of a list. */
export function rowShower(list: Contract, show: Read): Read {
  return (row) => {
    const parsed = show([row])
    const rows = shownWithin(list, parsed)?.plain ?? untypedShown(parsed)
    if (Array.isArray(rows)) return rows[0] as unknown
    throw new Untranslatable("this query cannot run: the app's serializer does not show the rows as a list")
  }
}

/** The paths from the row that a part of a query names. */
function pathsIn(node: unknown): Member[][] {
  if (!isComposite(node)) return []
  const origin = origins.get(node as MemberNode)
  if (!origin) return Object.values(node).flatMap(pathsIn)
  return (node as MemberNode).level === 0 ? [origin.members] : []
}

function sampleShown(row: Contract, sample: unknown, showRow: Read): unknown {
  try {
    return showRow(decoder(row)(structuredClone(sample)))
  } catch {
    // No member of it is then known to be shown.
    return undefined
  }
}

/** A handler that runs the query compares what it has stored. So a member must pass the serializer unchanged in a sample row. */
export function refuseHiddenMembers({ filter, orderBy }: Query, row: Contract, showRow: Read): void {
  const paths = pathsIn([filter, orderBy])
  if (paths.length === 0) return
  const sample = sampleOf(row)
  const shown = sampleShown(row, sample, showRow)
  const valueAt = (plain: unknown, members: Member[]): unknown =>
    members.reduce((holder, { wireName }) => (isObject(holder) ? take(holder, wireName) : undefined), plain)
  const hidden = paths.find((members) => !isDeepEqual(valueAt(sample, members), valueAt(shown, members)))
  if (!hidden) return
  const name = hidden.map(({ wireName }) => wireName).join('/')
  throw new Untranslatable(`this query cannot run on the database: the reply does not show ${name} as it is stored`)
}
