// A query sees a row as its reply would show it. Under a union, variants or an `if`, that depends on the row.
import type { Contract, Literal, Member } from '../../schemas/contract/contract.js'
import { possibleMembers } from '../../schemas/contract/members.js'
import { selected } from '../../schemas/contract/selection.js'
import {
  allowsNull,
  nonNull,
  isConverted,
  isScalar,
  itemOf,
  mayBeAbsent,
  partsOf,
} from '../../schemas/contract/traits.js'
import { isGuarded } from '../../schemas/values/unions/for-replies.js'
import { encoder } from '../../schemas/values/walk/encode.js'
import { Fault } from '../../schemas/values/fault.js'
import { cached, isDeepEqual, isObject, take } from '../../schemas/values/objects.js'
import { membersOf, origins, valueReader, valueTypeOf, type Read } from './members.js'
import type { Expression } from './tree.js'

const isTransformed = (contract: Contract): boolean => isConverted(contract) || isConverted(nonNull(contract))

/** Whether two types show a value alike. A `const` in a union's option is the value itself, or the option would not fit. */
function areAlike(own: Contract, named: Contract, isOption: boolean): boolean {
  const [a, b] = [nonNull(own), nonNull(named)]
  if (a.branches && isScalar(a)) return false
  if (own === named) return true
  if (isTransformed(own) || isTransformed(named) || valueTypeOf(a) !== valueTypeOf(b)) return false
  if (a.kind === 'list' && b.kind === 'list')
    return a.item === b.item || (isScalar(nonNull(a.item)) && areAlike(a.item, b.item, isOption))
  return a.constant === b.constant || (isOption && b.constant === undefined)
}

/** Whether every value of the contract shows what it holds under these members. */
export function isAlwaysShown(holder: Contract, members: Member[], isOption = false): boolean {
  const [inner, [member, ...rest]] = [nonNull(holder), members]
  if (!member) return !inner.branches || !isScalar(inner)
  if (inner.kind === 'variants' && member.name === inner.discriminator) return true
  if (inner.kind === 'union' || inner.kind === 'variants') {
    const shows = (option: Contract): boolean =>
      !isTransformed(option) && isAlwaysShown(option, members, isOption || inner.kind === 'union')
    return !inner.branches && partsOf(inner).every(shows)
  }
  const own = inner.kind === 'object' ? inner.members.find(({ name }) => name === member.name) : undefined
  if (!own || own.isConditional || own.wireName !== member.wireName || !isDeepEqual(own.default, member.default))
    return false
  return areAlike(own.contract, member.contract, isOption) && isAlwaysShown(own.contract, rest, isOption)
}

/** Whether it is a member of the row that the contract never lets be null or absent. */
export function isAlwaysPresent(node: Expression): boolean {
  const origin = node.kind === 'member' && node.level === 0 ? origins.get(node) : undefined
  if (!origin || !isAlwaysShown(origin.start, origin.members)) return false
  return origin.members.every((member) => !mayBeAbsent(member) && !allowsNull(member.contract))
}

/** Reads the members from a plain value. Another option may give one of them another type, and it is then null. */
export function plainReader(start: Contract, members: Member[]): Read {
  const contract = members.at(-1)?.contract ?? start
  const [read, type] = [valueReader(contract), valueTypeOf(contract)]
  const isNumeric = type === 'integer' || type === 'number'
  return (plain) => {
    const value = members.reduce((holder, { wireName }) => (isObject(holder) ? take(holder, wireName) : null), plain)
    const isOther = type === 'list' ? !Array.isArray(value) : type !== 'object' && typeof value === 'object'
    return isOther || (isNumeric && typeof value === 'string' && !/^-?\d+$/.test(value)) ? null : read(value)
  }
}

/** Clients choose the paths. */
const CACHED_PATHS = 256
const encoders = new WeakMap<Contract, Map<string, Read>>()

/** Makes the step that cuts a handler's value down to what a reply shows under these members, as a plain value. */
export function showing(start: Contract, members: Member[]): Read {
  const path = members.map(({ name }) => name)
  const known = cached(encoders, start, () => new Map<string, Read>())
  if (known.size >= CACHED_PATHS) known.clear()
  const encode = cached(known, JSON.stringify(path), () => encoder(selected(start, [path])))
  return (value) => {
    try {
      return encode(value)
    } catch (error) {
      // No reply shows anything of a row that cannot be written.
      if (error instanceof Fault) return null
      throw error
    }
  }
}

/** The values of one member that tell which rows show another. */
export interface Tagging {
  /** From the row to the tag. */
  members: Member[]
  values: Literal[]
  /** A row with no tag shows it too. */
  untagged: boolean
}

function tagOf(contract: Contract): { tag: Member; values: Literal[][] } | undefined {
  const inner = nonNull(contract)
  if (inner.kind === 'variants')
    return { tag: membersOf(inner)[0] as Member, values: inner.variants.map(({ tag }) => [tag]) }
  if (inner.kind !== 'union' || inner.branches) return undefined
  for (const tag of membersOf(inner).filter((member) => !mayBeAbsent(member) && isAlwaysShown(inner, [member]))) {
    const types = inner.options.map((option) => possibleMembers(option).find(({ name }) => name === tag.name)?.contract)
    const values = types.map((type) => (type?.kind === 'enum' ? type.values : []))
    const all = values.flat().map(String)
    if (values.every(({ length }) => length > 0) && new Set(all).size === all.length) return { tag, values }
  }
  return undefined
}

function mayShow(contract: Contract, [member, ...rest]: Member[]): boolean {
  return (
    !member || possibleMembers(contract).some(({ name, contract: own }) => name === member.name && mayShow(own, rest))
  )
}

/** For members that not every row shows, the tag that decides it. `undefined` if more than one tag does. */
export function taggingOf(row: Contract, members: Member[]): Tagging | undefined {
  const holderAt = (at: number): Contract => nonNull(members[at - 1]?.contract ?? row)
  const at = members.findIndex((_, index) => holderAt(index).kind !== 'object')
  const [holder, above, rest] = [holderAt(at), members.slice(0, at), members.slice(at)]
  const found = at >= 0 && isAlwaysShown(row, above) ? tagOf(holder) : undefined
  if (!found) return undefined
  const options = partsOf(holder)
  const shows = options.map((option) => !isTransformed(option) && isAlwaysShown(option, rest, holder.kind === 'union'))
  if (options.some((option, index) => !shows[index] && mayShow(option, rest))) return undefined
  return {
    members: [...above, found.tag],
    values: found.values.filter((_, index) => shows[index]).flat(),
    untagged: holder.kind === 'variants' && !holder.abstract && shows[0] === true,
  }
}

/** The paths that a handler must fetch to show these: with the tag of variants, and all of a value that a condition is about. */
export function neededPaths(contract: Contract, paths: string[][]): string[][] {
  const item = itemOf(contract)
  const inner = nonNull(item)
  const types = inner.kind === 'variants' ? partsOf(inner) : [inner]
  const isTested = [contract, item, ...types].some((each) => each.kind === 'union' || each.branches || isGuarded(each))
  if (isTested || paths.some((path) => path.length === 0)) return [[]]
  const tag = inner.kind === 'variants' ? [[inner.discriminator]] : []
  const needed = paths.flatMap(([head = '', ...rest]) => {
    const owns = types.flatMap((type) => possibleMembers(type).filter(({ name }) => name === head))
    return owns.flatMap(({ contract: own }) => neededPaths(own, [rest]).map((path) => [head, ...path]))
  })
  return [...new Map([...tag, ...needed].map((path) => [JSON.stringify(path), path])).values()]
}
