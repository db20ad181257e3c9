// The SOAP endpoint. It reads the envelope, and then routes the same request again, as its operation's web request.
// So whatever guards the operation, by hook, by URL, by method or by `config`, guards the SOAP call too.
import { errorCodes, type FastifyInstance, type FastifyReply, type FastifyRequest } from 'fastify'
import { Fault, excerpt, within } from '../../schemas/values/fault.js'
import type { Limits } from '../../schemas/values/limits.js'
import { lazy, put, take, type Members } from '../../schemas/values/objects.js'
import type { Service } from '../../schemas/contract/operation.js'
import { addressWriter } from '../formats/form/address.js'
import { finisher } from '../formats/codec.js'
import { readError, settingUp } from '../formats/errors.js'
import type { ReadContext } from '../formats/format.js'
import { parseMediaType, withUtf8 } from '../formats/media-type.js'
import { scopeOf, type Scope } from '../core/scope.js'
import { EnvelopeError } from '../soap/faults.js'
import { soapServiceOf, type SoapOperation, type SoapService } from '../soap/messages.js'
import { readEnvelope } from '../soap/read.js'
import { SOAP_11, SOAP_12, VERSIONS } from '../soap/versions.js'
import { wsdlWriter } from '../soap/wsdl.js'
import type { Cursor } from '../formats/xml/syntax/cursor.js'
import { namespacesAgree } from '../formats/xml/syntax/names.js'
import { callOf, startCall, type Call } from './call.js'
import { noteError, sendEnvelope } from './soap-reply.js'
import type { SoapOptions } from './types.js'

const MEDIA_TYPES = [SOAP_11.mediaType, SOAP_12.mediaType, 'application/xml']
const BODY_HEADERS = ['content-type', 'content-length', 'transfer-encoding', 'content-encoding']

const refusal = (reason: string): EnvelopeError => new EnvelopeError({ code: 'Sender', reason })
const pathOf = (request: FastifyRequest): string => request.url.split('?', 1)[0] as string

function operationAt(cursor: Cursor, { operations, service }: SoapService, action: string): SoapOperation {
  const soap = operations.get(cursor.local)
  if (!soap || !namespacesAgree(cursor.namespace, service.namespace)) {
    throw refusal(`${service.name} has no operation ${excerpt(cursor.local)} in "${excerpt(cursor.namespace, 100)}"`)
  }
  if (action !== '' && action !== soap.action)
    throw refusal(`the action must be "${soap.action}", found "${excerpt(action, 100)}"`)
  return soap
}

function readCall(
  request: FastifyRequest,
  bytes: Buffer,
  service: SoapService,
  limits: Limits,
): NonNullable<Call['dispatched']> {
  const call = callOf(request) as Call
  const { essence: mediaType, parameters } = parseMediaType(request.headers['content-type'] ?? '')
  const action = (parameters.get('action') ?? String(request.headers.soapaction ?? '')).replace(/^"(.*)"$/, '$1')
  const context: ReadContext = { mediaType, charset: parameters.get('charset'), limits }
  const expected = VERSIONS.find((version) => version.mediaType === mediaType)
  const { version, headers, body } = readEnvelope(
    bytes,
    context,
    { expected, understood: service.headers },
    (cursor, found) => {
      call.version = found
      const soap = operationAt(cursor, service, action)
      return { soap, input: soap.request.read(cursor) as Members }
    },
  )
  const decoded: Members = {}
  for (const [name, value] of headers) {
    const contract = service.service.headers.get(name)
    put(decoded, name, contract ? finisher(contract, `Header/${name}`)(value) : value)
  }
  const info = { version: version.name, operation: body.soap.operation.name, headers: decoded }
  return { ...body, nonFinite: context.nonFinite === true, info }
}

/** Adds the routes for calls and for the WSDL. It replaces the parsers of the scope. */
export function addEndpoint(instance: FastifyInstance, service: Service, options: SoapOptions): void {
  const prepared = lazy(() => {
    const { settings } = (scopeOf(instance) as Scope).final()
    const soap = soapServiceOf(service, settings.options.get('xml') ?? {})
    return { soap, limits: settings.limits, wsdl: wsdlWriter(soap) }
  })
  instance.addHook('onReady', (done) => {
    settingUp(`POST ${instance.prefix}${options.path}`, prepared)
    done()
  })

  const addresses = new Map(service.operations.map((operation) => [operation, addressWriter(operation)]))
  const ownSegments = options.path.split('/').filter(Boolean).length

  function dispatch(request: FastifyRequest, reply: FastifyReply, bytes: Buffer): void {
    const dispatched = readCall(request, bytes, prepared().soap, prepared().limits)
    const { operation } = dispatched.soap
    const method = operation.definition.method.toUpperCase()
    // The prefix as this request has it, since it may have parameters.
    const segments = pathOf(request).split('/').filter(Boolean)
    const prefix = segments
      .slice(0, segments.length - ownSegments)
      .map((segment) => `/${segment}`)
      .join('')
    const url = prefix + addresses.get(operation)?.(dispatched.input)

    const found = operation.path.length > 0 ? (instance.findRoute({ method, url }) as { params: Members } | null) : null
    for (const { wireName } of operation.path) {
      const value = take(dispatched.input, wireName) as string | undefined
      // It may be too long for the router, or spell the path of another route.
      if (value !== undefined && found?.params[wireName] !== String(value)) {
        throw within(new Fault('value', "is no value that the operation's path takes"), wireName)
      }
    }

    ;(callOf(request) as Call).dispatched = dispatched
    const { raw } = request
    for (const name of BODY_HEADERS) delete raw.headers[name]
    Object.assign(raw, { method, url })
    reply.hijack()
    instance.routing(raw, reply.raw)
  }

  const config = { ...options.config, formats: false as const, help: false }

  // Dispatching from the parser means that the scope's later hooks run once, for the operation.
  instance.removeAllContentTypeParsers()
  instance.addContentTypeParser(MEDIA_TYPES, { parseAs: 'buffer' }, (request, bytes, done) => {
    try {
      if (!request.is404) dispatch(request, (callOf(request) as Call).reply, bytes as Buffer)
    } catch (error) {
      return done(readError(error, 'Envelope'))
    }
    done(null)
  })
  instance.post(options.path, {
    config,
    schema: { hide: true },
    bodyLimit: options.bodyLimit,
    onRequest(_request, reply, done) {
      startCall(reply)
      done()
    },
    onError(request, reply, error, done) {
      startCall(reply)
      if (error instanceof errorCodes.FST_ERR_CTP_INVALID_MEDIA_TYPE) reply.header('accept', MEDIA_TYPES.join(', '))
      noteError.call(this, request, reply, error, done)
    },
    onSend(request, reply, payload, done) {
      startCall(reply)
      sendEnvelope.call(this, request, reply, payload, done)
    },
    handler() {
      throw refusal('the request has no envelope')
    },
  })

  instance.get(options.path, { config, schema: { hide: true } }, (request, reply) => {
    if (!Object.keys(request.query as Members).some((key) => /^(single)?wsdl$/i.test(key))) return reply.callNotFound()
    const { address = `${request.protocol}://${request.host}${pathOf(request)}` } = options
    void reply
      .type(withUtf8('text/xml'))
      .send(prepared().wsdl(typeof address === 'string' ? address : address(request)))
  })
}
