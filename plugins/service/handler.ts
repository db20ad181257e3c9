// Runs an operation's handler as a route's.
import { buffer } from 'node:stream/consumers'
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify'
import type { Operation } from '../../schemas/contract/service/operation.js'
import { isByteStream } from '../../schemas/contract/traits.js'
import { isAsyncIterable, type Members } from '../../schemas/values/objects.js'
import { Unwritable } from '../formats/errors.js'
import { callOf } from './call.js'
import { inputOf } from './web/input.js'
import { resultWriter, webValue } from './web/templates/reply.js'

/** A handler, whatever its operation's types are. */
export type AnyHandler = (
  input: Members,
  request: FastifyRequest,
  reply: FastifyReply,
  fail: (name: string, detail: unknown, message?: string) => never,
) => unknown

type RouteHandler = (request: FastifyRequest, reply: FastifyReply) => Promise<unknown>

class Raised extends Error {
  readonly fault: Operation['faults'][number]
  readonly detail: unknown

  constructor(fault: Raised['fault'], detail: unknown, message: string) {
    super(message)
    this.fault = fault
    this.detail = detail
  }
}

/** The status of an operation's success on the web. */
export const statusOf = ({ definition: { status, output, soap }, template }: Operation): number =>
  status ?? (soap?.oneWay ? 202 : (output ?? template) ? 200 : 204)

/** The route's handler. */
export function routeHandler(instance: FastifyInstance, operation: Operation, handler: AnyHandler): RouteHandler {
  const { output, name: title, mayGiveNothing } = operation
  const status = statusOf(operation)

  function fail(name: string, detail: unknown, message = name): never {
    const fault = operation.faults.find((each) => each.name === name)
    throw fault ? new Raised(fault, detail, message) : new Error(`${title} declares no fault "${name}"`)
  }

  if (operation.definition.soap?.oneWay) {
    const running = new Set<Promise<unknown>>()
    instance.addHook('onClose', async () => void (await Promise.all(running)))
    return async (request, reply) => {
      const input = inputOf(request, operation)
      void reply.code(status).send()
      const run = (async () => await handler(input, request, reply, fail))()
        .catch((error: unknown) => request.log.error({ err: error }, `the one-way operation ${title} failed`))
        .finally(() => running.delete(run))
      running.add(run)
      const call = callOf(request)
      if (call) call.running = run
      return reply
    }
  }

  const writeResult = operation.template && resultWriter(operation)
  const givesStream = output !== undefined && isByteStream(output)
  return async (request, reply) => {
    const call = callOf(request)
    const asWcf = call ? undefined : writeResult
    if (call) call.reached = true
    reply.code(status)
    try {
      const result = await handler(inputOf(request, operation), request, reply, fail)
      if (output && result !== undefined) {
        if (asWcf) return await asWcf(request, reply, result)
        return givesStream && isAsyncIterable(result) ? await buffer(result as AsyncIterable<Uint8Array>) : result
      }
      if (reply.sent || reply.statusCode !== status || reply.hasHeader('content-type') || call?.sent) return undefined
      if (!output || mayGiveNothing) return await asWcf?.(request, reply, undefined)
      throw new Unwritable(`${title} has an output, but its handler returned nothing`)
    } catch (error) {
      // On the web, a fault with no status is one that WCF does not show.
      if (!(error instanceof Raised) || (asWcf && error.fault.status === undefined)) throw error
      const fault = call?.invocation?.soap.faults.find(({ name }) => name === error.fault.name)
      if (call && fault) call.raised = { fault, reason: error.message }
      reply.code(error.fault.status ?? (fault?.code === 'Receiver' ? 500 : 400))
      return asWcf ? webValue(request, reply, error.detail) : error.detail
    }
  }
}
