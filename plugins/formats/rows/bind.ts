// A `Streamed` list from a stream of bytes, in any format and without a validator.
import type { ListContract } from '../../../schemas/contract/contract.js'
import type { Limits } from '../../../schemas/values/limits.js'
import { lazy } from '../../../schemas/values/objects.js'
import type { Reader } from '../format.js'
import { collectingReader, type Finish, type StreamReader } from './collected.js'
import { rowReaderOf } from './reader.js'
import { IncomingRows, checkingRowDecoder } from './stream.js'

/** `read` is the list's bound reader. If its format has no row reader, the document is read whole and given to `finish`. */
export function streamReader(read: Reader, finish: Finish, list: ListContract, limits: Limits): StreamReader {
  const [reader, finishRow] = [rowReaderOf(read), lazy(() => checkingRowDecoder(list, limits))]
  if (!reader) return collectingReader(read, finish)
  return (chunks, context, refuse) =>
    new IncomingRows({ chunks, reader: reader(), list, context, finish: finishRow(), refuse })
}
