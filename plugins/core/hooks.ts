// Joins the request's and the reply's side to Fastify's lifecycle. All hooks take callbacks: promises would tax JSON.
import type { FastifyInstance, RouteOptions, preValidationHookHandler } from 'fastify'
import { isThenable } from '../../schemas/values/objects.js'
import { duringSetup } from '../formats/errors.js'
import { wrapRouteCompilers } from './compilers.js'
import { exchangeOf } from './exchange.js'
import { checkOptionOrder, checkRoute, checkSchema } from './near-misses.js'
import { addVary, finishPayload, noteFailure } from './reply/finish.js'
import { convertLateBody, keepConnection } from './request/body.js'
import { addParsers, bypassParsers, finalizeParsers } from './request/parsers.js'
import { decodeRequest, normalizeRequest } from './request/receive.js'
import { isInputError } from './request/validator.js'
import { Route, kRoute, routeName, routeTableOf, type RouteTable } from './routes.js'
import { scopeOf, type Scope } from './scope.js'
import { hasRoutes } from './undocumented/has-routes.js'
import { announceValidation } from './undocumented/validated-request.js'

/** So that a route's own hooks see the plain value. Without any, the validator sees to it. */
const receiveLateBody: preValidationHookHandler = (request, _reply, done) => {
  const exchange = exchangeOf(request)
  if (exchange) convertLateBody(request, exchange)
  done()
}

function adoptRoute(instance: FastifyInstance, options: RouteOptions, table: RouteTable): void {
  const route = new Route(instance, options)
  table.add(route)
  const own = options.config?.formats
  if (own !== false && !route.isGenerated) checkRoute(instance, options)
  options.config = { ...options.config, [kRoute]: route } as RouteOptions['config']
  if (own === false) {
    options.preParsing = [options.preParsing ?? [], bypassParsers].flat()
    return
  }
  try {
    if (own !== undefined) addParsers(instance, (scopeOf(instance) as Scope).current(own).active)
  } catch (error) {
    route.problem = error
  }
  wrapRouteCompilers(route, options)
  const hooks = [options.preValidation ?? []].flat()
  options.preValidation = [...(hooks.length > 0 ? [receiveLateBody, ...hooks] : []), announceValidation]
}

function addStartUpHooks(instance: FastifyInstance, root: Scope): void {
  const table = routeTableOf(root)
  table.hasEarlyRoutes = hasRoutes(instance)
  instance.addHook('onRoute', function (options) {
    if (scopeOf(this)?.root === root) adoptRoute(this, options, table)
  })
  instance.addHook('onReady', function checkRoutes(done) {
    table.started = true
    for (const route of table.routes.filter(({ isGenerated }) => !isGenerated)) {
      duringSetup(routeName(route.options), () => route.check())
      for (const contract of route.replyContracts) checkOptionOrder(route.instance, routeName(route.options), contract)
    }
    for (const each of new Set([instance, ...table.routes.map((route) => route.instance)])) {
      finalizeParsers(each)
      for (const [id, schema] of Object.entries(each.getSchemas())) checkSchema(each, `the schema ${id}`, schema)
    }
    done()
  })
}

/** Adds the core's hooks to the scope at the root of a tree of scopes. */
export function addHooks(instance: FastifyInstance, root: Scope): void {
  addStartUpHooks(instance, root)

  instance.addHook('preValidation', function (request, reply, done) {
    const exchange = exchangeOf(request)
    const chunks = exchange?.body?.chunks
    if (chunks) reply.raw.once('close', () => chunks.close())
    if (exchange) normalizeRequest(request, exchange)
    // A route that was declared before the core loaded has no hook of ours that comes later.
    if (exchange?.plan.hasRouteHooks) done()
    else announceValidation.call(this, request, reply, done)
  })

  // For what the validators have left: a route that has none, or one that they could not serve.
  instance.addHook('preHandler', (request, _reply, done) => {
    const exchange = exchangeOf(request)
    const { validationError } = request
    // attachValidation takes wrong values, but not a body that is beyond a limit.
    if (exchange && isInputError(validationError) && !validationError?.validation) return done(validationError as never)
    if (exchange && !validationError && !request.is404) decodeRequest(request, exchange)
    done()
  })

  instance.addHook('onError', (request, reply, error, done) => {
    const exchange = exchangeOf(request)
    keepConnection(reply, error)
    if (exchange) noteFailure(reply, exchange, error)
    done()
  })

  instance.addHook('onSend', (request, reply, payload, done) => {
    const exchange = exchangeOf(request)
    // A parent that registers the suite after its child has adds a second set of hooks to the child's routes.
    if (exchange?.plan.scope.root !== root) return done(null, payload)
    const result = finishPayload(reply, exchange, payload)
    if (exchange.varies) addVary(reply, exchange)
    if (!isThenable(result)) return done(null, result)
    result.then((finished) => {
      if (exchange.varies) addVary(reply, exchange)
      done(null, finished)
    }, done)
  })
}
