// The generated code that every walk over an object shares.
import type { Member, ObjectContract } from '../../contract/contract.js'
import { allowsNull, nonNull, isScalar } from '../../contract/traits.js'
import { withPathStep } from '../fault.js'
import { generate, js, type Code, type UseValue } from './code.js'
import { applyToJson, isComposite, put, take } from '../objects.js'
import { asObject } from '../walk/steps.js'

/** Reads a member of `source`. A constant key is several times as fast as a loop over the keys. */
export function getCode(key: string, use: UseValue): Code {
  return key in Object.prototype ? js`${use(take)}(source, ${key})` : js`source[${key}]`
}

/**
 * Makes an empty plain object with room for the contract's members. `{}` has room for four, and then has to grow.
 * V8 gives an object as much room as its constructor has assignments, even if they never run.
 */
export function resultCode({ members: { length } }: ObjectContract, use: UseValue): Code {
  if (length <= 4) return js`{}`
  const assignments = Array.from({ length }, () => js`this.member = 0;`)
  const make = generate<() => void>(() => js`function () { if (arguments.length > 0) { ${assignments} } }`)
  make.prototype = Object.prototype
  return js`new ${use(make)}()`
}

/** Sets a member of `result` to `value`. */
export function setCode(key: string, use: UseValue): Code {
  return key === '__proto__' ? js`${use(put)}(result, ${key}, value)` : js`result[${key}] = value`
}

/** Declares `source`: the object that a handler's value `given` stands for. */
export function sourceCode(use: UseValue): Code {
  return js`const source = typeof given === 'object' && given !== null && given.toJSON === undefined && !Array.isArray(given)
    ? given : ${use(asObject)}(${use(applyToJson)}(given));`
}

/** Runs steps that keep `key` at the member that they are on, and adds it to the path of a fault. */
export function withinKey(steps: Code[], use: UseValue): Code {
  return js`try { ${steps} } catch (error) { throw ${use(withPathStep)}(error, key) }`
}

/** The default that a writer fills in. Real schemas have defaults of the wrong type, such as null for an integer. */
export function writtenDefault({ contract, default: value, omitDefault }: Member): unknown {
  if (omitDefault) return undefined
  const { kind } = nonNull(contract)
  if (value === null) return allowsNull(contract) ? value : undefined
  return kind === 'union' || kind === 'unknown' || isScalar(nonNull(contract)) !== isComposite(value)
    ? value
    : undefined
}

/** Whether the member is written whatever the handler gives. */
export function isAlwaysThere(member: Member): boolean {
  return (member.required && !member.omitDefault) || writtenDefault(member) !== undefined
}
