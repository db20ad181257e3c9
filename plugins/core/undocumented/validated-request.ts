// A validator is not told its request. Newer versions of Fastify pass it as `parentData` to a validator that has Ajv's
// `schemaEnv`. All versions validate at once when the last `preValidation` hook is done.
import type { FastifyRequest, preValidationHookHandler } from 'fastify'

/** What Ajv is told of the place of a value, so that it can coerce the root. */
export interface DataContext {
  parentData: FastifyRequest
}

let validating: FastifyRequest | undefined

/** As a route's last `preValidation` hook, it tells the validators their request. */
export const announceValidation: preValidationHookHandler = (request, _reply, done) => {
  const before = validating
  validating = request
  try {
    done()
  } finally {
    validating = before
  }
}

/** The request that a validator is running for. `context` is the validator's second argument. */
export const validatedRequest = (context?: DataContext): FastifyRequest | undefined => context?.parentData ?? validating
