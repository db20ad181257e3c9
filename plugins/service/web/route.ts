// An operation's route. It serves web requests, and the calls that a transport hands to it.
import type { FastifyContextConfig, FastifyInstance, onRequestHookHandler, preParsingHookHandler } from 'fastify'
import { routeSchemasOf, type Operation } from '../../../schemas/contract/service/operation.js'
import { takeOverReply } from '../../core/extension.js'
import { kFaults } from '../../core/plan.js'
import type { Identify } from '../../soap/security/check.js'
import { CallRequest } from '../soap/call-request.js'
import { callOf, type Call } from '../call.js'
import { routeHandler, statusOf, type AnyHandler } from '../handler.js'
import { noteError } from '../soap/fault.js'
import { supplyInputHook, requireBodyHook, decodeInputHook, needsValidator } from './input.js'
import { addOverrides, constraintsOf } from './override.js'
import { sendEnvelope } from '../soap/answer.js'
import type { HandlerWithOptions } from '../types.js'
import { describeTemplate, type TemplateRoute } from './templates/routes.js'
import type { Sessions } from '../sessions.js'

/** A handler with its route's options. */
export type Implementation = Omit<HandlerWithOptions<unknown>, 'handler'> & { handler: AnyHandler }

const hooks = (...lists: unknown[]): never[] => lists.flat().filter(Boolean) as never[]

/** A route takes only its own operation's calls, and one with no web form nothing else. A call's reply is kept as a value. */
function callGuard(operation: Operation | undefined): onRequestHookHandler {
  return (request, reply, done) => {
    const call = callOf(request)
    if (call ? call.invocation?.soap.operation !== operation : !operation?.web) return reply.callNotFound()
    if (!call) return done()
    // Earlier hooks have then not seen the parameters, and may have let through what they should refuse.
    if (request.raw instanceof CallRequest && request.raw.pendingQuery !== undefined)
      return done(new Error("this version of Fastify did not show a call's parameters to its hooks"))
    takeOverReply(request)
    reply.serializer((value: unknown) => {
      call.sent = { value }
      return ''
    })
    done()
  }
}

/** It runs after `onRequest`, so that a rate limit on the operation counts each guess at a password. */
function authenticator(identify: Identify): preParsingHookHandler {
  return (request, _reply, _payload, done) => {
    const call = callOf(request)
    const info = call?.invocation?.info
    if (!call || !info) return done()
    identify(call.security).then(({ user, proven }) => {
      info.user = user
      call.contextId = proven?.id
      done()
    }, done)
  }
}

function webOptions(
  operation: Operation,
  { schema, config }: Omit<Implementation, 'handler'>,
  template?: TemplateRoute,
): object {
  const { output, summary, description, formats, queryable } = operation.definition
  return {
    schema: {
      ...{ operationId: operation.name, ...(summary && { summary }), ...(description && { description }) },
      ...schema,
      ...routeSchemasOf(operation),
      response: { [statusOf(operation)]: template?.response ?? output ?? { type: 'null' } },
    },
    config: {
      queryable,
      ...config,
      ...template?.config,
      // Handlers are typed by what a transform decodes to, and SOAP is written from that.
      formats: {
        ...(template?.formats ?? formats),
        ...config?.formats,
        transforms: true,
        querystring: template ? 'fastify' : 'form',
      },
      [kFaults]: operation.faults.filter(({ status }) => status !== undefined),
    },
  }
}

function soapOnlyOptions(operation: Operation, { schema, config }: Omit<Implementation, 'handler'>): object {
  const isValidated = needsValidator(operation.input)
  return {
    schema: { ...schema, hide: true, ...(isValidated && { body: operation.definition.input }) },
    config: { ...config, help: false, formats: isValidated && { request: [], transforms: true } },
  }
}

/** What an operation's route gets from its service. */
export interface RouteSetting {
  /** Where the route is if the operation has no web form. */
  path?: string
  identify?: Identify
  sessions?: Sessions
  template?: TemplateRoute
}

/** Adds an operation's route. */
export function addOperationRoute(
  instance: FastifyInstance,
  operation: Operation,
  { handler, ...options }: Implementation,
  { path = '', identify, sessions, template }: RouteSetting,
): void {
  const { web } = operation
  if (web?.override && !template) addOverrides(instance)
  const constraints = template?.constraints ?? (web?.override && constraintsOf(operation))
  const finish = !web && !needsValidator(operation.input) && decodeInputHook(operation)
  instance.route({
    ...options,
    method: template?.method ?? web?.method ?? 'POST',
    url: template?.url ?? web?.url ?? decodeURI(path),
    ...(constraints && { constraints: { ...options.constraints, ...constraints } }),
    ...(template && { exposeHeadRoute: false }),
    ...(web ? webOptions : soapOnlyOptions)(operation, options, template),
    onRequest: hooks(callGuard(operation), options.onRequest, template?.onRequest, supplyInputHook(operation)),
    preParsing: hooks(identify && authenticator(identify), options.preParsing),
    preValidation: hooks(template?.preValidation, options.preValidation, requireBodyHook(operation), finish),
    ...(sessions && { preHandler: hooks(sessions.join, options.preHandler) }),
    onError: hooks(noteError, options.onError),
    onSend: hooks(sendEnvelope, template?.onSend, options.onSend),
    handler: routeHandler(instance, operation, sessions?.track(handler) ?? handler),
  })
  if (template) describeTemplate(instance, operation)
}

/** Adds the route on which a message that was refused is counted, logged and answered. */
export function addRefusalRoute(instance: FastifyInstance, path: string): void {
  instance.post(path, {
    schema: { hide: true },
    config: { formats: false, help: false },
    onRequest: callGuard(undefined),
    preParsing: (request, _reply, _payload, done) => done(callOf(request)?.error as Error),
    onError: noteError,
    onSend: sendEnvelope,
    handler: (_request, reply) => reply.callNotFound(),
  })
}

/** Adds the route on which a security context is issued, renewed or cancelled. `answer` gives the reply's element. */
export function addTrustRoute(
  instance: FastifyInstance,
  path: string,
  config: FastifyContextConfig | undefined,
  answer: (call: Call) => Promise<string>,
): void {
  instance.post(path, {
    schema: { hide: true },
    config: { ...config, formats: false, help: false },
    onRequest: callGuard(undefined),
    onError: noteError,
    onSend: sendEnvelope,
    async handler(request) {
      const call = callOf(request) as Call
      call.trustAnswer = await answer(call)
      return ''
    },
  })
}
