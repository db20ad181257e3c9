// Serves a service's operations as negotiated web routes and as SOAP.
import type { FastifyInstance, FastifyPluginCallback, FastifyRequest, RegisterOptions } from 'fastify'
import { SchemaError } from '../../schemas/values/fault.js'
import { isObject } from '../../schemas/values/objects.js'
import { serviceOf } from '../../schemas/contract/operation.js'
import type { AnyService, ServiceDefinition } from '../../schemas/vocabulary/service.js'
import { formFormat } from '../formats/form/format.js'
import { COUNT, FUNCTION, OBJECT, STRING, checkOptions, either, type Rule } from '../formats/options.js'
import { addQueries, hasQueries } from '../query/setup.js'
import { featurePlugin } from '../core/plugin.js'
import { routesWithin } from '../core/routes.js'
import { xmlFormat } from '../formats/xml/format.js'
import { callOf } from './call.js'
import { addEndpoint } from './endpoint.js'
import { addOperationRoute, type Implementation } from './operation-route.js'
import type { ServiceOptions, SoapRequest } from './types.js'

/** Its options are typed by the overload of `register` below, which infers them from the contract. */
export type ServicePlugin = FastifyPluginCallback<{ contract: never }> & { readonly isService: true }

/** Inherited, so that it is the last overload: the one whose error TypeScript shows, at the handler that is wrong. */
interface RegisterService<Result> {
  <Service extends AnyService, Plugin = ServicePlugin>(
    plugin: Plugin,
    options: ServiceOptions<Service> & RegisterOptions,
    // For any other plugin the arity is wrong, which keeps this overload out of that plugin's errors.
    ...none: [Plugin] extends [ServicePlugin] ? [] : [never]
  ): Result
}

declare module 'fastify' {
  interface FastifyRequest {
    /** Set if the request came as SOAP. */
    readonly soap: SoapRequest | undefined
  }

  // eslint-disable-next-line @typescript-eslint/no-empty-object-type -- it merges
  interface FastifyRegister<T> extends RegisterService<T> {}
}

const PATH: Rule = ['a path that starts with /', (path) => typeof path === 'string' && path.startsWith('/')]

function setUp(instance: FastifyInstance, options: ServiceOptions<ServiceDefinition>): void {
  checkOptions(options, { contract: OBJECT, handlers: OBJECT, soap: either(PATH, OBJECT) })
  const { contract, handlers = {} } = options
  for (const schema of contract?.schemas ?? [])
    if (!instance.getSchema((schema as { $id: string }).$id)) instance.addSchema(schema)
  const service = serviceOf(contract, () => instance.getSchemas())
  const stray = Object.keys(handlers).find((name) => !Object.hasOwn(contract.operations, name))
  if (stray !== undefined) throw new SchemaError(`${service.name} has no operation ${stray}`)

  if (!instance.hasRequestDecorator('soap')) {
    instance.decorateRequest('soap', {
      getter(this: FastifyRequest) {
        return callOf(this)?.dispatched?.info
      },
    })
  }
  if (service.operations.some(({ definition }) => definition.queryable) && !hasQueries(instance))
    addQueries(instance, {})
  for (const operation of service.operations) {
    const given: unknown = handlers[operation.name]
    const implementation = (isObject(given) ? given : { handler: given }) as Implementation
    if (typeof implementation.handler !== 'function')
      throw new SchemaError(`${service.name}.${operation.name} has no handler`)
    addOperationRoute(instance, operation, implementation)
  }

  const soap = typeof options.soap === 'string' ? { path: options.soap } : options.soap
  if (!soap) return
  checkOptions(
    { ...soap, path: soap.path ?? '' },
    { path: PATH, address: either(STRING, FUNCTION), bodyLimit: COUNT, config: OBJECT },
    'soap',
  )
  const endpoint = { service: service.name, url: instance.prefix.replace(/\/$/, '') + soap.path }
  for (const route of routesWithin(instance)) route.soap = endpoint
  // In a scope of its own, since it has its own parsers.
  void instance.register((scope, _options, done) => {
    addEndpoint(scope, service, soap)
    done()
  })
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
