// A value that does not say which variant it is.
import type { VariantsContract } from '../../contract/contract.js'
import { Fault, quote } from '../fault.js'
import { oneOf } from '../scalars/parse.js'

/**
 * Makes the check of a value with no mark, which is of the first variant. One with a member that only another variant
 * has would lose it, and is refused, as is any under an abstract base. `names` are those of each variant's members, as the format has them.
 */
export function unmarkedChecker(
  { variants, abstract }: VariantsContract,
  mark: string,
  names = variants.map(({ contract }) => contract.members.map((member) => member.wireName)),
): (has: (name: string) => boolean) => void {
  const first = new Set(names[0])
  const isOpen = variants[0]?.contract.extras.length !== 0
  const others = isOpen ? [] : [...new Set(names.flat())].filter((name) => !first.has(name))
  return (has) => {
    if (abstract) throw new Fault('value', `must say by ${mark} that it is ${oneOf(variants.map(({ tag }) => tag))}`)
    const name = others.find(has)
    if (name === undefined) return
    const { tag = '' } = variants[names.findIndex((own) => own.includes(name))] ?? {}
    throw new Fault('value', `has ${quote(name)}, which is a member of ${quote(tag)}, but no ${mark} to say so`)
  }
}
