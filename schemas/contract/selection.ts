// The members of a contract, as queries name and select them and as documents list them.
import { TEXT, type Contract, type Member } from './contract.js'
import { escapePattern } from './names.js'
import { withMembers, withObjects } from './reshape.js'
import { bare, extraFor, objectsOf } from './traits.js'

/** The members that every value of the contract declares. One that only some variants declare is hidden in the others. */
export function commonMembers(contract: Contract): Member[] {
  const inner = bare(contract)
  if (inner.kind === 'object') return inner.members
  const options =
    inner.kind === 'variants'
      ? inner.variants.map((variant) => variant.contract)
      : inner.kind === 'union'
        ? inner.options
        : []
  const [first = [], ...others] = options.map(commonMembers)
  const isAlike = (a: Member, b: Member): boolean =>
    a.name === b.name && a.wireName === b.wireName && bare(a.contract).kind === bare(b.contract).kind
  const shared = first.filter((member) => others.every((members) => members.some((other) => isAlike(member, other))))
  if (inner.kind !== 'variants') return shared
  const { discriminator: name, variants } = inner
  return [{ name, wireName: name, contract: TEXT, required: true, default: variants[0]?.tag }, ...shared]
}

/** Every member that a value of the contract may have, once each. One that some option lacks is optional. */
export function fieldsOf(contract: Contract): Member[] {
  const inner = bare(contract)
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

/** The contract with only the members on these paths of handler names. An empty path is all of it. */
export function selected(contract: Contract, paths: string[][]): Contract {
  if (paths.some((path) => path.length === 0)) return contract
  const restsOf = (name: string): string[][] => paths.filter(([head]) => head === name).map((path) => path.slice(1))
  const names = [...new Set(paths.map(([head]) => head as string))]
  return withObjects(contract, (object) => {
    const kept = withMembers(object, (member) =>
      names.includes(member.name) ? [{ ...member, contract: selected(member.contract, restsOf(member.name)) }] : [],
    )
    // Another option names such a member, and this one shows it without naming it.
    const extras = names.flatMap((name) => {
      const extra = object.members.some((member) => member.name === name) ? undefined : extraFor(object, name)
      return extra
        ? [{ pattern: new RegExp(`^${escapePattern(name)}$`), contract: selected(extra, restsOf(name)) }]
        : []
    })
    return { ...kept, extras, closed: false, choice: undefined }
  })
}

/** OData's JSON around a list. */
export function envelopeOf(list: Contract): Contract {
  const member = (name: string, contract: Contract): Member => ({
    name,
    wireName: name,
    contract,
    required: name === 'value',
  })
  const members = [
    member('@odata.count', { ...TEXT, kind: 'integer' }),
    member('value', list),
    member('@odata.nextLink', TEXT),
  ]
  return { kind: 'object', members, extras: [], closed: false, xml: {}, facets: {} }
}
