// All that is worked out once for a route.
import type { FastifyInstance, FastifySchema, FastifyReply } from 'fastify'
import { NO_CONTRACT, type Contract } from '../../schemas/contract/contract.js'
import { SchemaError } from '../../schemas/values/fault.js'
import { cached, isObject } from '../../schemas/values/objects.js'
import { isBuiltIn } from '../formats/built-in.js'
import { Negotiator, type Offer } from './negotiation/negotiator.js'
import { isDotnet, type Resolved } from './settings.js'
import { RequestPlan } from './request/request-plan.js'
import { ERROR, ReplyPlan, type DeclaredReply } from './reply/reply-plan.js'
import { contentOf, contractFor } from './route-schemas.js'
import type { Scope, Setup } from './scope.js'

/** The key of a service's declared faults in a route's `config`. */
export const kFaults = Symbol('fastify-formats.faults')

/** The key of an `ErrorWriter` in a route's `config`. */
export const kErrorWriter = Symbol('fastify-formats.errorWriter')

/** Gives the body of an error in place of Fastify's. It may change the status and the headers. */
export type ErrorWriter = (reply: FastifyReply, error: Error) => string

/** The options of a route that planning reads. */
export interface RouteFacts {
  method?: string | string[]
  url?: string
  schema?: FastifySchema
  config?: {
    formats?: unknown
    queryable?: unknown
    [kErrorWriter]?: ErrorWriter
    [kFaults]?: { status?: number; detail: Contract }[]
  }
  handler?: unknown
  attachValidation?: boolean
  isGeneratedHeadRoute?: boolean
}

/** Makes a changed copy of a contract. */
export type Reshape = (contract: Contract) => Contract

/** How one route reads its requests and writes its replies. */
export class Plan {
  readonly scope: Scope
  /** The route passed through `onRoute`, so it has its own hooks of ours. */
  readonly hasRouteHooks: boolean
  /** A wrong value waits for the validator, since the handler or the error needs more than the first. */
  readonly isTolerant: boolean
  /** It has the settings of `wcf()`. */
  readonly isDotnet: boolean
  readonly writeError?: ErrorWriter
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

  constructor(
    instance: FastifyInstance,
    scope: Scope,
    { method = '', schema = {}, config, attachValidation }: RouteFacts,
    hasRouteHooks: boolean,
  ) {
    this.hasRouteHooks = hasRouteHooks
    this.scope = scope
    this.isTolerant = attachValidation === true || scope.root.listsAllErrors
    this.setup = scope.final(config?.formats)
    this.settings = this.setup.settings
    this.isDotnet = isDotnet(this.settings)
    this.writeError = config?.[kErrorWriter]
    const { transforms } = this.settings
    const contractOf = (given: unknown): Contract => contractFor(instance, given, transforms, 'input')
    this.request = new RequestPlan(schema, contractOf, this.setup, [method].flat())
    for (const { status = 500, detail } of config?.[kFaults] ?? []) {
      this.faults.set(status, new ReplyPlan([{ contract: detail }], this.setup, { isError: true }))
    }
    for (const [key, given] of Object.entries(isObject(schema.response) ? schema.response : {})) {
      const declared = (contentOf(given) ?? [[undefined, given]]).map(([mediaType, inner]): DeclaredReply => ({
        mediaType,
        contract: contractFor(instance, inner, transforms),
      }))
      const status = key.toLowerCase()
      const output = new ReplyPlan(declared, this.setup, { status, isError: /^[45]/.test(status) })
      if (/^2(?!04)/.test(status) && output.isUnwritable)
        throw new SchemaError(`none of the formats that it offers can write the response ${key}`)
      this.responses.set(status, output)
    }
    // A scope's `list` also reaches routes that have no such member. A route's own must name one.
    for (const [name, own] of Object.entries(isObject(config?.formats) ? config.formats : {})) {
      const list = isObject(own) && isBuiltIn(this.setup.known.get(name) ?? {}) ? own.list : undefined
      if (typeof list === 'string' && !this.successes.offers.some((offer) => offer.name === name))
        throw new SchemaError(`${name}.list is "${list}", but no reply has such a list that ${name} can write`)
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
    const declared = (): DeclaredReply[] =>
      output.declared.map((entry) => ({ ...entry, contract: reshape(entry.contract), whole: entry.contract }))
    const known = cached(this.#reshaped, reshape, () => new Map<ReplyPlan, ReplyPlan>())
    return cached(known, output, () => new ReplyPlan(declared(), this.setup, output.options))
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
