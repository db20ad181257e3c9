// The help page of a scope, with its schema files.
import type { FastifyInstance, FastifyPluginCallback, RouteOptions } from 'fastify'
import { lazy } from '../../schemas/values/objects.js'
import { NAME, checkOptions } from '../formats/options.js'
import { featurePlugin } from '../core/plugin.js'
import { routeTableOf, routesWithin, type Route } from '../core/routes.js'
import { warn } from '../core/near-misses.js'
import { scopeOf, type Scope } from '../core/scope.js'
import { BadSetup } from '../formats/errors.js'
import { Downloads } from './page/downloads.js'
import { describeRoute, type Operation } from './page/operations.js'
import { helpPage, type Links } from './page/render.js'

/** The options of the help page. */
export interface HelpOptions {
  /** The page's heading. The default is `Operations`. */
  title?: string
  /** Within the scope's prefix. The default is `/help`. */
  path?: string
}

declare module 'fastify' {
  // As @fastify/swagger declares them.
  interface FastifySchema {
    summary?: string
    description?: string
    hide?: boolean
  }

  interface FastifyContextConfig {
    /** False hides the route from the help page. */
    help?: boolean
  }
}

// The page has no scripts and loads nothing.
const POLICY = "default-src 'none'; style-src 'unsafe-inline'"

function isShown({ options }: Route): boolean {
  const { schema, config } = options as Pick<RouteOptions, 'schema' | 'config'>
  return config?.help ?? schema?.hide !== true
}

/** Fastify shows no plugin the routes that were declared before it loaded, nor whether they are to be hidden. */
function checkEarlyRoutes(instance: FastifyInstance, path: string): void {
  const { root } = scopeOf(instance) as Scope
  const { early, hasEarlyRoutes } = routeTableOf(root)
  if (root.owner !== instance || !hasEarlyRoutes) return
  const advice =
    'declared before fastify-formats had loaded; put `await` before each `app.register` that comes ahead of them'
  const place = `GET ${instance.prefix}${path}`
  if (!routesWithin(instance).some(isShown))
    throw new BadSetup(`${place}: the page cannot list the routes, which were ${advice}`)
  if (early.size > 0)
    warn(instance, 'FST_FMT_EARLY_ROUTES', `${place}: the page lacks ${[...early].join(', ')}, ${advice}`)
}

/** They are relative, so that they hold behind a proxy and under a prefix with parameters. */
function linksOf(prefix: string, path: string, hasSlash: boolean): Links {
  const steps = path.split('/').slice(1)
  const up = '../'.repeat(steps.length - (hasSlash ? 0 : 1)) || './'
  return {
    folder: hasSlash ? '.' : (steps.at(-1) as string),
    addressOf(url) {
      const rest = url.slice(prefix.length).replace(/^\//, '')
      return /[:*]/.test(rest) ? undefined : up + rest
    },
  }
}

function setUp(instance: FastifyInstance, options: HelpOptions): void {
  checkOptions(options, { title: NAME, path: ['a path such as /help', (path) => /^(\/[\w.~-]+)+$/.test(String(path))] })
  const { path = '/help', title = instance.prefix ? `Operations at ${instance.prefix}` : 'Operations' } = options

  instance.addHook('onReady', (done) => {
    checkEarlyRoutes(instance, path)
    done()
  })

  const described = lazy(async () => {
    const downloads = new Downloads()
    const operations: Operation[] = []
    for (const route of routesWithin(instance).filter(isShown)) {
      operations.push(await describeRoute(route, downloads))
    }
    return { operations, downloads }
  })

  const hidden = { schema: { hide: true }, config: { formats: false as const, help: false } }
  instance.get(path, hidden, async (request, reply) => {
    const hasSlash = request.url.split('?')[0]?.endsWith('/') === true
    const page = helpPage(title, (await described()).operations, linksOf(instance.prefix, path, hasSlash))
    return reply.type('text/html; charset=utf-8').header('content-security-policy', POLICY).send(page)
  })
  instance.get<{ Params: { file: string } }>(`${path}/:file`, hidden, async (request, reply) => {
    const file = (await described()).downloads.files.get(request.params.file)
    if (!file) reply.callNotFound()
    return file ? reply.type(`${file.mediaType}; charset=utf-8`).send(file.text) : reply
  })
}

/**
 * Serves a page that describes the routes of its scope, with sample bodies and schema files.
 *
 * @example
 * await app.register(help, { title: 'Team tasks' }) // GET /help
 */
const help: FastifyPluginCallback<HelpOptions> = featurePlugin('help', setUp)

export default help
