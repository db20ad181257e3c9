// All that is worked out once for a route.
import type { FastifyInstance, FastifyRequest, FastifySchema } from 'fastify'
import { NO_CONTRACT, type Contract } from '../../schemas/contract/contract.js'
import { cached, isObject } from '../../schemas/values/objects.js'
import { BadSetup, messageOf } from '../formats/errors.js'
import { Negotiator, type Offer } from './negotiation/negotiator.js'
import type { Resolved } from './settings.js'
import { mayHaveBody } from './exchange.js'
import { RequestPlan } from './request/request-plan.js'
import { ERROR, ReplyPlan, type Declared } from './reply/reply-plan.js'
import { contentOf, contractFor } from './route-schemas.js'
import { scopeOf, type Scope, type Setup } from './scope.js'

export const kFaults = Symbol('fastify-formats.faults')

export interface RouteFacts {
  method?: string | string[]
  url?: string
  schema?: FastifySchema
  config?: { formats?: unknown; [kFaults]?: { status: number; detail: Contract }[] }
  isGeneratedHeadRoute?: boolean
}

export type Reshape = (contract: Contract) => Contract

export class Plan {
  readonly scope: Scope
  readonly setup: Setup
  readonly settings: Resolved
  readonly request: RequestPlan
  /** By the keys of the route's `response`: `200`, `2xx`, `default`. */
  readonly responses = new Map<string, ReplyPlan>()
  /** A service's typed faults. They are not in `response`, where Fastify would force every error of that status into them. */
  readonly faults = new Map<number, ReplyPlan>()
  readonly #byStatus = new Map<number, ReplyPlan>()
  readonly #undeclared = new Map<boolean, ReplyPlan>()
  readonly #reshaped = new WeakMap<Reshape, Map<ReplyPlan, ReplyPlan>>()
  #successes?: Negotiator<Offer>

  constructor(instance: FastifyInstance, scope: Scope, { method = '', schema = {}, config }: RouteFacts) {
    this.scope = scope
    this.setup = scope.final(config?.formats)
    this.settings = this.setup.settings
    this.request = new RequestPlan(instance, schema, this.setup, [method].flat().some(mayHaveBody))
    for (const { status, detail } of config?.[kFaults] ?? []) {
      this.faults.set(status, new ReplyPlan([{ contract: detail }], this.setup, { isError: true }))
    }
    for (const [key, given] of Object.entries(isObject(schema.response) ? schema.response : {})) {
      const declared = (contentOf(given) ?? [[undefined, given]]).map(([mediaType, inner]): Declared => ({
        mediaType,
        contract: contractFor(instance, inner),
      }))
      const status = key.toLowerCase()
      this.responses.set(status, new ReplyPlan(declared, this.setup, { status, isError: /^[45]/.test(status) }))
    }
  }

  /** Every reply that the route tells of, by status, for documentation. */
  get described(): [status: string, output: ReplyPlan][] {
    const declared: [string, ReplyPlan][] =
      this.responses.size > 0 ? [...this.responses] : [['200', this.undeclared(false)]]
    return [...declared, ...[...this.faults].map(([status, output]): [string, ReplyPlan] => [String(status), output])]
  }

  /** What is offered where the route declares nothing. */
  undeclared(isError: boolean): ReplyPlan {
    return cached(
      this.#undeclared,
      isError,
      () => new ReplyPlan([{ contract: isError ? ERROR : NO_CONTRACT }], this.setup, { isError }),
    )
  }

  replyFor(status: number): ReplyPlan {
    let output = this.#byStatus.get(status)
    if (output) return output
    const { responses } = this
    output = responses.get(String(status)) ?? responses.get(`${Math.floor(status / 100)}xx`)
    const fallback = output ? undefined : responses.get('default')
    if (fallback)
      output =
        status < 400 ? fallback : new ReplyPlan(fallback.declared, this.setup, { status: 'default', isError: true })
    this.#byStatus.set(status, (output ??= this.undeclared(status >= 400)))
    return output
  }

