// Serves a service's operations as negotiated web routes and as SOAP.
import type { FastifyInstance, FastifyPluginCallback, FastifyRequest, RegisterOptions } from 'fastify'
import { SchemaError } from '../../schemas/values/fault.js'
import { isObject, type Members } from '../../schemas/values/objects.js'
import { serviceOf, type Service, type Operation } from '../../schemas/contract/service/operation.js'
import type { AnyService, ServiceDefinition } from '../../schemas/vocabulary/service.js'
import { registerWithCreationHook } from '../core/undocumented/request-creation.js'
import { duringSetup } from '../formats/errors.js'
import { formFormat } from '../formats/form/format.js'
import {
  BOOLEAN,
  COUNT,
  FUNCTION,
  OBJECT,
  PATH,
  STRING,
  checkOptions,
  either,
  among,
  type Rule,
} from '../formats/options.js'
import { addQueries, hasQueries } from '../query/setup.js'
import { checkOptionOrder } from '../core/near-misses.js'
import { featurePlugin, scopePlugin } from '../core/plugin.js'
import { routesWithin } from '../core/routes.js'
import { xmlFormat } from '../formats/xml/format.js'
import { checkUsernameTokenOptions } from '../soap/security/options.js'
import { CALL_TYPE, callParser, attachCall } from './soap/call-request.js'
import { callOf } from './call.js'
import { addEndpoint } from './soap/endpoint.js'
import { soapHeader } from './soap/reply-header.js'
import { addOperationRoute, type Implementation } from './web/route.js'
import { siteAt, type Duplex, type Site } from './soap/site.js'
import { addTcpEndpoint } from './tcp/listener.js'
import { TIME, checkTcpOptions } from './tcp/options.js'
import type { ServiceOptions, SessionOptions, SoapRequest } from './types.js'
import { attachMatch } from './web/templates/router.js'
import { templateRouteOf, prepareTemplateScope } from './web/templates/routes.js'
import { webOperationOf } from '../../schemas/contract/service/web-operation.js'
import { callbackServiceOf } from '../soap/callbacks.js'
import { Sessions } from './sessions.js'

/** Its options are typed by the overload of `register` below, which infers them from the contract. */
export type ServicePlugin = FastifyPluginCallback<{ contract: never }> & { readonly isService: true }

/** Inherited, so that it is the last overload: the one whose error TypeScript shows, at the handler that is wrong. */
interface RegisterService<Result> {
  <Contract extends AnyService, Plugin = ServicePlugin, State = undefined>(
    plugin: Plugin,
    options: ServiceOptions<Contract, State> & RegisterOptions,
    // For any other plugin the arity is wrong, which keeps this overload out of that plugin's errors.
    ...none: [Plugin] extends [ServicePlugin] ? [] : [never]
  ): Result
}

declare module 'fastify' {
  interface FastifyRequest {
    /** Set if the request came as SOAP. */
    readonly soap: SoapRequest | undefined
  }

  interface FastifyReply {
    /** Sends one of the operation's `soap.replyHeaders`, with its output or its fault. On the web it does nothing. */
    soapHeader(name: string, value: unknown): this
  }

  // eslint-disable-next-line @typescript-eslint/no-empty-object-type -- it merges
  interface FastifyRegister<T> extends RegisterService<T> {}
}

type Transports = Pick<ServiceOptions<AnyService>, 'soap' | 'tcp'>

const SOAP_OPTIONS = {
  path: PATH,
  address: either(STRING, FUNCTION),
  bindings: ['a list', Array.isArray] satisfies Rule,
  usernameToken: OBJECT,
  bodyLimit: COUNT,
  config: OBJECT,
  hideErrors: BOOLEAN,
}

function joinSite(
  instance: FastifyInstance,
  service: Service,
  { soap, tcp }: Transports,
  duplex: Duplex,
): Site | undefined {
  if (!soap && !tcp) return undefined
  const options = typeof soap === 'string' ? { path: soap } : (soap ?? {})
  checkOptions({ ...options, path: options.path ?? (tcp ? undefined : '') }, SOAP_OPTIONS, 'soap')
  if (options.usernameToken) checkUsernameTokenOptions(options.usernameToken)
  if (tcp) checkTcpOptions(tcp)
  instance.addContentTypeParser(CALL_TYPE, callParser)
  const { site, isNew } = siteAt(instance, { ...options, tcp })
  site.add(instance, service, { ...options, tcp }, duplex)
  const { path } = options
  // In a scope of its own, since it has its own parsers.
  if (isNew && path) void instance.register((scope, _options, done) => (addEndpoint(scope, site, path), done()))
  if (isNew && tcp) addTcpEndpoint(site, tcp)
  const open = site.identify ? service.operations.filter(({ web }) => web).map(({ name }) => name) : []
  if (open.length > 0)
    instance.log.warn(`${service.name}: soap.usernameToken does not guard the web routes of ${open.join(', ')}`)
  return site
}

