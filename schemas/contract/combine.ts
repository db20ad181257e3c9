// The contract of a value that fits several options of a union.
import { cached } from '../values/objects.js'
import { ANYTHING, type Contract, type Member, type ObjectContract } from './contract.js'
import { lenientMember, withMembers, withTypes } from './reshape.js'
import { nonNull, extraFor, isConverted, isScalar } from './traits.js'

function asObject(contract: Contract): ObjectContract | undefined {
  if (contract.kind === 'object') return contract.choice ? undefined : contract
  if (contract.kind !== 'record' && contract.kind !== 'unknown') return undefined
  const extra = contract.kind === 'record' ? { pattern: contract.pattern, contract: contract.value } : undefined
  const { name, xml } = contract
  return {
    kind: 'object',
    name,
    xml,
    facets: {},
    members: [],
    extras: [extra ?? { contract: ANYTHING }],
    closed: false,
  }
}

const doubtedOptions = new WeakMap<Contract, Contract>()

/** An option that the value may not have. Its members are kept, but cannot refuse the value. */
function withLenientMembers(option: Contract): Contract {
  if (option.kind !== 'object') return option
  return cached(doubtedOptions, option, () => withMembers(option, (member) => [lenientMember(member)]))
}

/** The first contract, with the members that only the others name. Where two give a member a type, the earlier holds. */
export function combined(options: Contract[]): Contract {
  const made = new Map<Contract, Map<Contract, Contract>>()

  /** The result is known before it is filled, so that a recursive contract finds it. */
  function once(first: Contract, second: Contract, start: Contract, fill: () => Contract): Contract {
    const known = cached(made, first, () => new Map<Contract, Contract>())
    if (known.has(second)) return known.get(second) as Contract
    const result = { ...start }
    known.set(second, result)
    return Object.assign(result, fill())
  }

  function objects(first: ObjectContract, second: ObjectContract): ObjectContract {
    const others = new Map(second.members.map((member) => [member.wireName, member]))
    const own = withMembers(first, (member) => {
      const other = others.get(member.wireName)
      others.delete(member.wireName)
      return [other ? { ...member, contract: add(member.contract, other.contract) } : member]
    })
    const added = [...others.values()].map((member): Member => {
      const extra = extraFor(first, member.wireName) ?? ANYTHING
      const contract = extra.kind === 'unknown' ? member.contract : add(extra, member.contract)
      return { ...member, contract, required: false, default: undefined }
    })
    return { ...own, members: [...own.members, ...added], extras: [...first.extras, ...second.extras] }
  }

  function add(given: Contract, other: Contract): Contract {
    const second = nonNull(other)
    if (given === other || isConverted(given) || isConverted(other) || isConverted(second)) return given
    if (second.kind === 'union') return second.options.map(withLenientMembers).reduce(add, given)
    // A copy of a contract with branches is new each time, so it is the original that must be found again.
    if (given.branches && given.kind === 'object')
      return once(given, second, given, () => withTypes(given, (first) => addType(first, second)))
    return withTypes(given, (first) => addType(first, second))
  }

  function addType(first: Contract, second: Contract): Contract {
    if (first === second || isConverted(first) || first.constant !== undefined) return first
    if (first.kind === 'unknown' && (isScalar(second) || second.kind === 'list')) return second
    if (first.kind === 'list' && second.kind === 'list')
      return once(first, second, first, () => ({ ...first, item: add(first.item, second.item) }))
    if (first.kind === 'tuple' && second.kind === 'tuple') {
      const items = (): Contract[] => first.items.map((item, at) => add(item, second.items[at] ?? item))
      return once(first, second, first, () => ({ ...first, items: items(), rest: first.rest ?? second.rest }))
    }
    const [a, b] = first.kind === 'object' || second.kind === 'object' ? [asObject(first), asObject(second)] : []
    return a && b ? once(first, second, a, () => objects(a, b)) : first
  }

  return options.reduce(add)
}
