// A format's reader and writer with all that they get for nothing: limits, conversion, filtering, coded errors.
import type { Contract } from '../../schemas/contract/contract.js'
import { Fault } from '../../schemas/values/fault.js'
import { tolerating } from '../../schemas/values/mistakes.js'
import { withinLimit } from '../../schemas/values/unions/backtracking.js'
import { decoder } from '../../schemas/values/walk/decode.js'
import type { Side } from '../../schemas/values/generate/sides.js'
import { encoder } from '../../schemas/values/walk/encode.js'
import { checkLimits } from '../../schemas/values/limits.js'
import { LOOSE } from '../../schemas/values/scalars/from-parser.js'
import { normalizer } from '../../schemas/values/walk/normalize.js'
import { isThenable, lazy } from '../../schemas/values/objects.js'
import { writingFor, type Purpose } from '../../schemas/values/unions/purpose.js'
import { hasAlternatives, hasBranches, isRich, isStreamed, isUndeclared } from '../../schemas/contract/traits.js'
import { unchanged, type Step } from '../../schemas/values/walk/steps.js'
import { handlerWriters } from './built-in.js'
import { Unwritable, readError, writeError } from './errors.js'
import type { Format, Payload, ReadContext, Reader, Writer } from './format.js'
import { rowReaderOf, withRowReader } from './rows/reader.js'

/** With `faults`, a reader goes on after a wrong value, and lists it there. */
export interface TolerantContext extends ReadContext {
  faults?: Fault[]
}

/** From a parser's result, which may have any scalar as text, to the plain value. */
export function looseFinisher(contract: Contract): (parsed: unknown, context: ReadContext) => unknown {
  const normalize = lazy(() => (isUndeclared(contract) ? unchanged : normalizer(contract, LOOSE)))
  return (parsed, { limits }) => {
    checkLimits(parsed, limits)
    return normalize()(parsed)
  }
}

/** The result gives the plain value, which is not validated yet. It has a row reader only for a `Streamed` list. */
export function bindReader<Options>(format: Format<Options>, contract: Contract, options: Options): Reader | undefined {
  const read = format.reader?.(contract, options)
  if (!read) return undefined
  const finish = format.direct?.read ? undefined : looseFinisher(contract)
  const branches = lazy(() => hasBranches(contract))
  const fail = (error: unknown): never => {
    throw readError(error, 'body', format.name)
  }
  const limited = (body: Buffer, context: ReadContext, walk: () => unknown): unknown => {
    const { limits, faults } = context as TolerantContext
    const bounded = branches() ? () => withinLimit(limits, body.length, walk) : walk
    return tolerating(faults, bounded)
  }
  const bound: Reader = (body, context) => {
    try {
      const value = limited(body, context, () => read(body, context))
      if (!isThenable(value)) return finish ? limited(body, context, () => finish(value, context)) : value
      return Promise.resolve(value)
        .then((settled) => (finish ? limited(body, context, () => finish(settled, context)) : settled))
        .catch(fail)
    } catch (error) {
      return fail(error)
    }
  }
  const rows = isStreamed(contract) && !contract.conversion ? rowReaderOf(read) : undefined
  return rows ? withRowReader(bound, rows) : bound
}

function preparation(format: Format, contract: Contract, given: Side): Step {
  if (format.direct?.write && !isRich(contract) && !hasAlternatives(contract)) return unchanged
  const encode = given === 'plain' ? unchanged : encoder(contract)
  if (!format.typed) return encode
  // With no contract there is nothing to filter or to restore.
  const decode = decoder(contract)
  return isUndeclared(contract) ? unchanged : (value) => decode(encode(value))
}

/** The result is given a value of that side, and writes only what the contract declares. */
export function bindWriter<Options>(
  format: Format<Options>,
  contract: Contract,
  options: Options,
  given: Side = 'handler',
  purpose: Purpose = 'reply',
): Writer | undefined {
  const write = format.writer?.(contract, options)
  if (!write) return undefined
  const direct = given === 'handler' && !format.typed ? handlerWriters.get(write) : undefined
  const prepare = lazy(() => preparation(format, contract, given))
  const fail = (error: unknown): never => {
    throw writeError(error, format.name)
  }
  const checked = (payload: Payload): Payload => {
    if (typeof payload === 'string' || payload instanceof Uint8Array || typeof payload?.pipe === 'function')
      return payload
    throw new Unwritable(`cannot write ${format.name}: its writer must give a string, bytes or a stream`)
  }
  const writeIt: Writer = (value, context) => (direct ? direct()(value, context) : write(prepare()(value), context))
  const chooses = lazy(() => hasAlternatives(contract))
  return (value, context) => {
    try {
      const payload = chooses() ? writingFor(purpose, () => writeIt(value, context)) : writeIt(value, context)
      return isThenable(payload) ? Promise.resolve(payload).then(checked).catch(fail) : checked(payload)
    } catch (error) {
      return fail(error)
    }
  }
}
