// The routes of an app, each with its plan.
import type { FastifyInstance, FastifyRequest } from 'fastify'
import type { Contract } from '../../schemas/contract/contract.js'
import { isOrdinary } from '../../schemas/contract/read/ordinary.js'
import { cached } from '../../schemas/values/objects.js'
import { duringSetup } from '../formats/errors.js'
import { Plan, type Reshape, type RouteFacts } from './plan.js'
import { schemasOf } from './route-schemas.js'
import { scopeOf, type Scope } from './scope.js'

type Address = Pick<RouteFacts, 'method' | 'url'>

/** The route's method and URL, for messages. */
export function routeName({ method, url }: Address): string {
  return `${String(method)} ${url}`
}

/** A service's SOAP endpoint. Its WSDL is at the same URL, with `?wsdl`. */
export interface SoapEndpoint {
  service: string
  /** With its prefix. */
  url: string
}

/** One route, as it was declared. */
export class Route {
  readonly options: RouteFacts
  readonly instance: FastifyInstance
  /** Query parameters that plugins add to the route, for the help page and OpenAPI. */
  parameters: readonly { name: string; type: 'string' | 'integer' | 'boolean'; description: string }[] = []
  /** What a plugin puts around a successful JSON reply, for the same readers. */
  aroundJson?: Reshape
  /** The template that the route serves, with its prefix, for the same readers. Its own URL is then only a name. */
  template?: { text: string; path: string; literals: [key: string, value: string][]; takesStream: boolean }
  /** The SOAP endpoint at which the route's operation can be called too, for the help page. */
  soap?: SoapEndpoint
  /** A fault found while the route was declared or compiled. It is raised with the others, when the app starts. */
  problem?: unknown
  /** It is the HEAD route that Fastify adds to a GET route, and has that one's schemas. */
  isGenerated = false
  #plan?: Plan | false

  constructor(instance: FastifyInstance, options: RouteFacts) {
    this.instance = instance
    this.options = options
  }

  /** Throws if the route cannot be served. Planning is left to the first request where it cannot fail. */
  check(): void {
    const { config, schema } = this.options
    const isUsual = config?.formats === undefined && !config?.queryable && schemasOf(schema).every(isOrdinary)
    const scope = scopeOf(this.instance) as Scope
    if (!isUsual || !scope.hasOnlyBuiltIns || !scope.offersJson) void this.plan
  }

  /** The contracts of its replies, as far as start-up has read them. */
  get replyContracts(): Contract[] {
    const replies = this.#plan ? this.#plan.described : []
    return replies.flatMap(([, { declared }]) => declared.map(({ contract }) => contract))
  }

  /** Made when it is first needed. False for a route that is left to plain Fastify. */
  get plan(): Plan | false {
    return (this.#plan ??= duringSetup(routeName(this.options), () => {
      if (this.problem) throw this.problem as Error
      const { config } = this.options
      // It would answer every query with every row.
      if (config?.queryable && !this.instance.hasRequestDecorator('takeQuery'))
        throw new Error('config.queryable needs the plugin fastify-formats/query in this scope or above it')
      const scope = scopeOf(this.instance)
      return (
        scope !== undefined &&
        config?.formats !== false &&
        new Plan(this.instance, scope, this.options, routeOf(config) === this)
      )
    }))
  }
}

/** The routes of a tree of scopes. */
export class RouteTable {
  /** Those that passed through `onRoute`, in the order of their declaration. */
  readonly routes: Route[] = []
  /** The names of those that were declared before the core had loaded, as far as they have schemas. */
  readonly early = new Set<string>()
  /** Whether any route at all was there before the core. */
  hasEarlyRoutes = false
  /** The app has compiled its routes, so what is compiled now is a handler's own schema. */
  started = false
  readonly #declaredAs = new Map<Route, string>()
  #byName?: Map<string, Route[]>

  add(route: Route): void {
    const [before, { method, handler }] = [this.routes.at(-1)?.options, route.options]
    // Older versions of Fastify do not say.
    route.isGenerated = route.options.isGeneratedHeadRoute ?? (method === 'HEAD' && before?.handler === handler)
    this.routes.push(route)
    this.#declaredAs.set(route, routeName(route.options))
  }

  /** The routes that a compiler may mean. Constraints let several share a name, and `onRoute` hooks may change it. */
  named(facts: Address): Route[] {
    if (!this.#byName) {
      this.#byName = new Map()
      for (const [route, declared] of this.#declaredAs) {
        for (const name of new Set([declared, routeName(route.options)]))
          cached(this.#byName, name, () => []).push(route)
      }
    }
    return this.#byName.get(routeName(facts)) ?? []
  }
}

const tables = new WeakMap<Scope, RouteTable>()

/** The table that a scope's routes are in. */
export function routeTableOf({ root }: Scope): RouteTable {
  return cached(tables, root, () => new RouteTable())
}

/** The routes of an instance and its children. */
export function routesWithin(instance: FastifyInstance): Route[] {
  const isWithin = (route: Route): boolean =>
    route.instance === instance || Object.prototype.isPrototypeOf.call(instance, route.instance)
  const { routes } = routeTableOf(scopeOf(instance) as Scope)
  return routes.filter((route) => isWithin(route) && !route.isGenerated)
}

/** The key of a route's `Route` in its `config`. */
export const kRoute = Symbol('fastify-formats.route')

/** The route that has this `config`, if it passed through `onRoute`. */
export function routeOf(config: object | undefined): Route | undefined {
  return (config as { [kRoute]?: Route } | undefined)?.[kRoute]
}

// Not-found handlers, and routes declared before the plugin had loaded, never pass through onRoute.
const unannounced = new WeakMap<object, Route>()

/** The plan of the route that a request is on. */
export function planOf(request: FastifyRequest): Plan | false {
  const options = request.routeOptions
  return (routeOf(options.config) ?? cached(unannounced, options.config, () => new Route(request.server, options))).plan
}
