// The services that share one address, and what is worked out for them once the app has its settings.
import type { ServerResponse } from 'node:http'
import type { FastifyInstance } from 'fastify'
import type { Operation, Service } from '../../schemas/contract/operation.js'
import { SchemaError } from '../../schemas/values/fault.js'
import type { Limits } from '../../schemas/values/limits.js'
import { cached, lazy } from '../../schemas/values/objects.js'
import { scopeOf, type Scope } from '../core/scope.js'
import type { Resolved } from '../core/settings.js'
import { settingUp } from '../formats/errors.js'
import { Directory } from '../soap/directory.js'
import { soapServiceOf, type SoapService } from '../soap/shapes.js'
import type { Version } from '../soap/versions.js'
import { checkElements, wsdlWriter } from '../soap/wsdl.js'
import type { Origin } from './call-request.js'
import type { Call } from './call.js'
import { dispatch, type Paths } from './dispatch.js'
import { addRefusalRoute } from './operation-route.js'
import { readCall, type Arrival } from './read-call.js'
import type { SoapOptions } from './types.js'

const settingsOf = (instance: FastifyInstance): Resolved => (scopeOf(instance) as Scope).final().settings

/** One or more services under one path. The first one's scope and options are the site's. */
export class Site {
  readonly instance: FastifyInstance
  readonly options: SoapOptions
  readonly paths: Paths
  readonly limits: () => Limits
  readonly #services: { name: string; soap: () => SoapService }[] = []
  readonly #operationPaths = new Map<Operation, string>()
  readonly #directory = lazy(() => new Directory(this.#services.map(({ soap }) => soap())))
  readonly #isDotnet = lazy(() => this.#services.some(({ soap }) => soap().options.naming === 'datacontract'))
  readonly #documents = new Map<string, (address: string) => string>()

  constructor(instance: FastifyInstance, options: SoapOptions) {
    this.instance = instance
    this.options = options
    this.paths = { of: (operation) => this.#operationPaths.get(operation) as string, refused: `${this.#stem}/refused` }
    this.limits = lazy(() => settingsOf(instance).limits)
    addRefusalRoute(instance, this.paths.refused)
    instance.addHook('onReady', (done) => {
      settingUp(`POST ${instance.prefix}${options.path}`, () => {
        for (const { soap } of this.#services) checkElements(soap())
        this.#directory()
      })
      done()
    })
  }

  get #stem(): string {
    return this.options.path.replace(/\/$/, '')
  }

  /** Adds a service, whose routes are in `instance`. */
  add(instance: FastifyInstance, service: Service, options: SoapOptions): void {
    const differing = Object.entries(options).find(
      ([key, value]) => value !== undefined && value !== this.options[key as keyof SoapOptions],
    )
    if (differing)
      throw new SchemaError(`soap.${differing[0]} must be as the endpoint's first service has it, or be left out`)
    const { name } = service
    if (this.#services.some((each) => each.name === name))
      throw new SchemaError(`the endpoint has a service ${name} already`)
    this.#services.push({
      name,
      soap: lazy(() => soapServiceOf(service, settingsOf(instance).options.get('xml') ?? {})),
    })
    for (const operation of service.operations)
      this.#operationPaths.set(operation, encodeURI(`${this.#stem}/${name}/${operation.name}`))
  }

  /** A call that has not been read yet. */
  newCall(version: Version): Call {
    return { version, hideErrors: this.options.hideErrors, isDotnet: this.#isDotnet() }
  }

  /** Reads a message, and has its operation answer it. */
  serve(call: Call, arrival: Arrival, origin: Origin, response: ServerResponse): void {
    readCall(call, arrival, this.#directory())
    dispatch(this.instance, call, origin, this.paths, response)
  }

  /** The WSDL of the service with this name, or else of all. Where one document cannot hold them all, it has the first. */
  wsdl(name: string, address: string): string {
    const named = this.#services.filter((each) => each.name === name)
    return cached(this.#documents, named.length > 0 ? name : '', () => {
      const [first, ...others] = (named.length > 0 ? named : this.#services).map(({ soap }) => soap()) as [SoapService]
      return (wsdlWriter([first, ...others]) ?? wsdlWriter([first])) as (address: string) => string
    })(address)
  }
}

/** By the app's server, which all its scopes share, and then by the whole path. */
const sites = new WeakMap<object, Map<string, Site>>()

/** The site at a path of the instance. `isNew` says that it has no endpoint yet. */
export function siteAt(instance: FastifyInstance, options: SoapOptions): { site: Site; isNew: boolean } {
  const known = cached(sites, instance.server, () => new Map<string, Site>())
  const [key, { size }] = [instance.prefix.replace(/\/$/, '') + options.path, known]
  const site = cached(known, key, () => new Site(instance, options))
  if (site.instance.prefix !== instance.prefix)
    throw new SchemaError('services that share an endpoint need the same prefix')
  return { site, isNew: known.size > size }
}
