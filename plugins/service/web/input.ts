// How an operation's input gets into a request's parts, where validators and hooks expect it, and out again.
import { Readable } from 'node:stream'
import type { FastifyRequest, onRequestHookHandler, preValidationHookHandler } from 'fastify'
import { bodyOf, queryOf, type Operation } from '../../../schemas/contract/service/operation.js'
import { allowsNull, containsTest, jsonContentOf, mayBeAbsent, isByteStream } from '../../../schemas/contract/traits.js'
import { missing } from '../../../schemas/values/fault.js'
import { lazy, put, take, type Members } from '../../../schemas/values/objects.js'
import { defaultFiller } from '../../../schemas/values/walk/dotnet-defaults.js'
import { supplyBody, supplyQuery } from '../../core/extension.js'
import { checkingDecoder } from '../../formats/codec.js'
import { readError } from '../../formats/errors.js'
import { callOf } from '../call.js'

/** Gives a call's request its input. An operation with no web form has all of it as the body. */
export function supplyInputHook(operation: Operation): onRequestHookHandler {
  const { web, path, body, template } = operation
  const isStream = template && body && isByteStream(body.contract)
  const fill = lazy(() => defaultFiller(operation.input))
  return (request, _reply, done) => {
    const invocation = callOf(request)?.invocation
    if (!invocation) return done()
    const { input, nonFinite } = invocation
    if (template) fill()(input)
    const plain = web ? bodyOf(operation, input) : input
    supplyBody(request, isStream ? streamOf(Buffer.from((plain ?? '') as string, 'base64')) : plain, nonFinite)
    supplyQuery(request, queryOf(operation, input))
    for (const { wireName } of path) {
      const value = take(input, wireName)
      // The path had a stand-in for a number that is not finite, and a template's path has .NET's spelling.
      if (template ? value !== undefined : nonFinite && typeof value === 'number')
        put(request.params as Members, wireName, value)
    }
    done()
  }
}

const streamOf = (bytes: Uint8Array): Readable => Readable.from(bytes.length > 0 ? [bytes] : [], { objectMode: false })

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
export function inputOf(request: FastifyRequest, operation: Operation): Members {
  const input = partsOf(request, operation)
  for (const { name, contract } of operation.input.members)
    if (isByteStream(contract) && input[name] instanceof Uint8Array) put(input, name, streamOf(input[name]))
  return input
}

function partsOf(request: FastifyRequest, { web, path, query, body, template }: Operation): Members {
  if (!web) return request.body as Members
  const input: Members = {}
  const copy = (part: unknown, name: string): void => {
    if (take(part as Members, name) !== undefined) put(input, name, (part as Members)[name])
  }
  for (const { name } of path) copy(request.params, name)
  for (const { name } of query.members) copy(request.query, name)
  const isAbsent = request.body === undefined || (request.body === null && body && !allowsNull(body.contract))
  if (template?.request) for (const { name } of template.body) copy(request.body, name)
  else if (body && !isAbsent) put(input, body.name, request.body)
  return input
}
