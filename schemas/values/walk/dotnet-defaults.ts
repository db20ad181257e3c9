// .NET's serializers give a member that is left out the default value of its type.
import type { Contract, Member } from '../../contract/contract.js'
import { isScalar, mayBeAbsent, nonNull } from '../../contract/traits.js'
import { compiler } from '../generate/compile.js'
import { isObject, put, take } from '../objects.js'
import { dotnetDefault } from '../scalars/dotnet.js'
import { findVariant } from './steps.js'

type Fill = (plain: unknown) => void

/** The value of a member that is left out. It is `undefined` if the member may be absent, or must be sent. */
export function omittedValue(member: Member): unknown {
  return mayBeAbsent(member) || member.mustBeSent ? undefined : dotnetDefault(member.contract)
}

const hasMembers = (contract: Contract): boolean => !isScalar(nonNull(contract))

/** Makes the step that puts those defaults into a plain value, in place. */
export const defaultFiller: (contract: Contract) => Fill = compiler((given: Contract): Fill => {
  const contract = nonNull(given)
  if (contract.kind === 'list' || contract.kind === 'record') {
    const inner = contract.kind === 'list' ? contract.item : contract.value
    const fill = hasMembers(inner) ? defaultFiller(inner) : undefined
    return (plain) =>
      void (fill && typeof plain === 'object' && Object.values(plain ?? {}).forEach((each) => fill(each)))
  }
  if (contract.kind === 'variants') {
    const fills = contract.variants.map((variant) => defaultFiller(variant.contract))
    return (plain) =>
      void (isObject(plain) && fills[findVariant(contract, take(plain, contract.discriminator))]?.(plain))
  }
  const members = (contract.kind === 'object' && !contract.choice ? contract.members : []).map(
    (member) => [member, hasMembers(member.contract) ? defaultFiller(member.contract) : undefined] as const,
  )
  return (plain) => {
    if (!isObject(plain)) return
    for (const [member, fill] of members) {
      const value = take(plain, member.wireName)
      const omitted = value === undefined ? omittedValue(member) : fill?.(value)
      if (omitted !== undefined) put(plain, member.wireName, omitted)
    }
  }
})
