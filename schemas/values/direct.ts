// What lets a format write straight from the handler's value, with no plain value in between.
import type { Contract, Member } from '../contract/contract.js'
import { bare, hasOwnRule, isConverted, isRich } from '../contract/traits.js'
import { absenceCode, encoder } from './encode.js'
import { js, type Code, type Use } from './generate.js'
import { getCode } from './source.js'

/** Whose value a writer is given: the handler's, with its own names and types, or the plain one. */
export type Side = 'handler' | 'plain'

/** The side that a value is written from. Only `encoder` converts, holds a type's own rule, or tells a union's option by the handler's types. */
export function sideOf(contract: Contract, side: Side): Side {
  const inner = bare(contract)
  return contract.conversion || isConverted(inner) || hasOwnRule(inner) || inner.kind === 'union' ? 'plain' : side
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
export function memberCode(member: Member, side: Side, use: Use): Code {
  const encode = memberSide(member, side) === side ? js`` : js`else value = ${use(encoder(member.contract))}(value)`
  return js`key = ${member.wireName}; value = ${getCode(side === 'handler' ? member.name : member.wireName, use)}
    ${absenceCode(member, use)}
    ${encode}`
}
