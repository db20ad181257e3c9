// Wraps the app's validators. All that must happen around validation happens inside that one call, so that no hook
// can come between, and values are final before the first `preHandler`.
import type { FastifyRequest } from 'fastify'
import { hideNonFinite, revealNonFinite } from '../../../schemas/validation/non-finite.js'
import type { Origins } from '../../../schemas/validation/origins.js'
import { preserve, copyOf } from '../../../schemas/validation/preserve.js'
import { Fault } from '../../../schemas/values/fault.js'
import { isObject, isThenable } from '../../../schemas/values/objects.js'
import { invalidValues } from '../../formats/errors.js'
import { exchangeOf, type ParsedBody, type Exchange } from '../exchange.js'
import { validatedRequest, type DataContext } from '../undocumented/validated-request.js'
import { convertLateBody } from './body.js'
import type { JsonTextValidators } from './json-text.js'
import type { PartName, RequestPart } from './part.js'
import { decodeRequest } from './receive.js'
import { isEntry, validatingRowDecoder } from './rows.js'

/** A compiled validator, as Fastify calls it. */
export interface Validate {
  (data: unknown, context?: DataContext): unknown
  errors?: unknown
  $async?: boolean
}

function nameSchemas(errors: unknown, origins: Origins | undefined): void {
  if (!origins || !Array.isArray(errors)) return
  let kept = 0
  for (const error of errors as unknown[]) {
    const path = isObject(error) && typeof error.schemaPath === 'string' ? origins.pathOf(error.schemaPath) : undefined
    if (path !== null)
      errors[kept++] = path === undefined ? error : Object.assign(error as object, { schemaPath: path })
  }
  if (kept > 0) errors.length = kept
}

/** Adds to each of Ajv's messages the place in the document, where the body's reader can tell it. */
function locateErrors(errors: unknown, locate: ParsedBody['locate']): void {
  for (const error of locate && Array.isArray(errors) ? (errors as unknown[]) : []) {
    if (!isObject(error) || typeof error.instancePath !== 'string' || typeof error.message !== 'string') continue
    const steps = error.instancePath.split('/').slice(1)
    const place = locate?.(steps.map((step) => step.replaceAll('~1', '/').replaceAll('~0', '~')))
    if (place) error.message += ` (${place})`
  }
}

function partOf({ body, plan }: Exchange, name: PartName): RequestPart | undefined {
  return name === 'body' ? body?.part : plan.request.parts.find((each) => each.name === name)
}

/** Prepares a value for the validator. Gives the function that takes the preparation back, if there was any. */
function protect(request: FastifyRequest, exchange: Exchange, name: PartName): (() => void) | undefined {
  const { body } = exchange
  const part = name === 'body' && body?.isForeign ? undefined : partOf(exchange, name)
  const { value, hidden } =
    body?.nonFinite || exchange.hasNonFiniteQuery ? hideNonFinite(request[name]) : { value: request[name] }
  const snapshot = part?.snapshot(request, value)
  if (snapshot === undefined && hidden === undefined) return undefined
  if (name === 'body') request.body = value
  const restore = (validated: unknown): unknown => {
    const kept = part && snapshot !== undefined ? preserve(part.converted, validated, snapshot) : validated
    return hidden === undefined ? kept : revealNonFinite(kept, hidden)
  }
  return part ? () => part.apply(request, restore) : () => void restore(request[name])
}

/** How a validator was compiled. */
export interface Compiled {
  validate: Validate
  name: PartName
  /** Set if it was given a projection. */
  origins?: Origins
  /** The validator of the schema as it is, for a route that turns out to be left to plain Fastify. */
  plain: () => Validate
  jsonTexts?: JsonTextValidators
}

