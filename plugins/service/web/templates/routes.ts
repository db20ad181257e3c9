// The routes of a service's operations that have templates.
import type { FastifyInstance, RouteOptions } from 'fastify'
import type { Operation } from '../../../../schemas/contract/service/operation.js'
import { escapeSegment } from '../../../../schemas/contract/service/uri-template.js'
import type { WebOperation } from '../../../../schemas/contract/service/web-operation.js'
import { isByteStream } from '../../../../schemas/contract/traits.js'
import { kErrorWriter } from '../../../core/plan.js'
import { routeTableOf, Route } from '../../../core/routes.js'
import { scopeOf, type Scope } from '../../../core/scope.js'
import type { Settings } from '../../../core/settings.js'
import { REWRITTEN } from '../../../core/undocumented/url-rewriting.js'
import { scriptJsonOptions } from '../../../formats/json/script.js'
import libraries from '../../../formats/libraries.cjs'
import { CALL_TYPE, callParser } from '../../soap/call-request.js'
import { errorWriter, refuse } from './errors.js'
import { addPadding, checkCallback, selectFormat } from './reply.js'
import { bodyParser, fillBodyHook, readParametersHook } from './request.js'
import { routerOf } from './router.js'

/** What the route of an operation with a template has, beside the parts of every operation's route. */
export interface TemplateRoute extends Pick<RouteOptions, 'url' | 'method' | 'constraints'> {
  formats: Settings
  config: object
  /** The schema of a successful reply. */
  response: unknown
  onRequest: unknown[]
  preValidation: unknown
  onSend: unknown
}

/** Pages write JSON for ASMX by hand, with single quotes and bare names. */
function parseScript(text: string): unknown {
  try {
    return JSON.parse(text)
  } catch {
    return libraries.json5().parse(text)
  }
}

/** Prepares a scope for such routes. It replaces the scope's parsers, since WCF goes by the operation and not by the type. */
export function prepareTemplateScope(instance: FastifyInstance): void {
  instance.removeAllContentTypeParsers()
  instance.addContentTypeParser(CALL_TYPE, callParser)
  instance.addContentTypeParser('*', bodyParser(instance))
  const url = routerOf(instance).addBase(instance)
  if (url === undefined) return
  instance.route({
    ...{ method: instance.supportedMethods, url, constraints: REWRITTEN, exposeHeadRoute: false },
    ...{ schema: { hide: true }, config: { formats: false, help: false } },
    onRequest: refuse,
    handler: (_request, reply) => reply.callNotFound(),
  })
}

/** Adds the operation to the app's templates, and gives the options of its route. */
export function templateRouteOf(
  instance: FastifyInstance,
  service: string,
  operation: Operation,
  jsonp = false,
): TemplateRoute {
  const { web, output, definition } = operation
  const template = operation.template as WebOperation
  const { script, reply } = template
  const own = (definition.formats ?? {}) as Settings
  const scope = scopeOf(instance) as Scope
  const names = ['json', 'xml'].filter((name) => scope.formats.has(name))
  const json = script && {
    ...scope.settings.options.get('json'),
    ...scriptJsonOptions(script, scope.settings.options.get('json')),
    ...(script === 'asmx' && { parse: parseScript }),
    ...own.json,
  }
  const isStream = output !== undefined && isByteStream(output)
  return {
    url: routerOf(instance).add(instance, service, operation),
    method: web?.method === '*' ? instance.supportedMethods : (web?.method as string),
    constraints: REWRITTEN,
    formats: {
      ...{ request: names, response: names, plainText: false, strict: false },
      ...own,
      ...(json && { json, request: ['json'], response: ['json'], default: 'json', automatic: false }),
    },
    config: { [kErrorWriter]: errorWriter(script) },
    response: isStream ? { content: { 'application/octet-stream': { schema: definition.output } } } : reply?.schema,
    onRequest: [jsonp && checkCallback, selectFormat, readParametersHook(template, json)],
    preValidation: fillBodyHook(operation),
    onSend: jsonp && addPadding,
  }
}

/** Tells the help page and OpenAPI the template of the route that was added last. */
export function describeTemplate(instance: FastifyInstance, { template, body }: Operation): void {
  const { uri, path } = template as WebOperation
  const [prefix, route] = [
    instance.prefix.replace(/\/$/, ''),
    routeTableOf(scopeOf(instance) as Scope).routes.at(-1) as Route,
  ]
  let next = 0
  const variable = (): string => `{${path[next++]?.wireName}}`
  const segments = uri.segments.map(({ literals }) =>
    literals.map(escapeSegment).reduce((text, literal) => text + variable() + literal),
  )
  route.template = {
    text: `${prefix}/${uri.text.replace(/^\//, '')}`,
    path: [prefix, ...segments, ...(uri.hasFinalSlash ? [uri.wildcard ? variable() : ''] : [])].join('/'),
    literals: uri.query.flatMap(({ key, literal }) => (literal === undefined ? [] : [[key, literal]])),
    takesStream: body !== undefined && isByteStream(body.contract),
  }
}
