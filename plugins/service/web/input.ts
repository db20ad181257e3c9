// How an operation's input gets into a request's parts, where validators and hooks expect it, and out again.
import type { FastifyRequest, onRequestHookHandler, preValidationHookHandler } from 'fastify'
import type { Operation } from '../../../schemas/contract/service/operation.js'
import { allowsNull, containsTest, jsonContentOf, mayBeAbsent } from '../../../schemas/contract/traits.js'
import { missing } from '../../../schemas/values/fault.js'
import { lazy, put, take, type Members } from '../../../schemas/values/objects.js'
import { supplyBody, supplyQuery } from '../../core/extension.js'
import { checkingDecoder } from '../../formats/codec.js'
import { readError } from '../../formats/errors.js'
import { callOf } from '../call.js'

/** Gives a call's request its input. An operation with no web form has all of it as the body. */
export function supplyInputHook({ web, path, query, body }: Operation): onRequestHookHandler {
  return (request, _reply, done) => {
    const invocation = callOf(request)?.invocation
    if (!invocation) return done()
    const { input, nonFinite } = invocation
    supplyBody(request, web ? body && take(input, body.wireName) : input, nonFinite)
    supplyQuery(
      request,
      query.members.map(({ wireName }) => [wireName, take(input, wireName)]),
    )
    // The path had a stand-in for such a number.
    for (const { wireName } of nonFinite ? path : [])
      if (typeof input[wireName] === 'number') put(request.params as Members, wireName, input[wireName])
    done()
  }
}

/** Fastify validates a missing body as null, which its coercion would make 0, `''` or `[0]`. */
export function requireBodyHook({ body }: Operation): preValidationHookHandler | undefined {
  if (!body || allowsNull(body.contract)) return undefined
  return (request, _reply, done) => {
    if (request.body !== undefined && request.body !== null) return done()
    if (body.default !== undefined) supplyBody(request, structuredClone(body.default), false)
    done(mayBeAbsent(body) ? undefined : readError(missing(), 'body'))
  }
}

/** It has a rule that only the app's validator knows, such as a format. */
export const needsValidator = containsTest(
  (contract) => contract.facets.opaque === true || jsonContentOf(contract) !== undefined,
)

/** Checks and decodes the input of an operation that has neither a web form nor such a rule. No validator is compiled. */
export function decodeInputHook({ name, input }: Operation): preValidationHookHandler {
  const finish = lazy(() => checkingDecoder(input, name))
  return (request, _reply, done) => {
    try {
      request.body = finish()(request.body)
    } catch (error) {
      return done(error as Error)
    }
    done()
  }
}

/** What the handler is given. */
export function inputOf(request: FastifyRequest, { web, path, query, body }: Operation): Members {
  if (!web) return request.body as Members
  const input: Members = {}
  for (const [members, part] of [
    [path, request.params],
    [query.members, request.query],
  ] as const) {
    for (const { name } of members)
      if (take(part as Members, name) !== undefined) put(input, name, (part as Members)[name])
  }
  const isAbsent = request.body === undefined || (request.body === null && body && !allowsNull(body.contract))
  if (body && !isAbsent) put(input, body.name, request.body)
  return input
}
