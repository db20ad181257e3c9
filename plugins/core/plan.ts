// All that is worked out once for a route.
import type { FastifyInstance, FastifyRequest, FastifySchema } from 'fastify'
import { NO_CONTRACT, type Contract } from '../../schemas/contract/contract.js'
import { cached, isObject } from '../../schemas/values/objects.js'
import { BadSetup, messageOf } from '../formats/errors.js'
import { Menu, type Offer } from './negotiation/negotiator.js'
import type { Resolved } from './settings.js'
import { mayHaveBody } from './exchange.js'
import { Input } from './request/request-plan.js'
import { ERROR, Output, type Declared } from './reply/reply-plan.js'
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
  readonly input: Input
  /** By the keys of the route's `response`: `200`, `2xx`, `default`. */
  readonly responses = new Map<string, Output>()
  /** A service's typed faults. They are not in `response`, where Fastify would force every error of that status into them. */
  readonly faults = new Map<number, Output>()
  readonly #byStatus = new Map<number, Output>()
  readonly #undeclared = new Map<boolean, Output>()
  readonly #reshaped = new WeakMap<Reshape, Map<Output, Output>>()
  #successes?: Menu<Offer>

  constructor(instance: FastifyInstance, scope: Scope, { method = '', schema = {}, config }: RouteFacts) {
    this.scope = scope
    this.setup = scope.final(config?.formats)
    this.settings = this.setup.settings
    this.input = new Input(instance, schema, this.setup, [method].flat().some(mayHaveBody))
    for (const { status, detail } of config?.[kFaults] ?? []) {
      this.faults.set(status, new Output([{ contract: detail }], this.setup, { isError: true }))
    }
    for (const [key, given] of Object.entries(isObject(schema.response) ? schema.response : {})) {
      const declared = (contentOf(given) ?? [[undefined, given]]).map(([mediaType, inner]): Declared => ({
        mediaType,
        contract: contractFor(instance, inner),
      }))
      const status = key.toLowerCase()
      this.responses.set(status, new Output(declared, this.setup, { status, isError: /^[45]/.test(status) }))
    }
  }

  /** Every reply that the route tells of, by status, for documentation. */
  get described(): [status: string, output: Output][] {
    const declared: [string, Output][] =
      this.responses.size > 0 ? [...this.responses] : [['200', this.undeclared(false)]]
    return [...declared, ...[...this.faults].map(([status, output]): [string, Output] => [String(status), output])]
  }

  /** What is offered where the route declares nothing. */
  undeclared(isError: boolean): Output {
    return cached(
      this.#undeclared,
      isError,
      () => new Output([{ contract: isError ? ERROR : NO_CONTRACT }], this.setup, { isError }),
    )
  }

  outputFor(status: number): Output {
    let output = this.#byStatus.get(status)
    if (output) return output
    const { responses } = this
    output = responses.get(String(status)) ?? responses.get(`${Math.floor(status / 100)}xx`)
    const fallback = output ? undefined : responses.get('default')
    if (fallback)
      output = status < 400 ? fallback : new Output(fallback.declared, this.setup, { status: 'default', isError: true })
    this.#byStatus.set(status, (output ??= this.undeclared(status >= 400)))
    return output
  }

  /** The same offers for a changed contract, as when a query selects some members. */
  reshaped(output: Output, reshape: Reshape): Output {
    const declared = (): Declared[] =>
      output.declared.map((entry) => ({ ...entry, contract: reshape(entry.contract), whole: entry.contract }))
    const known = cached(this.#reshaped, reshape, () => new Map<Output, Output>())
    return cached(known, output, () => new Output(declared(), this.setup, {}))
  }

  /** The outputs that a request which goes well may get. */
  get successOutputs(): Output[] {
    const declared = [...this.responses].filter(([status]) => status.startsWith('2')).map(([, output]) => output)
    return declared.length > 0 ? declared : [this.outputFor(200)]
  }

  /** Every media type of those, for what must be decided before the status is known. */
  get successes(): Menu<Offer> {
    const offersOf = ({ menu, plain, handmade }: Output): Offer[] => [
      ...(plain?.menu ?? menu).offers,
      ...handmade.map((mediaType) => ({ name: mediaType, mediaType })),
    ]
    return (this.#successes ??= new Menu(this.successOutputs.flatMap(offersOf), this.settings))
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
export class Planner {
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

const planners = new WeakMap<Scope, Planner[]>()

/** The routes of a tree of scopes, in the order of their declaration. */
export function plannersOf({ root }: Scope): Planner[] {
  return cached(planners, root, () => [])
}

/** The routes of an instance and its children. */
export function plannersWithin(instance: FastifyInstance): Planner[] {
  const isWithin = (planner: Planner): boolean =>
    planner.instance === instance || Object.prototype.isPrototypeOf.call(instance, planner.instance)
  return plannersOf(scopeOf(instance) as Scope).filter(
    (planner) => isWithin(planner) && !planner.route.isGeneratedHeadRoute,
  )
}

export const kPlanner = Symbol('fastify-formats.planner')

export function plannerOf(config: object | undefined): Planner | undefined {
  return (config as { [kPlanner]?: Planner } | undefined)?.[kPlanner]
}

// Not-found handlers, and routes declared before the plugin had loaded, never pass through onRoute.
const unannounced = new WeakMap<object, Planner>()

export function planOf(request: FastifyRequest): Plan | false {
  const route = request.routeOptions
  return (plannerOf(route.config) ?? cached(unannounced, route.config, () => new Planner(request.server, route))).plan
}
