// Reads a reply. With `onMismatch`, one that departs from its contract is read again, and what fits is kept.
import { rereading } from '#channel'
import { isValueFault } from '../../schemas/values/fault.js'
import { readError } from '../formats/errors.js'
import { badReply } from './errors.js'
import type { CallOptions } from './options.js'
import type { Rereading } from './rereading.js'
import type { Incoming } from './transport.js'

/** Whether the error is about a value, so that another reading may get further. */
const isMismatch = (error: unknown): boolean =>
  isValueFault(error) || (error as { code?: string }).code === 'FST_FMT_INVALID_VALUE'

/** Runs the reader of a reply, and runs it again if there is `onMismatch` and a value does not fit. */
export async function readReply<Result>(
  incoming: Incoming,
  read: (again?: Rereading) => Result | Promise<Result>,
  onMismatch: CallOptions['onMismatch'],
  subject = 'body',
): Promise<Result> {
  let again: Rereading | undefined
  let result: Result
  try {
    try {
      return await read()
    } catch (error) {
      if (!onMismatch || !isMismatch(error)) throw error
    }
    result = await read((again = rereading()))
  } catch (error) {
    throw badReply(incoming, readError(error, subject))
  }
  for (const mismatch of again.mismatches) onMismatch(mismatch)
  return result
}
