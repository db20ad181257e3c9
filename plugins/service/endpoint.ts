// The HTTP endpoint: it takes envelopes, and gives the WSDL.
import { errorCodes, type FastifyInstance, type FastifyReply, type FastifyRequest } from 'fastify'
import type { Members } from '../../schemas/values/objects.js'
import { collectPayload } from '../core/request/payload.js'
import { essenceOf, parseMediaType, withUtf8 } from '../formats/media-type.js'
import { refusal } from '../soap/faults.js'
import { SOAP_11, SOAP_12, VERSIONS } from '../soap/versions.js'
import { callOf, kCall, type Call } from './call.js'
import type { Site } from './site.js'
import { noteError, sendEnvelope } from './soap-reply.js'

const MEDIA_TYPES = [SOAP_11.mediaType, SOAP_12.mediaType, 'application/xml']

const pathOf = (request: FastifyRequest): string => request.url.split('?', 1)[0] as string

/** The call of a request to the endpoint. It keeps the reply, which a parser is not given. */
type HttpCall = Call & { reply: FastifyReply }

function startCall(reply: FastifyReply, site: Site): void {
  const { request } = reply
  if (callOf(request)) return
  const version = essenceOf(request.headers['content-type'] ?? '') === SOAP_12.mediaType ? SOAP_12 : SOAP_11
  Object.assign(request.raw, { [kCall]: { ...site.newCall(version), reply } satisfies HttpCall })
}

/** Adds the routes for calls and for the WSDL. It replaces the parsers of the scope. */
export function addEndpoint(instance: FastifyInstance, site: Site): void {
  const { options } = site
  const ownSegments = options.path.split('/').filter(Boolean).length

  function serve(request: FastifyRequest, bytes: Buffer): void {
    const call = callOf(request) as HttpCall
    const { headers, socket, httpVersion, url = '' } = request.raw
    const { essence: mediaType, parameters } = parseMediaType(headers['content-type'] ?? '')
    const action = (parameters.get('action') ?? String(headers.soapaction ?? '')).replace(/^"(.*)"$/, '$1')
    const context = { mediaType, charset: parameters.get('charset'), limits: site.limits() }
    const expected = VERSIONS.find((version) => version.mediaType === mediaType)
    const segments = instance.prefix === '' ? [] : pathOf(request).split('/').filter(Boolean)
    const prefix = segments
      .slice(0, segments.length - ownSegments)
      .map((segment) => `/${segment}`)
      .join('')
    call.reply.hijack()
    site.serve(
      call,
      { bytes, context, action, expected },
      { headers, socket, httpVersion, url, prefix, bytes },
      call.reply.raw,
    )
  }

  // Serving from the parser means that the scope's later hooks run once, for the operation.
  instance.removeAllContentTypeParsers()
  instance.addContentTypeParser(MEDIA_TYPES, (request, payload, done) => {
    if (request.is404) return done(null)
    collectPayload(payload, request.headers['content-length'], request.routeOptions.bodyLimit, (error, bytes) => {
      if (bytes) serve(request, bytes)
      done(error)
    })
  })

  const config = { ...options.config, formats: false as const, help: false }
  instance.post(options.path, {
    // @fastify/rate-limit counts the call on its operation's route.
    config: { rateLimit: false, ...config },
    schema: { hide: true },
    bodyLimit: options.bodyLimit,
    onRequest(_request, reply, done) {
      startCall(reply, site)
      done()
    },
    onError(request, reply, error, done) {
      startCall(reply, site)
      if (error instanceof errorCodes.FST_ERR_CTP_INVALID_MEDIA_TYPE) reply.header('accept', MEDIA_TYPES.join(', '))
      noteError.call(this, request, reply, error, done)
    },
    onSend(request, reply, payload, done) {
      startCall(reply, site)
      sendEnvelope.call(this, request, reply, payload, done)
    },
    handler() {
      throw refusal('the request has no envelope')
    },
  })

  instance.get(options.path, { config, schema: { hide: true } }, (request, reply) => {
    const [, name] = Object.entries(request.query as Members).find(([key]) => /^(single)?wsdl$/i.test(key)) ?? []
    if (name === undefined) return reply.callNotFound()
    const { address = `${request.protocol}://${request.host}${pathOf(request)}` } = options
    void reply
      .type(withUtf8('text/xml'))
      .send(site.wsdl(name as string, typeof address === 'string' ? address : address(request)))
  })
}
