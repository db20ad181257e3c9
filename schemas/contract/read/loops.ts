import { SchemaError } from '../../values/fault.js'
import type { Contract } from '../contract.js'
import { partsOf } from '../traits.js'

/** Refuses a union that is its own option. Those that are `checked` are passed over, and the others are added. */
export function refuseEmptyLoops(root: Contract, checked: Set<Contract>): void {
  const loops = (contract: Contract, trail: Contract[]): boolean =>
    trail.includes(contract) ||
    ((contract.kind === 'union' || contract.kind === 'nullable') &&
      partsOf(contract).some((part) => loops(part, [...trail, contract])))
  const seen = new Set([root])
  for (const contract of seen) {
    if (loops(contract, [])) throw new SchemaError('a union has itself as an option')
    checked.add(contract)
    for (const part of partsOf(contract)) if (!checked.has(part)) seen.add(part)
  }
}
