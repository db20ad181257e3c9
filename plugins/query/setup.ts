// Joins queries to a scope's routes.
import type { FastifyInstance } from 'fastify'
import type { Contract } from '../../schemas/contract/contract.js'
import { envelopeOf } from '../../schemas/contract/envelope.js'
import { cached } from '../../schemas/values/objects.js'
import type { QueryableOptions } from '../../schemas/vocabulary/service.js'
import { BadSetup, duringSetup } from '../formats/errors.js'
import { COUNT, OBJECT, checkOptions } from '../formats/options.js'
import { planFor } from '../core/extension.js'
import type { Plan } from '../core/plan.js'
import { routeName, routesWithin } from '../core/routes.js'
import { kRequestedQuery, takeQuery } from './asked.js'
import { PARAMETERS } from './parse/options.js'
import { Queryable } from './queryable.js'
import { DEFAULT_QUERY_LIMITS, type Query, type QueryLimits } from './tree.js'

/** The options of `fastify-formats/query`. */
export interface QueryOptions {
  limits?: Partial<QueryLimits>
}

declare module 'fastify' {
  interface FastifyContextConfig {
    queryable?: boolean | QueryableOptions
  }

  interface FastifyRequest {
    /** The checked query, for a handler that filters, orders and pages the rows itself. `$select` is still applied. */
    takeQuery(): Query
  }
}

const kLimits = Symbol('fastify-formats.queryLimits')
const queryables = new WeakMap<Plan, Queryable | false>()

/** The limits of a scope that has queries. */
export const limitsOf = (instance: FastifyInstance): QueryLimits =>
  (instance as unknown as { [kLimits]: QueryLimits })[kLimits]

function queryableOf(
  plan: Plan,
  instance: FastifyInstance,
  config: { queryable?: boolean | QueryableOptions } = {},
): Queryable | false {
  return cached(queryables, plan, () => !!config.queryable && new Queryable(plan, config.queryable, limitsOf(instance)))
}

/** Whether the query plugin is registered in this scope or above it. */
export function hasQueries(instance: FastifyInstance): boolean {
  return kLimits in instance
}

/** Adds the hooks and the decorator of queries to a scope. */
export function addQueries(instance: FastifyInstance, options: QueryOptions): void {
  checkOptions(options, { limits: OBJECT })
  checkOptions(options.limits ?? {}, { length: COUNT, depth: COUNT, nodes: COUNT, lambdas: COUNT }, 'limits')
  const holder = instance as unknown as { [kLimits]?: QueryLimits }
  const inherited = holder[kLimits]
  const limits = { ...DEFAULT_QUERY_LIMITS, ...inherited, ...options.limits }
  if (Object.hasOwn(instance, kLimits)) Object.assign(inherited as QueryLimits, limits)
  else instance.decorate(kLimits, limits)
  if (inherited) return

  instance.decorateRequest(kRequestedQuery, null)
  instance.decorateRequest('takeQuery', takeQuery)
  instance.addHook('onReady', (done) => {
    for (const route of routesWithin(instance)) {
      const { options, plan } = route
      const config = options.config as { queryable?: boolean | QueryableOptions } | undefined
      if (!config?.queryable) continue
      if (!plan) throw new BadSetup(`${routeName(options)}: a queryable route cannot have formats: false`)
      const queryable = duringSetup(routeName(options), () => queryableOf(plan, route.instance, config)) as Queryable
      const envelopes = new Map<Contract, Contract>()
      route.parameters = PARAMETERS
      if (queryable.options.envelope) route.aroundJson = (list) => cached(envelopes, list, () => envelopeOf(list))
    }
    done()
  })
  instance.addHook('preValidation', (request, reply, done) => {
    const plan = planFor(request)
    const queryable = plan && (queryables.get(plan) ?? queryableOf(plan, request.server, request.routeOptions.config))
    if (queryable) queryable.begin(reply)
    done()
  })
}
