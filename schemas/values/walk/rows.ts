// The value of a `Streamed` list, and the bounds on its length. A validator that sees one row cannot check those.
import type { ListContract } from '../../contract/contract.js'
import { Fault } from '../fault.js'

/** Throws for too many rows, and at the end of the list for too few. */
export function checkCount(
  { facets: { minItems = 0, maxItems = Infinity } }: ListContract,
  count: number,
  isAll: boolean,
): void {
  if (count > maxItems) throw new Fault('value', `must NOT have more than ${maxItems} items`)
  if (isAll && count < minItems) throw new Fault('value', `must NOT have fewer than ${minItems} items`)
}

/** A `Streamed` list that was read whole. It is still an array, so it can be written again at any place. */
export function asRows(list: ListContract, rows: unknown[]): unknown[] & AsyncIterable<unknown> {
  checkCount(list, rows.length, true)
  // eslint-disable-next-line @typescript-eslint/require-await -- only an async generator is an async iterator
  async function* value(): AsyncIterable<unknown> {
    yield* rows.values()
  }
  return Object.defineProperty(rows, Symbol.asyncIterator, { value, configurable: true }) as never
}
