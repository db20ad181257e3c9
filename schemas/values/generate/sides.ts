// What lets a format write straight from the handler's value, with no plain value in between.
import type { Contract, Member } from '../../contract/contract.js'
import { allowsNull, nonNull, hasOwnRule, isConverted, isRich, objectsOf } from '../../contract/traits.js'
import { isGuarded } from '../unions/for-replies.js'
import { absenceCode, encoder } from '../walk/encode.js'
import { js, type Code, type UseValue } from './code.js'
import { isComposite } from '../objects.js'
import { getCode } from './members.js'

/** Whose value a writer is given: the handler's, with its own names and types, or the plain one. */
export type Side = 'handler' | 'plain'

/** The side that a value is written from. Only `encoder` converts, holds a type's own rule, or chooses what is shown. */
export function sideOf(contract: Contract, side: Side): Side {
  const inner = nonNull(contract)
  const hasIf = [inner, ...objectsOf(inner)].some(({ branches }) => branches)
  const chooses = inner.kind === 'union' || hasIf || isGuarded(contract) || isComposite(inner.constant)
  return contract.conversion || isConverted(inner) || hasOwnRule(inner) || chooses ? 'plain' : side
}

/** A writer for `side`, from one for the side that the contract is written from. */
export function fromSide<Rest extends unknown[], Result>(
  contract: Contract,
  side: Side,
  writerFor: (side: Side) => (value: unknown, ...rest: Rest) => Result,
): (value: unknown, ...rest: Rest) => Result {
  const write = writerFor(sideOf(contract, side))
  if (sideOf(contract, side) === side) return write
  const encode = encoder(contract)
  return (value, ...rest) => write(encode(value), ...rest)
}

/** The side that a member is written from. A default is a plain value. */
export function memberSide({ contract, default: fallback }: Member, side: Side): Side {
  return typeof fallback === 'object' && fallback !== null && isRich(contract) ? 'plain' : sideOf(contract, side)
}

/** Sets `key`, and `value` to what is written for the member of `source`: a value of `memberSide`, or `undefined`. */
export function memberCode(member: Member, side: Side, use: UseValue): Code {
  // A plain value has its defaults already, and lacks only what its contract may lack.
  if (side === 'plain')
    return js`key = ${member.wireName}; value = ${getCode(member.wireName, use)}
      ${allowsNull(member.contract) ? js`` : js`if (value === null) value = undefined`}`
  const encode = memberSide(member, side) === side ? js`` : js`else value = ${use(encoder(member.contract))}(value)`
  return js`key = ${member.wireName}; value = ${getCode(member.name, use)}
    ${absenceCode(member, use)}
    ${encode}`
}
