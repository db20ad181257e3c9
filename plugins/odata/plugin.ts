// The routes of an OData service.
import type { FastifyInstance, FastifyPluginCallback, FastifyReply, FastifyRequest, HTTPMethods } from 'fastify'
import { excerpt } from '../../schemas/values/fault.js'
import { lazy, type Members } from '../../schemas/values/objects.js'
import { mergeVary } from '../core/negotiation/vary.js'
import { featurePlugin } from '../core/plugin.js'
import { NotAcceptable, duringSetup } from '../formats/errors.js'
import { addQueries } from '../query/setup.js'
import { Answer } from './answer.js'
import { csdlOf } from './csdl.js'
import { around, send } from './documents.js'
import { NotFound, NotImplemented, OldVersion, sendError } from './errors.js'
import { ROUTE_OPTIONS, checkODataOptions, type ODataOptions } from './options.js'
import { styleOf } from './preferences.js'
import { PreparedSet } from './source.js'
import { checkApplicable, systemOptions } from './system-options.js'

const WRITES: HTTPMethods[] = ['POST', 'PUT', 'PATCH', 'DELETE']
/** The service writes its own replies, and `$metadata` describes it. */
const OWN = { schema: { hide: true }, config: { formats: false as const, help: false } }

const restOf = (request: FastifyRequest): string => (request.params as Members)['*'] as string

function refuseWrite(request: FastifyRequest): Promise<never> {
  const what = /\/(\$|%24)batch\/?(\?|$)/.test(request.url) ? '$batch' : request.method
  return Promise.reject(
    new NotImplemented(`${what} is not implemented: this service is read-only, one request at a time`),
  )
}

/** Makes the function that gives the service's address, with no slash at its end. A prefix may have parameters. */
function rootFinder(prefix: string, address: ODataOptions['address']): (request: FastifyRequest) => string {
  const depth = prefix.split('/').filter(Boolean).length
  return (request) => {
    const path = (request.url.split('?', 1)[0] as string).split('/').filter(Boolean).slice(0, depth)
    const given = typeof address === 'function' ? address(request) : address
    return given?.replace(/\/$/, '') ?? [`${request.protocol}://${request.host}`, ...path].join('/')
  }
}

function setUp(instance: FastifyInstance, options: ODataOptions): void {
  checkODataOptions(options)
  const { sets, namespace = 'Default', address, limits } = options
  const prefix = instance.prefix.replace(/\/$/, '')
  const rootOf = rootFinder(prefix, address)
  addQueries(instance, { limits })
  instance.setErrorHandler(sendError)
  instance.addHook('onRequest', ({ headers }, reply, done) => {
    reply.header('odata-version', '4.0').header('vary', mergeVary(reply.getHeader('vary'), 'Accept, Prefer'))
    // Clients of version 3 name it in a header of their own.
    const most = parseFloat(String(headers['odata-maxversion'] ?? headers.maxdataserviceversion))
    done(
      most < 4
        ? new OldVersion(`this service speaks OData 4.0, but the client takes at most version ${most}`)
        : undefined,
    )
  })

  const sources = Object.entries(sets).map(([name, set]) => {
    const source = lazy(() => duringSetup(`GET ${prefix}/${name}`, () => new PreparedSet(instance, name, set)))
    const own = Object.fromEntries(ROUTE_OPTIONS.flatMap((key) => (set[key] ? [[key, set[key]]] : [])))
    instance.get(`/${name}*`, { ...own, ...OWN, config: { ...set.config, ...OWN.config } }, (request, reply) =>
      new Answer(source(), reply, rootOf(request), restOf(request)).send(),
    )
    return source
  })
  instance.addHook('onReady', (done) => {
    for (const source of sources) source()
    done()
  })

  const metadata = lazy(() =>
    csdlOf(
      namespace,
      sources.map((source) => source()),
    ),
  )
  const index = JSON.stringify(Object.keys(sets).map((name) => ({ name, kind: 'EntitySet', url: name })))

  function describe(reply: FastifyReply, path: string): FastifyReply {
    const { request } = reply
    if (path === '$batch') throw new NotImplemented('$batch is not implemented')
    if (path !== '' && path !== '$metadata') throw new NotFound(`there is nothing at ${excerpt(path, 100)}`)
    const asked = systemOptions(Object.entries(request.query as Members))
    checkApplicable(asked, ['$format'], path || 'the service document')
    const format = asked.get('$format')
    if (path === '') {
      const style = styleOf(request, format, [])
      return send(reply, style.mediaType, around({ context: `${rootOf(request)}/$metadata` }, style).join(index))
    }
    // Accept is passed over: clients send the same one for this as for their data.
    if (!/^(application\/)?xml\b/i.test(format ?? 'xml')) throw new NotAcceptable('$metadata is offered as xml only')
    return send(reply, 'application/xml', metadata())
  }

  // With no prefix, other paths are the app's own.
  const paths = prefix === '' ? ['', '$metadata', '$batch'] : ['', '*']
  for (const path of paths)
    instance.get(`/${path}`, OWN, (request, reply) =>
      describe(reply, (path === '*' ? restOf(request) : path).replace(/\/$/, '')),
    )
  // In a hook, so that no body is read.
  for (const path of prefix === '' ? ['$batch', ...Object.keys(sets).map((name) => `${name}*`)] : paths)
    instance.route({ ...OWN, method: WRITES, url: `/${path}`, onRequest: refuseWrite, handler: refuseWrite })
}

/**
 * Serves lists as a read-only OData 4 service, with `$metadata` from their schemas.
 * @example
 * await app.register(odata, { prefix: '/odata', sets: { Towns: { type: Town, key: 'Id', rows: () => towns } } })
 */
const odata: FastifyPluginCallback<ODataOptions> = featurePlugin('odata', setUp, { encapsulate: true })

export default odata
