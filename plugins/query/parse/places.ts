// The places in a row that a query may name.
import type { Contract, Member } from '../../../schemas/contract/contract.js'
import { unescapeName } from '../../../schemas/contract/names.js'
import { nonNull, itemOf } from '../../../schemas/contract/traits.js'
import { SchemaError, quote } from '../../../schemas/values/fault.js'
import { QueryFault } from '../errors.js'
import { allMembersOf, memberNode, membersOf } from '../members.js'
import type { MemberNode } from '../tree.js'

/** The row itself, a lambda's variable, or a member of one of those. */
export interface Place {
  level: number
  start: Contract
  members: Member[]
  /** From the row, through lists too. */
  path: string[]
}

/** Paths of handler names. Only these, and what is within them, may be named. Without any, all may. */
export type Allowed = string[][] | undefined

/** The place of a row or an item itself. */
export const placeOf = (row: Contract): Place => ({ level: 0, start: row, members: [], path: [] })
/** The contract of the value at a place. */
export const contractAt = ({ start, members }: Place): Contract => nonNull(members.at(-1)?.contract ?? start)
/** The node that reads the value at a place. */
export const nodeOf = ({ level, start, members }: Place): MemberNode => memberNode(level, start, members)

/** Whether one of the paths starts with the other. */
export const areInLine = (steps: string[], path: string[]): boolean =>
  steps.every((step, index) => step === (path[index] ?? step))

/** The member with a name from a query. */
export function memberAt(
  place: Place,
  name: string,
  { allowed, asMetadata }: { allowed?: Allowed; asMetadata?: boolean },
): Place {
  const declared = (asMetadata ? allMembersOf : membersOf)(contractAt(place))
  // A hidden member and one that does not exist get the same answer.
  const members = allowed
    ? declared.filter((each) => allowed.some((steps) => areInLine(steps, [...place.path, each.name])))
    : declared
  const member =
    members.find(({ wireName }) => wireName === name) ?? members.find(({ wireName }) => wireName === unescapeName(name))
  if (member) return { ...place, members: [...place.members, member], path: [...place.path, member.name] }
  const near = members.find(({ wireName }) => wireName.toLowerCase() === name.split('.', 1)[0]?.toLowerCase())
  const hint =
    near && (name.includes('.') ? '; a path has / between its members' : `; there is ${quote(near.wireName)}`)
  throw new QueryFault(`${quote(name)} is no member that can be queried${hint ?? ''}`)
}

/** Refuses a place that is only on the way to an allowed one. */
export function whole(place: Place, allowed: Allowed): Place {
  const covers = (steps: string[]): boolean => steps.every((step, index) => step === place.path[index])
  if (allowed?.some(covers) === false) throw new QueryFault('only some members of that can be queried')
  return place
}

/** A list's items, as the variable of this level. */
export function itemsAt(list: Place, level: number): Place {
  const contract = contractAt(list)
  if (contract.kind !== 'list') throw new QueryFault('expected a list')
  return { level, start: contract.item, members: [], path: list.path }
}

/** The members on a path that a setting gives, by wire names or the handler's. It passes through lists. */
export function membersOn(row: Contract, text: string, setting: string): Member[] {
  let contract = row
  return text.split('/').map((step) => {
    const members = membersOf(itemOf(contract))
    const member = members.find(({ wireName }) => wireName === step) ?? members.find(({ name }) => name === step)
    if (!member) throw new SchemaError(`${setting} names "${text}", which the rows do not declare`)
    contract = member.contract
    return member
  })
}

/** What a setting such as `queryable.members` allows. */
export function allowedBy(row: Contract, texts: readonly string[] | undefined, setting: string): Allowed {
  return texts?.map((text) => membersOn(row, text, setting).map(({ name }) => name))
}
