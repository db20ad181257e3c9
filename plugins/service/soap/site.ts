// The services that share one address, and what is worked out for them once the app has its settings.
import type { ServerResponse } from 'node:http'
import { isDeepStrictEqual } from 'node:util'
import type { FastifyInstance } from 'fastify'
import type { Operation, Service } from '../../../schemas/contract/service/operation.js'
import { SchemaError } from '../../../schemas/values/fault.js'
import { cached, lazy } from '../../../schemas/values/objects.js'
import { scopeOf, type Scope } from '../../core/scope.js'
import type { Resolved } from '../../core/settings.js'
import { duringSetup } from '../../formats/errors.js'
import { bindingsOf, type Binding, type SoapEncoding } from '../../soap/dialects.js'
import { Directory } from '../../soap/directory.js'
import { identifier, type Identify } from '../../soap/security/check.js'
import { MOST_CONTEXTS } from '../../soap/security/contexts.js'
import { Issuer } from '../../soap/security/issuer.js'
import type { TrustRequest } from '../../soap/security/trust.js'
import { soapServiceOf, type SoapService } from '../../soap/shapes.js'
import type { Version } from '../../soap/versions.js'
import { checkElements, wsdlWriter, type Addresses, type WsdlWriter } from '../../soap/wsdl.js'
import type { Origin } from './call-request.js'
import type { Call } from '../call.js'
import { dispatch, type Paths } from './dispatch.js'
import { addRefusalRoute, addTrustRoute } from '../web/route.js'
import { readCall, type Arrival, type Endpoint } from '../../soap/read-call.js'
import { tcpBindingOf, type TcpOptions } from '../tcp/options.js'
import type { SoapOptions } from '../types.js'
import { callbackBinder, type CallbackLine } from '../callbacks.js'
import type { Sessions } from '../sessions.js'

const settingsOf = (instance: FastifyInstance): Resolved => (scopeOf(instance) as Scope).final().settings

/** Where the site's routes are. One with no HTTP endpoint needs such a place too. */
const stemOf = ({ path, tcp }: SiteOptions): string => path ?? `/net.tcp/${tcp?.port}${tcp?.path ?? ''}`

/** What a service says of its endpoint. */
export type SiteOptions = SoapOptions & { tcp?: TcpOptions }

/** What a service has beside its operations. */
export interface Duplex {
  callbacks?: Service
  sessions?: Sessions
}

/** One service of a site. */
interface Member {
  name: string
  soap: () => SoapService
  sessions?: Sessions
  bindCallbacks?: () => ReturnType<typeof callbackBinder>
}

/** WCF's default `sendTimeout`, in milliseconds. */
const CALLBACK_TIMEOUT = 60_000