function sessionsOf(instance: FastifyInstance, options: SessionOptions): Sessions {
  checkOptions(options, { open: FUNCTION, close: FUNCTION, idleTimeout: TIME }, 'session')
  const sessions = new Sessions(options, instance.log)
  // Hooks run last to first, so the calls in flight have ended by then.
  instance.addHook('onClose', () => sessions.endAll())
  return sessions
}

interface RouteContext {
  handlers: Members
  site?: Site
  sessions?: Sessions
  jsonp?: boolean
}

function addRoutes(
  instance: FastifyInstance,
  service: Service,
  operations: Operation[],
  { handlers, site, sessions, jsonp }: RouteContext,
): void {
  for (const operation of operations) {
    if (!operation.web && !site)
      throw new SchemaError(`${service.name}.${operation.name} has no url, so it needs the option soap`)
    // The core looks at the replies of those that have a route on the web.
    for (const contract of operation.web
      ? []
      : [operation.output ?? [], operation.faults.map(({ detail }) => detail)].flat())
      checkOptionOrder(instance, `${service.name}.${operation.name}`, contract)
    const given: unknown = handlers[operation.name]
    const implementation = (isObject(given) ? given : { handler: given }) as Implementation
    if (typeof implementation.handler !== 'function')
      throw new SchemaError(`${service.name}.${operation.name} has no handler`)
    addOperationRoute(instance, operation, implementation, {
      path: site?.paths.of(operation),
      identify: site?.identify,
      sessions,
      template: operation.template && templateRouteOf(instance, service.name, operation, jsonp),
    })
  }
  const path = site?.options.path
  const endpoint = path ? { service: service.name, url: instance.prefix.replace(/\/$/, '') + path } : undefined
  for (const route of routesWithin(instance)) route.soap = endpoint
}

function setUp(instance: FastifyInstance, options: ServiceOptions<ServiceDefinition>): void {
  checkOptions(options, {
    contract: OBJECT,
    handlers: OBJECT,
    soap: either(PATH, OBJECT),
    tcp: OBJECT,
    session: OBJECT,
    jsonp: BOOLEAN,
    script: among('wcf', 'asmx'),
  })
  const { contract, handlers = {} } = options
  for (const schema of contract?.schemas ?? [])
    if (!instance.getSchema((schema as { $id: string }).$id)) instance.addSchema(schema)
  const service = serviceOf(contract, () => instance.getSchemas(), options.script, webOperationOf)
  const stray = Object.keys(handlers).find((name) => !Object.hasOwn(contract.operations, name))
  if (stray !== undefined) throw new SchemaError(`${service.name} has no operation ${stray}`)

  if (!instance.hasRequestDecorator('soap')) {
    instance.decorateRequest('soap', {
      getter(this: FastifyRequest) {
        return callOf(this)?.invocation?.info
      },
    })
  }
  if (!instance.hasReplyDecorator('soapHeader')) instance.decorateReply('soapHeader', soapHeader)
  if (service.operations.some(({ definition }) => definition.queryable) && !hasQueries(instance))
    addQueries(instance, {})
  const callbacks = callbackServiceOf(contract, () => instance.getSchemas())
  if (callbacks && !options.tcp) instance.log.warn(`${service.name}: its callbacks need the option tcp`)
  const sessions = options.session && sessionsOf(instance, options.session)
  const site = joinSite(instance, service, options, { callbacks, sessions })
  const context = { handlers, site, sessions, jsonp: options.jsonp }
  const [templated, others] = [true, false].map((has) =>
    service.operations.filter(({ template }) => !!template === has),
  )
  const onCreated = (request: FastifyRequest): void => (attachCall(request), attachMatch(request))
  const addScopes = (scope: FastifyInstance): void => {
    duringSetup('fastify-formats/service', () => addRoutes(scope, service, others ?? [], context))
    if (!templated?.length) return
    // In a scope of its own, since it has its own parsers.
    void scope.register(
      scopePlugin(
        'fastify-formats/templates',
        (inner) =>
          duringSetup('fastify-formats/service', () => {
            prepareTemplateScope(inner)
            addRoutes(inner, service, templated, context)
          }),
        true,
      ),
    )
  }
  registerWithCreationHook(instance, addScopes, onCreated)
}

/**
 * Serves a service's operations as negotiated web routes and, with `soap`, at a SOAP endpoint that has a WSDL.
 *
 * @example
 * await app.register(service, { contract: Library, handlers: { GetBook: ({ id }) => books.get(id) }, soap: '/soap' })
 */
const service = featurePlugin('service', setUp, {
  encapsulate: true,
  formats: [xmlFormat, formFormat],
}) as unknown as ServicePlugin

export default service
