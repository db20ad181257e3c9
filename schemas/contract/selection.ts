// The contract that is left after `$select`.
import type { Contract } from './contract.js'
import { escapePattern } from './names.js'
import { withMembers, withObjects } from './reshape.js'
import { extraFor } from './traits.js'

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
    return { ...kept, extras, closed: false, choice: undefined, facets: { ...kept.facets, rule: undefined } }
  })
}
