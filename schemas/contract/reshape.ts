// Makes changed copies of a contract. A copy chooses its options and branches as the original does.
import { cached } from '../values/objects.js'
import { ANYTHING, TEXT } from './contract.js'
import type { Branches, Contract, Member, ObjectContract, UnionContract } from './contract.js'
import { isTextual } from './traits.js'

/** The union with only some of its options. */
export function withOptions(union: UnionContract, keep: (option: Contract) => boolean): UnionContract {
  const { options, conditions } = union
  const isKept = (_: unknown, index: number): boolean => keep(options[index] as Contract)
  return { ...union, options: options.filter(isKept), conditions: conditions?.filter(isKept) }
}

/** The object, and its bases, with what `change` gives in place of each member. */
export function withMembers(contract: ObjectContract, change: (member: Member) => Member[]): ObjectContract {
  const made = new Map(contract.members.map((member) => [member, change(member)]))
  const changed = (object: ObjectContract): ObjectContract => ({
    ...object,
    members: object.members.flatMap((member) => made.get(member) ?? []),
    base: object.base && changed(object.base),
  })
  return changed(contract)
}

/** The contract with what `change` gives in place of each type that a value itself may have. */
export function withTypes(contract: Contract, change: (type: Contract) => Contract): Contract {
  const { branches } = contract
  if (branches) {
    const made = new WeakMap<Contract, Contract>()
    const select: Branches['select'] = (...given) => {
      const applied = branches.select(...given)
      return cached(made, applied, () => withTypes(applied, change))
    }
    return { ...withTypes({ ...contract, branches: undefined }, change), branches: { ...branches, select } }
  }
  switch (contract.kind) {
    case 'nullable':
      return { ...contract, of: withTypes(contract.of, change) }
    case 'union':
      return { ...contract, options: contract.options.map((option) => withTypes(option, change)) }
    case 'variants':
      return {
        ...contract,
        variants: contract.variants.map((each) => ({
          ...each,
          contract: withTypes(each.contract, change) as ObjectContract,
        })),
      }
    default:
      return change(contract)
  }
}

/** The contract with what `change` gives in place of each object type that its values, or their items, may have. */
export function withObjects(contract: Contract, change: (object: ObjectContract) => ObjectContract): Contract {
  const lists = new Set<Contract>()
  const changed = (type: Contract): Contract => {
    if (type.kind === 'object') return change(type)
    // A list may be its own item.
    if (type.kind !== 'list' || lists.has(type)) return type
    lists.add(type)
    const item = withTypes(type.item, changed)
    lists.delete(type)
    return { ...type, item }
  }
  return withTypes(contract, changed)
}

const openedContracts = new WeakMap<Contract, Contract>()

/** The contract with room for any other member, in every object. */
export function withAnyMembers(contract: Contract): Contract {
  const known = openedContracts.get(contract)
  if (known) return known
  // It is known before it is filled, so that a recursive contract finds it.
  const copy = {} as Contract
  openedContracts.set(contract, copy)
  const open = (type: Contract): Contract => {
    if (type.kind === 'list') return { ...type, item: withAnyMembers(type.item) }
    if (type.kind === 'tuple')
      return { ...type, items: type.items.map(withAnyMembers), rest: withAnyMembers(type.rest ?? ANYTHING) }
    if (type.kind === 'record') return { ...type, pattern: undefined, value: withAnyMembers(type.value) }
    if (type.kind !== 'object' || type.choice) return type
    const extras = type.extras.map((extra) => ({ ...extra, contract: withAnyMembers(extra.contract) }))
    const own = withMembers(type, (member) => [{ ...member, contract: withAnyMembers(member.contract) }])
    return { ...own, extras: [...extras, { contract: ANYTHING }] }
  }
  return Object.assign(copy, withTypes(contract, open))
}

/** A blank is no value. */
const ANY_WORDS: Contract = { ...TEXT, facets: { minLength: 1 } }

/** A member of a subschema that may not hold: it has its type if its value allows that, and is kept in any case. */
export function lenientMember(member: Member): Member {
  const options = [member.contract, isTextual(member.contract) ? ANY_WORDS : ANYTHING]
  return { ...member, required: false, default: undefined, contract: { ...TEXT, kind: 'union', options } }
}
