// Joins queries to a scope's routes.
import type { FastifyInstance, FastifyRequest } from 'fastify'
import type { Contract } from '../../schemas/contract/contract.js'
import { cached } from '../../schemas/values/objects.js'
import { envelopeOf } from '../../schemas/contract/selection.js'
import type { QueryableOptions } from '../../schemas/vocabulary/service.js'
import { BadSetup } from '../formats/errors.js'
import { COUNT, OBJECT, checkOptions } from '../formats/options.js'
import { exchangeOf } from '../core/exchange.js'
import { routesWithin, routeName, settingUp, type Plan } from '../core/plan.js'
import { PARAMETERS } from './options.js'
import { Queryable, type Asked } from './queryable.js'
import { DEFAULT_QUERY_LIMITS, type Query, type QueryLimits } from './tree.js'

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
const asked = new WeakMap<FastifyRequest, Asked>()

function queryableOf(
  plan: Plan,
  instance: FastifyInstance,
  config: { queryable?: boolean | QueryableOptions } = {},
): Queryable | false {
  const { [kLimits]: limits } = instance as unknown as { [kLimits]: QueryLimits }
  return cached(queryables, plan, () => !!config.queryable && new Queryable(plan, config.queryable, limits))
}

function takeQuery(this: FastifyRequest): Query {
  const found = asked.get(this)
  if (!found) throw new BadSetup('request.takeQuery() needs a route with config.queryable')
  found.taken = true
  return found.query
}

export function hasQueries(instance: FastifyInstance): boolean {
  return kLimits in instance
}

export function addQueries(instance: FastifyInstance, options: QueryOptions): void {
  checkOptions(options, { limits: OBJECT })
  checkOptions(options.limits ?? {}, { length: COUNT, depth: COUNT, nodes: COUNT, lambdas: COUNT }, 'limits')
  const holder = instance as unknown as { [kLimits]?: QueryLimits }
  const inherited = holder[kLimits]
  const limits = { ...DEFAULT_QUERY_LIMITS, ...inherited, ...options.limits }
  if (Object.hasOwn(instance, kLimits)) Object.assign(inherited as QueryLimits, limits)
  else instance.decorate(kLimits, limits)
  if (inherited) return

  instance.decorateRequest('takeQuery', takeQuery)
  instance.addHook('onReady', (done) => {
    for (const planner of routesWithin(instance)) {
      const { route, plan } = planner
      const config = route.config as { queryable?: boolean | QueryableOptions } | undefined
      if (!config?.queryable) continue
      if (!plan) throw new BadSetup(`${routeName(route)}: a queryable route cannot have formats: false`)
      const queryable = settingUp(routeName(route), () => queryableOf(plan, planner.instance, config)) as Queryable
      const envelopes = new Map<Contract, Contract>()
      planner.parameters = PARAMETERS
      if (queryable.options.envelope) planner.aroundJson = (list) => cached(envelopes, list, () => envelopeOf(list))
    }
    done()
  })
  instance.addHook('preValidation', (request, reply, done) => {
    const exchange = exchangeOf(request)
    const queryable =
      exchange &&
      (queryables.get(exchange.plan) ?? queryableOf(exchange.plan, request.server, request.routeOptions.config))
    if (queryable) asked.set(request, queryable.begin(reply, exchange))
    done()
  })
}
