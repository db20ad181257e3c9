// From a plain value to the handler's, where no validator has seen it.
import type { Contract } from '../../contract/contract.js'
import type { Limits } from '../limits.js'
import { checker } from './check.js'
import { decoder } from './decode.js'
import type { Step } from './steps.js'

/** Checks the value, fills in defaults, and decodes it. It throws a `Fault`. */
export function checkThenDecode(contract: Contract, limits?: Limits): Step {
  const check = checker(contract)
  const decode = decoder(contract, { defaults: true, limits })
  return (plain) => {
    const violation = check(plain)
    if (violation) throw violation()
    return decode(plain)
  }
}
