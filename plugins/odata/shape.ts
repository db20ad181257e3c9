// Applies a projection to a contract, which then writes only what is shown.
import { TEXT, type Contract, type ListContract, type Member } from '../../schemas/contract/contract.js'
import { possibleMembers } from '../../schemas/contract/members.js'
import { withObjects, withTypes } from '../../schemas/contract/reshape.js'
import { nonNull, itemOf } from '../../schemas/contract/traits.js'
import { unchanged } from '../../schemas/values/walk/steps.js'
import { pageOfArray, type Page } from '../query/memory/page.js'
import { COUNT } from './edm.js'
import type { Projection } from './projection.js'

const isAll = ({ isWhole, parts }: Projection): boolean => isWhole && parts.size === 0

/** All that a projection's contract depends on, as JSON can tell it. */
export function signatureOf({ isWhole, parts, query }: Projection): unknown[] {
  return [isWhole, query && query.count, ...[...parts].map(([name, part]) => [name, signatureOf(part)])]
}

/** A copy that can be given other queries. */
export const copyOf = (projection: Projection): Projection => ({
  ...projection,
  parts: new Map([...projection.parts].map(([name, part]) => [name, copyOf(part)])),
})

/** A writer is made once for a signature. This gives the projection that it was made from the queries of one request. */
export function adoptQueries(template: Projection, { query, parts }: Projection): void {
  template.query = query
  for (const [name, part] of parts) adoptQueries(template.parts.get(name) as Projection, part)
}

/** The items of a list that its query chooses. The query sees them as this list's own contract shows them. */
function pageOf({ item, conversion }: ListContract, { query }: Projection, given: unknown): Page | undefined {
  const items = conversion ? conversion.encode(given) : given
  return query && Array.isArray(items) ? pageOfArray(items, query, false, { row: item }) : undefined
}

function shapedMember(member: Member, part: Projection, count: Contract | undefined): Member[] {
  const shaped = (contract: Contract): Contract => shapedContract(contract, part, count)
  if (!part.query) return [{ ...member, contract: shaped(member.contract) }]
  const contract = withTypes(member.contract, (type) => {
    if (type.kind !== 'list') return shaped(type)
    const encode = (items: unknown): unknown => pageOf(type, part, items)?.rows ?? items
    return { ...shaped(type), conversion: { encode, decode: unchanged } }
  })
  if (!count || !part.query.count) return [{ ...member, contract }]
  const list = nonNull(member.contract)
  const encode = (items: unknown): number => (list.kind === 'list' && pageOf(list, part, items)?.total) || 0
  const total: Member = {
    ...{ name: member.name, wireName: member.wireName + COUNT, required: false },
    contract: { ...count, conversion: { encode, decode: unchanged } },
    default: count.kind === 'string' ? '0' : 0,
  }
  return [total, { ...member, contract }]
}

/** The contract of what is shown. `count` is that of the totals of lists, where the format has a place for them. */
export function shapedContract(contract: Contract, projection: Projection, count?: Contract): Contract {
  if (isAll(projection)) return contract
  return withObjects(contract, (object) => {
    const members = object.members.flatMap((member) => {
      const part = projection.parts.get(member.name)
      return part ? shapedMember(member, part, count) : projection.isWhole ? [member] : []
    })
    const extras = projection.isWhole ? object.extras : []
    return { ...object, members, extras, base: undefined, closed: false, choice: undefined }
  })
}

/** The contract of a total: with IEEE754Compatible, a string. */
export const countContract = (quotesNumbers: boolean): Contract => (quotesNumbers ? TEXT : { ...TEXT, kind: 'integer' })

/** A list's own options may name any member of its items, so all of it is needed. */
function pathsOf({ isWhole, query, parts }: Projection): string[][] {
  return isWhole || query ? [[]] : [...parts].flatMap(([name, part]) => pathsOf(part).map((path) => [name, ...path]))
}

/** What a handler that takes the query has to fetch, as `Query.select` has it. */
export const selectionOf = (projection: Projection): string[][] | undefined =>
  projection.isWhole ? undefined : pathsOf(projection)

/** By wire names. Empty for all. */
function shownPaths(contract: Contract, projection: Projection): string[] {
  if (isAll(projection)) return []
  const [members, { isWhole, parts }] = [possibleMembers(itemOf(contract)), projection]
  const lists = members.flatMap(({ name, wireName, contract: own }) => {
    if (wireName.endsWith(COUNT)) return []
    const part = parts.get(name)
    const within = part ? shownPaths(own, part) : []
    return within.length > 0 ? within.map((path) => `${wireName}/${path}`) : part || isWhole ? [wireName] : []
  })
  return isWhole && !lists.some((path) => path.includes('/')) ? [] : lists
}

/** The members that are shown, as a context URL lists them. */
export function selectList(contract: Contract, projection: Projection): string {
  const paths = shownPaths(contract, projection)
  return paths.length > 0 ? `(${paths.join()})` : ''
}