  /** The same offers for a changed contract, as when a query selects some members. */
  reshaped(output: ReplyPlan, reshape: Reshape): ReplyPlan {
    const declared = (): Declared[] =>
      output.declared.map((entry) => ({ ...entry, contract: reshape(entry.contract), whole: entry.contract }))
    const known = cached(this.#reshaped, reshape, () => new Map<ReplyPlan, ReplyPlan>())
    return cached(known, output, () => new ReplyPlan(declared(), this.setup, {}))
  }

  /** The outputs that a request which goes well may get. */
  get successReplies(): ReplyPlan[] {
    const declared = [...this.responses].filter(([status]) => status.startsWith('2')).map(([, output]) => output)
    return declared.length > 0 ? declared : [this.replyFor(200)]
  }

  /** Every media type of those, for what must be decided before the status is known. */
  get successes(): Negotiator<Offer> {
    const offersOf = ({ negotiator, plain, passThrough }: ReplyPlan): Offer[] => [
      ...(plain?.negotiator ?? negotiator).offers,
      ...passThrough.map((mediaType) => ({ name: mediaType, mediaType })),
    ]
    return (this.#successes ??= new Negotiator(this.successReplies.flatMap(offersOf), this.settings))
  }
}

export function routeName({ method, url }: RouteFacts): string {
  return `${String(method)} ${url}`
}

/** Runs a step of start-up, so that its failure names the place. */
export function settingUp<T>(place: string, step: () => T): T {
  try {
    return step()
  } catch (error) {
    if (error instanceof BadSetup) throw error
    throw new BadSetup(`${place}: ${messageOf(error)}`, { cause: error })
  }
}

/** A route's plan, made when it is first needed. False for a route that is left to plain Fastify. */
export class Route {
  readonly route: RouteFacts
  readonly instance: FastifyInstance
  /** Query parameters that plugins add to the route, for the help page and OpenAPI. */
  parameters: readonly { name: string; type: 'string' | 'integer' | 'boolean'; description: string }[] = []
  /** What a plugin puts around a successful JSON reply, for the same readers. */
  aroundJson?: Reshape
  #plan?: Plan | false
  /** A fault found while the route was declared. It is raised with the others, when the app starts. */
  problem?: Error

  constructor(instance: FastifyInstance, route: RouteFacts) {
    this.instance = instance
    this.route = route
  }

  get plan(): Plan | false {
    return (this.#plan ??= settingUp(routeName(this.route), () => {
      if (this.problem) throw this.problem
      const scope = scopeOf(this.instance)
      return scope !== undefined && this.route.config?.formats !== false && new Plan(this.instance, scope, this.route)
    }))
  }
}

const planners = new WeakMap<Scope, Route[]>()

/** The routes of a tree of scopes, in the order of their declaration. */
export function routesOf({ root }: Scope): Route[] {
  return cached(planners, root, () => [])
}

/** The routes of an instance and its children. */
export function routesWithin(instance: FastifyInstance): Route[] {
  const isWithin = (planner: Route): boolean =>
    planner.instance === instance || Object.prototype.isPrototypeOf.call(instance, planner.instance)
  return routesOf(scopeOf(instance) as Scope).filter(
    (planner) => isWithin(planner) && !planner.route.isGeneratedHeadRoute,
  )
}

export const kRoute = Symbol('fastify-formats.planner')

export function routeOf(config: object | undefined): Route | undefined {
  return (config as { [kRoute]?: Route } | undefined)?.[kRoute]
}

// Not-found handlers, and routes declared before the plugin had loaded, never pass through onRoute.
const unannounced = new WeakMap<object, Route>()

export function planOf(request: FastifyRequest): Plan | false {
  const route = request.routeOptions
  return (routeOf(route.config) ?? cached(unannounced, route.config, () => new Route(request.server, route))).plan
}
