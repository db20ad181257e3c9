// A `Streamed` body on a route: each row goes through the app's validator, as a list of one.
import type { FastifyRequest } from 'fastify'
import { hideNonFinite, revealNonFinite } from '../../../schemas/validation/non-finite.js'
import { preserve } from '../../../schemas/validation/preserve.js'
import { Fault, withPathStep } from '../../../schemas/values/fault.js'
import { isObject, isThenable } from '../../../schemas/values/objects.js'
import { invalidValues, messageOf, type ValidationEntry } from '../../formats/errors.js'
import type { ReadContext } from '../../formats/format.js'
import type { FinishRow } from '../../formats/rows/stream.js'
import type { RequestPart } from './part.js'

/** Whether one of a validator's errors has Ajv's shape. */
export const isEntry = (error: unknown): error is ValidationEntry =>
  isObject(error) && typeof error.instancePath === 'string'

/** The validator's errors, with the row's index and its place in the document. */
function refusal(errors: unknown, index: number, { locate }: ReadContext): Error {
  const entries = [errors]
    .flat()
    .filter(isEntry)
    .map((entry) => {
      const instancePath = `/${index}${entry.instancePath.slice('/0'.length)}`
      const place = locate?.(instancePath.split('/').slice(1))
      return { ...entry, instancePath, message: place ? `${entry.message} (${place})` : entry.message }
    })
  return entries.length > 0
    ? invalidValues([], 'body', entries)
    : withPathStep(new Fault('value', messageOf(errors)), index)
}

/** `check` runs the validator, and `validate` then has its errors. */
export function validatingRowDecoder(
  request: FastifyRequest,
  part: RequestPart,
  check: (data: unknown) => unknown,
  validate: { errors?: unknown },
): FinishRow {
  const decode = part.rowDecoder()
  return (row, index, context) => {
    const { value, hidden } = context.nonFinite ? hideNonFinite([row]) : { value: [row], hidden: undefined }
    const snapshot = part.snapshot(request, value)
    const finish = (result: unknown): unknown => {
      const outcome = typeof result === 'object' && isObject(result) ? result : undefined
      if (result === false || outcome?.error) throw refusal(outcome?.error ?? validate.errors, index, context)
      const validated = outcome && 'value' in outcome ? outcome.value : value
      try {
        const kept = snapshot === undefined ? validated : preserve(part.converted, validated, snapshot)
        return decode(((hidden === undefined ? kept : revealNonFinite(kept, hidden)) as unknown[])[0])
      } catch (error) {
        throw withPathStep(error, index)
      }
    }
    const result = check(value)
    if (!isThenable(result)) return finish(result)
    return result.then(finish, (error: { errors?: unknown } | undefined) => {
      throw error?.errors ? refusal(error.errors, index, context) : (error as Error)
    })
  }
}