/** The validator that Fastify is given. It has the members of the app's, such as `errors`. */
export function wrapValidator({ validate, name, origins, plain, jsonTexts: held }: Compiled): Validate {
  // A validator other than Ajv's may make something else of a second argument.
  const call = (target: Validate, data: unknown, context?: DataContext): unknown =>
    context ? target(data, context) : target(data)

  function check(data: unknown, context?: DataContext): unknown {
    const result = call(validate, data, context)
    if (result === false) nameSchemas(validate.errors, origins)
    if (!origins || !isThenable(result)) return result
    return result.then(undefined, (error: { errors?: unknown } | undefined) => {
      nameSchemas(error?.errors, origins)
      throw error as Error
    })
  }

  function checkPlain(data: unknown, context?: DataContext): unknown {
    const result = call(plain(), data, context)
    validate.errors = plain().errors
    return result
  }

  function errorOfMistakes(request: FastifyRequest, exchange: Exchange, part: RequestPart, faults: Fault[]): Error {
    exchange.stage = 'handling'
    const locate = name === 'body' ? exchange.body?.locate : undefined
    for (const fault of faults) fault.place ??= locate?.(fault.path.map(String))
    if (!exchange.plan.scope.root.listsAllErrors) return invalidValues(faults.slice(0, 1), part.subject)
    // On a copy, since the validator would coerce what was typed.
    const copy = hideNonFinite(copyOf(request[name])).value
    part.snapshot(request, copy)
    const result = check(copy)
    if (isThenable(result)) result.then(undefined, () => {})
    const errors = result === false ? validate.errors : isObject(result) ? result.error : undefined
    locateErrors(errors, locate)
    return invalidValues(faults, part.subject, [errors].flat().filter(isEntry))
  }

  function checkRequest(request: FastifyRequest, exchange: Exchange, data: unknown, context?: DataContext): unknown {
    const isConverted = convertLateBody(request, exchange)
    if (held?.size) partOf(exchange, name)?.validateJsonBy(held)
    const { rows, part: ofBody } = exchange.body ?? {}
    if (name === 'body' && ofBody && rows && request.body === rows) {
      rows.finish = validatingRowDecoder(request, ofBody, check, validate)
      if (name === exchange.plan.request.lastValidated(true)) decodeRequest(request, exchange)
      return true
    }
    const part = exchange.mistakes && partOf(exchange, name)
    const faults = part && !part.isForeign ? exchange.mistakes?.get(name) : undefined
    if (part && faults?.length) return { error: errorOfMistakes(request, exchange, part, faults) }
    const restore = protect(request, exchange, name)
    const isLast = name === exchange.plan.request.lastValidated(exchange.body !== undefined)
    const result = check((restore || isConverted) && name === 'body' ? request.body : data, context)

    if (isThenable(result)) {
      return Promise.resolve(result)
        .finally(restore)
        .then((outcome) => {
          // Versions of Fastify differ on what the result of another async validator means, so that is left to them.
          if (!validate.$async) return outcome
          if (isLast) decodeRequest(request, exchange)
          return true
        })
    }
    if (result === false && name === 'body') locateErrors(validate.errors, exchange.body?.locate)
    const outcome = isObject(result) ? result : undefined
    const passed = result !== false && !outcome?.error
    if (passed && outcome && 'value' in outcome) request[name] = outcome.value as never
    restore?.()
    // With attachValidation the handler runs on input that may not fit, and gets it as it came.
    if (!passed) exchange.stage = 'handling'
    else if (isLast) decodeRequest(request, exchange)
    return passed || result
  }

  function wrapped(data: unknown, context?: DataContext): unknown {
    const request = validatedRequest(context)
    const exchange = request && exchangeOf(request)
    if (request && !exchange) return checkPlain(data, context)
    // A hook or a handler may call it too, through `request.validateInput`.
    if (!request || exchange?.stage !== 'validating') return check(data, context)
    try {
      return checkRequest(request, exchange, data, context)
    } catch (error) {
      if (!isInputError(error)) throw error
      exchange.stage = 'handling'
      return { error }
    }
  }

  return Object.setPrototypeOf(wrapped, validate) as Validate
}

/** Whether it is our refusal of a value, as opposed to the validator's. */
export function isInputError(error: unknown): boolean {
  return error instanceof Error && String((error as { code?: unknown }).code).startsWith('FST_FMT_')
}
