// Joins the request's and the reply's side to Fastify's lifecycle. All hooks take callbacks: promises would tax JSON.
import type { FastifyInstance, FastifyReply, FastifyRequest, HookHandlerDoneFunction, RouteOptions } from 'fastify'
import { isObject, isThenable, take } from '../../schemas/values/objects.js'
import { Exchange, exchangeOf, kExchange, type Carrier } from './exchange.js'
import { addParsers, claimJson } from './request/parsers.js'
import { Route, kRoute, planOf, routesOf } from './plan.js'
import { afterValidation, beforeValidation, shield } from './request/receive.js'
import { projectRoute } from './route-schemas.js'
import { scopeOf, type Scope } from './scope.js'
import { FASTIFY_JSON, addVary, finishPayload, serialize, typeOf } from './reply/send.js'

type Step = (request: FastifyRequest, exchange: Exchange) => void
type Hook = (request: FastifyRequest, reply: FastifyReply, done: HookHandlerDoneFunction) => void

/** Starts the exchange. A hook that runs before ours may answer or fail, so any of ours can be the first. */
export function begin(reply: FastifyReply): Exchange | false {
  const request = reply.request as Carrier
  const known = request[kExchange]
  if (known !== null && known !== undefined) return known
  const plan = planOf(request)
  if (!plan) return (request[kExchange] = false)
  const exchange: Exchange = new Exchange(plan, (payload) => serialize(reply, exchange, payload))
  const { formatParam } = plan.settings
  if (formatParam && isObject(request.query)) exchange.asked = take(request.query, formatParam) || undefined
  reply.serializer(exchange.serializer as (payload: unknown) => string)
  return (request[kExchange] = exchange)
}

const shieldHook: Hook = (request, _reply, done) => {
  const exchange = exchangeOf(request)
  if (exchange) shield(request, exchange)
  done()
}

function announce(instance: FastifyInstance, route: RouteOptions): Route {
  const planner = new Route(instance, route)
  const own = route.config?.formats
  route.config = { ...route.config, [kRoute]: planner } as RouteOptions['config']
  if (own === false) return planner
  try {
    if (own !== undefined) addParsers(instance, (scopeOf(instance) as Scope).current(own).active)
    if (!route.schema) return planner
    const portable = (route.validatorCompiler ?? instance.validatorCompiler) !== undefined
    route.schema = projectRoute(instance, route.schema, portable)
    route.preValidation = [route.preValidation ?? [], shieldHook].flat()
  } catch (error) {
    planner.problem = error as Error
    // Fastify would stumble over the schema first, with a vaguer message.
    route.schema = undefined
  }
  return planner
}

export function addHooks(instance: FastifyInstance, root: Scope): void {
  // A parent that registers the suite after its child has adds a second set of hooks to the child's routes.
  const own = (exchange: Exchange | false | undefined): exchange is Exchange =>
    !!exchange && exchange.plan.scope.root === root
  const running =
    (step: Step): Hook =>
    (request, _reply, done) => {
      const exchange = exchangeOf(request)
      if (own(exchange)) step(request, exchange)
      done()
    }

  const planners = routesOf(root)
  instance.addHook('onRoute', function (route) {
    if (scopeOf(this)?.root === root) planners.push(announce(this, route))
  })
  instance.addHook('onReady', function checkRoutes(done) {
    // The HEAD route that Fastify adds has the schemas of its GET route.
    for (const planner of planners) if (!planner.route.isGeneratedHeadRoute) void planner.plan
    new Set([instance, ...planners.map((planner) => planner.instance)]).forEach(claimJson)
    done()
  })

  instance.addHook('onRequest', (_request, reply, done) => {
    begin(reply)
    done()
  })
  instance.addHook('preValidation', running(beforeValidation))
  instance.addHook('preHandler', running(afterValidation))

  instance.addHook('preSerialization', (request, reply, payload, done) => {
    const isLate = !exchangeOf(request)
    const exchange = begin(reply)
    if (exchange) exchange.sending = true
    if (exchange && isLate && typeOf(reply) === FASTIFY_JSON) reply.removeHeader('content-type')
    done(null, payload)
  })

  instance.addHook('onError', (_request, reply, error, done) => {
    const exchange = begin(reply)
    if (exchange) {
      Object.assign(exchange, { failed: true, written: false, sending: false })
      if ((error as Partial<typeof error> | undefined)?.code === 'FST_ERR_CTP_INVALID_MEDIA_TYPE') {
        reply.header('accept', exchange.plan.request.mediaTypes.join(', '))
      }
    }
    done()
  })

  instance.addHook('onSend', (request, reply, payload, done) => {
    const exchange = exchangeOf(request)
    if (!own(exchange)) return done(null, payload)
    const result = finishPayload(reply, exchange, payload)
    const send = (finished: unknown): void => {
      if (exchange.varies) addVary(reply)
      done(null, finished)
    }
    if (isThenable(result)) result.then(send, done)
    else send(result)
  })
}