/** One or more services at one address of each transport. The first one's scope and options are the site's. */
export class Site {
  readonly instance: FastifyInstance
  readonly options: SiteOptions
  readonly paths: Paths
  /** Those of the HTTP endpoint. */
  readonly bindings: Binding[]
  /** It is set if the endpoint asks for a token. */
  readonly identify?: Identify
  /** One of its services has the option `session`. */
  hasSessions = false
  /** The port of its net.tcp endpoint, once that is open. */
  tcpPort?: number
  readonly #stem: string
  readonly #issuer?: Issuer
  readonly #services: Member[] = []
  /** Only for the services that have sessions or callbacks. */
  readonly #owners = new Map<Operation | undefined, Member>()
  readonly #operationPaths = new Map<Operation, string>()
  readonly #isDotnet = lazy(() => this.#services.some(({ soap }) => soap().options.naming === 'datacontract'))
  readonly #documents = new Map<string, WsdlWriter>()
  readonly endpoint = lazy((): Endpoint => ({
    directory: new Directory(this.#services.map(({ soap }) => soap())),
    limits: settingsOf(this.instance).limits,
    hasToken: this.identify !== undefined,
  }))

  constructor(instance: FastifyInstance, options: SiteOptions) {
    this.instance = instance
    this.options = options
    this.#stem = stemOf(options).replace(/\/$/, '')
    this.paths = {
      of: (operation) => this.#operationPaths.get(operation) as string,
      refused: `${this.#stem}/refused`,
      trust: `${this.#stem}/security-context`,
    }
    this.bindings = bindingsOf(options.bindings)
    if (options.usernameToken) {
      const issuer = (this.#issuer = new Issuer(
        options.usernameToken,
        instance.prefix + (options.path ?? options.tcp?.path ?? '/'),
      ))
      const identify = (this.identify = identifier(options.usernameToken, issuer))
      addTrustRoute(instance, this.paths.trust, options.config, async ({ trust, security }) => {
        const identity = await identify(security)
        const answer = await issuer.answer(trust as TrustRequest, identity)
        if (trust?.type === 'Cancel') await this.endSession(identity.proven?.id)
        return answer
      })
    }
    addRefusalRoute(instance, this.paths.refused)
    instance.addHook('onReady', (done) => {
      duringSetup(`POST ${instance.prefix}${stemOf(options)}`, () => {
        for (const { soap } of this.#services) checkElements(soap())
        this.endpoint()
      })
      done()
    })
  }

  /** Adds a service, whose routes are in `instance`. */
  add(instance: FastifyInstance, service: Service, options: SiteOptions, { callbacks, sessions }: Duplex): void {
    const [differing] =
      Object.entries(options).find(
        ([key, value]) => value !== undefined && !isDeepStrictEqual(value, this.options[key as keyof SiteOptions]),
      ) ?? []
    if (differing) {
      const setting = differing === 'tcp' ? differing : `soap.${differing}`
      throw new SchemaError(`${setting} must be as the endpoint's first service has it, or be left out`)
    }
    const { name } = service
    if (this.#services.some((each) => each.name === name))
      throw new SchemaError(`the endpoint has a service ${name} already`)
    const soap = lazy((): SoapService => {
      const xml = settingsOf(instance).options.get('xml') ?? {}
      return { ...soapServiceOf(service, xml), callbacks: callbacks && soapServiceOf(callbacks, xml).operations }
    })
    const timeout = this.options.tcp?.callbackTimeout ?? CALLBACK_TIMEOUT
    const bindCallbacks =
      callbacks && lazy(() => callbackBinder(soap(), { ...this.endpoint(), timeout, log: instance.log }))
    const member = { name, soap, sessions, bindCallbacks }
    this.#services.push(member)
    this.hasSessions ||= sessions !== undefined
    const issuer = this.#issuer
    if (sessions && issuer)
      sessions.bounds = {
        most: this.options.usernameToken?.maxContexts ?? MOST_CONTEXTS,
        cancel: (id) => issuer.cancel(id),
      }
    if (sessions ?? callbacks) for (const operation of service.operations) this.#owners.set(operation, member)
    for (const operation of service.operations)
      this.#operationPaths.set(operation, encodeURI(`${this.#stem}/${name}/${operation.name}`))
  }

  /** A call that has not been read yet. */
  newCall(version: Version, encoding: SoapEncoding): Call {
    return { version, encoding, hideErrors: this.options.hideErrors, isDotnet: this.#isDotnet() }
  }

  /** Reads a message. `line` leads back to its client, if its transport has callbacks. */
  read(call: Call, arrival: Arrival, line?: CallbackLine): void {
    readCall(call, arrival, this.endpoint())
    const { invocation } = call
    const bind = this.#owners.get(invocation?.soap.operation)?.bindCallbacks
    if (invocation && bind) invocation.info.callback = bind()(line)
  }

  /** Whether a call that has been read must wait for the earlier calls of its session. */
  isInOrder({ invocation }: Call): boolean {
    return this.hasSessions && this.#owners.get(invocation?.soap.operation)?.sessions !== undefined
  }

  /** Has a call that has been read answered by its operation. */
  dispatch(call: Call, origin: Origin, response: ServerResponse): void {
    dispatch(this.instance, call, origin, this.paths, response)
  }

  /** Ends a net.tcp session, or the session of a security context, in each service. It never rejects. */
  endSession(key: unknown): Promise<unknown> {
    if (!this.hasSessions) return Promise.resolve()
    return Promise.all(this.#services.map(async ({ sessions }) => sessions?.end(key)))
  }

  /** The WSDL of the service with this name, or else of all. Where one document cannot hold them all, it has the first. */
  wsdl(name: string, addresses: Addresses): string {
    const named = this.#services.filter((each) => each.name === name)
    return cached(this.#documents, named.length > 0 ? name : '', () => {
      const [first, ...others] = (named.length > 0 ? named : this.#services).map(({ soap }) => soap()) as [SoapService]
      const { tcp, usernameToken } = this.options
      const inSession = this.#services.filter(({ sessions }) => sessions).map((each) => each.name)
      const offer = { bindings: [...this.bindings, ...(tcp ? [tcpBindingOf(tcp)] : [])], usernameToken, inSession }
      return (wsdlWriter([first, ...others], offer) ?? wsdlWriter([first], offer)) as WsdlWriter
    })(addresses)
  }
}

/** By the app's server, which all its scopes share, and then by the whole path. */
const sites = new WeakMap<object, Map<string, Site>>()

/** The site at a path of the instance. `isNew` says that it has no endpoint yet. */
export function siteAt(instance: FastifyInstance, options: SiteOptions): { site: Site; isNew: boolean } {
  const known = cached(sites, instance.server, () => new Map<string, Site>())
  const [key, { size }] = [instance.prefix.replace(/\/$/, '') + stemOf(options), known]
  const site = cached(known, key, () => new Site(instance, options))
  if (site.instance.prefix !== instance.prefix)
    throw new SchemaError('services that share an endpoint need the same prefix')
  return { site, isNew: known.size > size }
}
