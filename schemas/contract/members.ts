// The members that a contract's values have, across its options and variants.
import { TEXT, type Contract, type Member } from './contract.js'
import { nonNull, objectsOf } from './traits.js'

/** The members that every value of the contract declares. One that only some variants declare is hidden in the others. */
export function commonMembers(contract: Contract): Member[] {
  const inner = nonNull(contract)
  if (inner.kind === 'object') return inner.members
  const options =
    inner.kind === 'variants'
      ? inner.variants.map((variant) => variant.contract)
      : inner.kind === 'union'
        ? inner.options
        : []
  const [first = [], ...others] = options.map(commonMembers)
  const isAlike = (a: Member, b: Member): boolean =>
    a.name === b.name && a.wireName === b.wireName && nonNull(a.contract).kind === nonNull(b.contract).kind
  const shared = first.filter((member) => others.every((members) => members.some((other) => isAlike(member, other))))
  if (inner.kind !== 'variants') return shared
  const { discriminator: name, variants } = inner
  return [{ name, wireName: name, contract: TEXT, required: true, default: variants[0]?.tag }, ...shared]
}

/** Every member that a value of the contract may have, once each. One that some option lacks is optional. */
export function possibleMembers(contract: Contract): Member[] {
  const inner = nonNull(contract)
  if (inner.kind === 'object') return inner.members
  const options = objectsOf(inner)
  const all = options.flatMap(({ members }) => members)
  const fields = [...new Set(all.map(({ wireName }) => wireName))].map((wireName): Member => {
    const found = all.filter((member) => member.wireName === wireName) as [Member, ...Member[]]
    const types = [...new Set(found.map((member) => member.contract))]
    const required = found.filter((member) => member.required).length === options.length
    const union: Contract = { kind: 'union', options: types, xml: {}, facets: {} }
    return { ...found[0], required, ...(types.length > 1 && { contract: union }) }
  })
  if (inner.kind !== 'variants') return fields
  const { discriminator: name, variants } = inner
  const tags: Contract = { ...TEXT, kind: 'enum', values: variants.map(({ tag }) => tag) }
  return [{ name, wireName: name, contract: tags, required: false }, ...fields]
}
