// Applies a projection: to a contract, which then writes only what is shown, and to the lists within a row.
import {
  TEXT,
  type Contract,
  type Conversion,
  type Member,
  type ObjectContract,
  type UnionContract,
} from '../../schemas/contract/contract.js'
import { fieldsOf } from '../../schemas/contract/selection.js'
import { itemOf } from '../../schemas/contract/traits.js'
import { applyToJson, isObject, put, take } from '../../schemas/values/objects.js'
import { chooser } from '../../schemas/values/union.js'
import { pageOfArray } from '../query/page.js'
import { isStructured } from './edm.js'
import type { Projection } from './projection.js'

/** After a list's name, the name of its total. */
export const COUNT = '@odata.count'

const isAll = ({ isWhole, parts }: Projection): boolean => isWhole && parts.size === 0
const choosesItems = (part: Projection): boolean =>
  part.query !== undefined || [...part.parts.values()].some(choosesItems)

/** All that a projection's contract depends on, as JSON can tell it. */
export function signatureOf({ isWhole, parts, query }: Projection): unknown[] {
  return [isWhole, query?.count, ...[...parts].map(([name, part]) => [name, signatureOf(part)])]
}

/** What is shown may not tell a union's options apart, so a value is first cut down to the members of its own. */
function toOwnOption(union: UnionContract): Conversion {
  const choose = chooser(union, 'handler')
  const names = union.options.map((option) => fieldsOf(option).flatMap(({ name }) => [name, name + COUNT]))
  function encode(given: unknown): unknown {
    const value = applyToJson(union.conversion ? union.conversion.encode(given) : given)
    const own = names[choose(value)]
    if (!own || !isObject(value)) throw new Error('it fits no option of its union')
    return Object.fromEntries(own.map((name) => [name, take(value, name)]).filter(([, member]) => member !== undefined))
  }
  return { encode, decode: (value) => value }
}

/** The contract with each object type that its values, or its items, may have changed by `change`. */
function withObjects(contract: Contract, change: (object: ObjectContract) => ObjectContract): Contract {
  switch (contract.kind) {
    case 'object':
      return change(contract)
    case 'nullable':
      return { ...contract, of: withObjects(contract.of, change) }
    case 'list':
      return { ...contract, item: withObjects(contract.item, change) }
    case 'union': {
      const options = contract.options.map((option) => withObjects(option, change))
      return { ...contract, options, ...(isStructured(contract) && { conversion: toOwnOption(contract) }) }
    }
    case 'variants':
      return { ...contract, variants: contract.variants.map((each) => ({ ...each, contract: change(each.contract) })) }
    default:
      return contract
  }
}

/** The contract of what is shown. `count` is that of the totals of lists, where the format has a place for them. */
export function shapedContract(contract: Contract, projection: Projection, count?: Contract): Contract {
  if (isAll(projection)) return contract
  return withObjects(contract, (object) => {
    const members = object.members.flatMap((member): Member[] => {
      const part = projection.parts.get(member.name)
      if (!part) return projection.isWhole ? [member] : []
      const shown = { ...member, contract: shapedContract(member.contract, part, count) }
      if (!count || !part.query?.count) return [shown]
      return [{ name: member.name + COUNT, wireName: member.wireName + COUNT, contract: count, required: false }, shown]
    })
    const extras = projection.isWhole ? object.extras : []
    return { ...object, members, extras, base: undefined, closed: false, choice: undefined }
  })
}

/** The contract of a total: with IEEE754Compatible, a string. */
export const countContract = (quotesNumbers: boolean): Contract => (quotesNumbers ? TEXT : { ...TEXT, kind: 'integer' })

/** Makes the step that narrows the lists within a row. It copies what it changes, since the rows are the app's. */
export function narrower(contract: Contract, projection: Projection): ((row: unknown) => unknown) | undefined {
  if (!choosesItems(projection)) return undefined
  const members = fieldsOf(itemOf(contract))
  const steps = members.flatMap(({ name, contract: own }) => {
    const part = projection.parts.get(name)
    return part && choosesItems(part) ? [{ name, query: part.query, inner: narrower(own, part) }] : []
  })
  if (steps.length === 0) return undefined
  return function narrow(given): unknown {
    if (Array.isArray(given)) return given.map(narrow)
    const source = applyToJson(given)
    if (!isObject(source)) return given
    const copy = { ...source }
    for (const { name } of members) put(copy, name, take(source, name))
    for (const { name, query, inner } of steps) {
      const value = take(copy, name)
      const page = query && Array.isArray(value) ? pageOfArray(value, query) : undefined
      if (query?.count) put(copy, name + COUNT, page?.total ?? 0)
      put(copy, name, inner ? inner(page?.rows ?? value) : (page?.rows ?? value))
    }
    return copy
  }
}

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
  const [members, { isWhole, parts }] = [fieldsOf(itemOf(contract)), projection]
  const lists = members.flatMap(({ name, wireName, contract: own }) => {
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
