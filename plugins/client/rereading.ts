// The second reading of a reply, which goes on where the reply departs from its contract.
import type { Contract } from '../../schemas/contract/contract.js'
import type { Fault } from '../../schemas/values/fault.js'
import { salvaging } from '../../schemas/values/mistakes.js'
import { salvage } from '../../schemas/values/walk/salvage.js'
import type { Mismatch } from './options.js'

/** Gives the handler's value for a plain one. `subject` is the first step of each path. */
export type Salvage = (contract: Contract, plain: unknown, subject: string) => unknown

/** A reading that may be done again. */
export interface Rereading {
  mismatches: Mismatch[]
  /** Runs a synchronous reader, which goes on after each fault in a value. */
  read<Result>(reader: () => Result): Result
  salvage: Salvage
}

/** Starts a reading that collects its mismatches. */
export function rereading(): Rereading {
  const mismatches: Mismatch[] = []
  const seen = new Set<string>()
  function add({ message }: Fault, steps: (string | number)[], given?: unknown): void {
    const path = steps.join('/')
    const text =
      typeof given === 'string' || typeof given === 'number' || typeof given === 'boolean' ? `${given}` : undefined
    // A reader may come to one place twice.
    if (seen.size < seen.add(`${path} ${message}`).size) mismatches.push({ path, message, text })
  }
  return {
    mismatches,
    read: (reader) => salvaging((fault, names) => add(fault, names.slice(names.indexOf('Body') + 1)), reader),
    salvage: (contract, plain, subject) =>
      salvage(contract, plain, (fault, path, given) => add(fault, [subject, ...path], given)),
  }
}
