// The HTTP endpoint: it takes envelopes, and gives the WSDL.
import { errorCodes, type FastifyInstance, type FastifyReply, type FastifyRequest } from 'fastify'
import type { RouteShorthandOptionsWithHandler } from 'fastify'
import type { Members } from '../../../schemas/values/objects.js'
import { collectPayload } from '../../core/request/payload.js'
import { essenceOf, parseMediaType, withUtf8 } from '../../formats/media-type.js'
import { pathKey } from '../../soap/addressing.js'
import type { Dialect } from '../../soap/dialects.js'
import { ENCODED_TYPES, encodingOf, unpack } from '../../soap/encodings/encodings.js'
import { refusal } from '../../soap/faults.js'
import { SOAP_11, SOAP_12 } from '../../soap/versions.js'
import { callOf, kCall, type Call } from '../call.js'
import { noteError } from './fault.js'
import type { Site } from './site.js'
import { sendEnvelope } from './answer.js'
import { scopeOf } from '../../core/scope.js'
import { REWRITTEN } from '../../core/undocumented/url-rewriting.js'
import { routerOf } from '../web/templates/router.js'
import type { XmlOptions } from '../../formats/xml/options.js'

/** The media types of these dialects. */
function mediaTypesOf(dialects: Dialect[] | undefined): string[] {
  const typesOf = ({ version, encoding }: Dialect): string[] =>
    encoding === 'binary'
      ? [ENCODED_TYPES.binary]
      : [version.mediaType, 'application/xml', ...(encoding === 'mtom' ? [ENCODED_TYPES.mtom] : [])]
  const all = [SOAP_11.mediaType, SOAP_12.mediaType, 'application/xml', ...Object.values(ENCODED_TYPES)]
  return all.filter((type) => dialects?.flatMap(typesOf).includes(type) ?? true)
}

const pathOf = (request: FastifyRequest): string => request.url.split('?', 1)[0] as string

/** The call of a request to the endpoint. It keeps the reply, which a parser is not given. */
type HttpCall = Call & { reply: FastifyReply }

/** Adds the routes for calls and for the WSDL. It replaces the parsers of the scope. */
export function addEndpoint(instance: FastifyInstance, site: Site, path: string): void {
  const { options } = site
  const ownSegments = path.split('/').filter(Boolean).length
  const dialects = options.bindings && site.bindings
  const mediaTypes = mediaTypesOf(dialects)

  function addressOf(request: FastifyRequest): string {
    const { address = `${request.protocol}://${request.host}${pathOf(request)}` } = options
    return typeof address === 'string' ? address : address(request)
  }

  function startCall(reply: FastifyReply): void {
    const { request } = reply
    if (callOf(request)) return
    const type = request.headers['content-type'] ?? ''
    const essence = essenceOf(type)
    const encoding = mediaTypes.includes(essence) ? encodingOf(essence) : 'text'
    const is12 = encoding === 'mtom' ? type.includes(SOAP_12.mediaType) : essence.startsWith('application/soap+')
    const call = site.newCall(is12 ? SOAP_12 : SOAP_11, encoding) as HttpCall
    call.reply = reply
    ;(request.raw as { [kCall]?: Call })[kCall] = call
  }

  function serve(request: FastifyRequest, bytes: Buffer): void {
    const call = callOf(request) as HttpCall
    const { headers, socket, httpVersion, url = '' } = request.raw
    const type = parseMediaType(headers['content-type'] ?? '')
    const arrival = {
      unpack: () => unpack(bytes, type, site.endpoint().limits, request.routeOptions.bodyLimit),
      action: String(headers.soapaction ?? '').replace(/^"(.*)"$/, '$1'),
      isOurs: (key: string) => [url, request.originalUrl, addressOf(request)].some((each) => pathKey(each) === key),
      dialects,
    }
    const segments = instance.prefix === '' ? [] : pathOf(request).split('/').filter(Boolean)
    const prefix = segments
      .slice(0, segments.length - ownSegments)
      .map((segment) => `/${segment}`)
      .join('')
    call.reply.hijack()
    site.read(call, arrival)
    site.dispatch(call, { headers, socket, httpVersion, url, prefix, bytes }, call.reply.raw)
  }

  // Serving from the parser means that the scope's later hooks run once, for the operation.
  instance.removeAllContentTypeParsers()
  instance.addContentTypeParser(mediaTypes, (request, payload, done) => {
    if (request.is404) return done(null)
    collectPayload(payload, request.headers['content-length'], request.routeOptions.bodyLimit, (error, bytes) => {
      if (bytes) serve(request, bytes)
      done(error)
    })
  })

  const config = { ...options.config, formats: false as const, help: false }
  const postOptions: RouteShorthandOptionsWithHandler = {
    // @fastify/rate-limit counts the call on its operation's route.
    config: { ...{ rateLimit: false }, ...config },
    schema: { hide: true },
    bodyLimit: options.bodyLimit,
    onRequest(_request, reply, done) {
      startCall(reply)
      done()
    },
    onError(request, reply, error, done) {
      startCall(reply)
      if (error instanceof errorCodes.FST_ERR_CTP_INVALID_MEDIA_TYPE) reply.header('accept', mediaTypes.join(', '))
      noteError.call(this, request, reply, error, done)
    },
    onSend(request, reply, payload, done) {
      startCall(reply)
      sendEnvelope.call(this, request, reply, payload, done)
    },
    handler() {
      throw refusal('the request has no envelope')
    },
  }
  instance.post(path, postOptions)
  const xml: XmlOptions = scopeOf(instance)?.settings.options.get('xml') ?? {}
  if (xml.naming === 'datacontract' && !/[:*]/.test(path)) {
    routerOf(instance).addEndpoint(instance, path)
    instance.post(path, { ...postOptions, constraints: REWRITTEN })
  }

  instance.get(path, { config, schema: { hide: true } }, (request, reply) => {
    const [, name] = Object.entries(request.query as Members).find(([key]) => /^(single)?wsdl$/i.test(key)) ?? []
    if (name === undefined) return reply.callNotFound()
    const http = addressOf(request)
    const host = URL.canParse(http) ? new URL(http).hostname : request.hostname
    const tcp = options.tcp?.address ?? `net.tcp://${host}:${site.tcpPort}${options.tcp?.path ?? path}`
    void reply.type(withUtf8('text/xml')).send(site.wsdl(name as string, { http, tcp }))
  })
}
