// An operation's route. It serves web requests, and the SOAP calls that the endpoint passes on to it.
import { Readable } from 'node:stream'
import type { FastifyInstance, FastifyReply, FastifyRequest, RouteOptions } from 'fastify'
import type { onRequestHookHandler, preParsingHookHandler } from 'fastify'
import { DEFAULT_LIMITS } from '../../schemas/values/limits.js'
import { put, take, type Members } from '../../schemas/values/objects.js'
import { routeSchemasOf, type Operation } from '../../schemas/contract/operation.js'
import { allowsNull } from '../../schemas/contract/traits.js'
import { readError } from '../formats/errors.js'
import { formFormat } from '../formats/form/format.js'
import { planFor, supplyBody, takeOverReply } from '../core/extension.js'
import { kFaults } from '../core/plan.js'
import { callOf } from './call.js'
import { noteError, sendEnvelope } from './soap-reply.js'
import type { HandlerWithOptions } from './types.js'

type AnyHandler = (
  input: Members,
  request: FastifyRequest,
  reply: FastifyReply,
  fail: (name: string, detail: unknown, message?: string) => never,
) => unknown
export type Implementation = Omit<HandlerWithOptions<unknown>, 'handler'> & { handler: AnyHandler }

class DeclaredFault extends Error {
  readonly status: number
  readonly detail: unknown

  constructor(status: number, detail: unknown, message: string) {
    super(message)
    this.status = status
    this.detail = detail
  }
}

/** In a SOAP call the reply is kept as a value, for `sendEnvelope` to write. */
const keepReply: onRequestHookHandler = (request, reply, done) => {
  const call = callOf(request)
  if (!call) return done()
  takeOverReply(request)
  reply.serializer((value: unknown) => {
    call.sent = { value }
    return ''
  })
  done()
}

/** The query string is read by the rules for forms, so that it can hold objects and empty lists. */
function queryPlacer({ query }: Operation): onRequestHookHandler | undefined {
  const read = query.members.length > 0 ? formFormat.adopter?.(query, {}) : undefined
  if (!read) return undefined
  return (request, _reply, done) => {
    const given = request.query as Members
    const limits = planFor(request)?.settings.limits ?? DEFAULT_LIMITS
    try {
      const plain = callOf(request)?.dispatched?.input ?? (read(given, { mediaType: '', limits }) as Members)
      for (const { wireName } of query.members) {
        if (take(plain, wireName) === undefined) delete given[wireName]
        else put(given, wireName, plain[wireName])
      }
    } catch (error) {
      return done(readError(error, 'querystring'))
    }
    done()
  }
}

/** Puts a SOAP call's body member where the validator and the app's hooks expect it. */
function bodyPlacer({ body }: Operation): onRequestHookHandler {
  return (request, _reply, done) => {
    const dispatched = callOf(request)?.dispatched
    if (dispatched) supplyBody(request, body && take(dispatched.input, body.wireName), dispatched.nonFinite)
    done()
  }
}

/** Fastify insists on parsing a body for QUERY, and a SOAP call's has been read already. */
const emptyBody: preParsingHookHandler = (request, _reply, payload, done) => {
  if (callOf(request)) request.raw.headers['content-type'] = 'text/plain'
  done(null, callOf(request) ? Readable.from([]) : payload)
}

function inputOf(request: FastifyRequest, { path, query, body }: Operation): Members {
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

export function addOperationRoute(
  instance: FastifyInstance,
  operation: Operation,
  { handler, ...options }: Implementation,
): void {
  const { method, url, output, summary, description, formats, status = output ? 200 : 204 } = operation.definition

  function fail(name: string, detail: unknown, message = name): never {
    const fault = operation.faults.find((each) => each.name === name)
    throw fault
      ? new DeclaredFault(fault.status, detail, message)
      : new Error(`${operation.name} declares no fault "${name}"`)
  }

  const placeBody = bodyPlacer(operation)
  const hooks = <Hook>(...lists: (Hook | Hook[] | undefined)[]): Hook[] =>
    lists.flat().filter((hook) => hook !== undefined) as Hook[]
  instance.route({
    ...options,
    method: method,
    url,
    schema: {
      ...{ operationId: operation.name, ...(summary && { summary }), ...(description && { description }) },
      ...options.schema,
      ...routeSchemasOf(operation),
      response: { [status]: output ?? { type: 'null' } },
    },
    config: {
      queryable: operation.definition.queryable,
      ...options.config,
      // Handlers are typed by what a transform decodes to, and SOAP is written from that.
      formats: { ...formats, ...options.config?.formats, transforms: true },
      [kFaults]: operation.faults,
    },
    onRequest: hooks<unknown>(keepReply, options.onRequest, queryPlacer(operation), placeBody),
    ...(method.toUpperCase() === 'QUERY' && {
      preParsing: hooks<unknown>(emptyBody, options.preParsing),
      preValidation: hooks<unknown>(placeBody, options.preValidation),
    }),
    onError: hooks<unknown>(noteError, options.onError),
    onSend: hooks<unknown>(sendEnvelope, options.onSend),
    async handler(request, reply) {
      const call = callOf(request)
      if (call) call.reached = true
      reply.code(status)
      try {
        const result = await handler(inputOf(request, operation), request, reply, fail)
        return output ? result : undefined
      } catch (error) {
        if (!(error instanceof DeclaredFault)) throw error
        if (call) call.reason = error.message
        reply.code(error.status)
        return error.detail
      }
    },
  } as RouteOptions)
}
