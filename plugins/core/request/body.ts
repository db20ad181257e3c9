// From a body to its plain value, whether one of our readers or one of the app's parsers reads it.
import { errorCodes, type FastifyInstance, type FastifyReply, type FastifyRequest } from 'fastify'
import type { ListContract } from '../../../schemas/contract/contract.js'
import { nonNull, allowsNull, isUndeclared } from '../../../schemas/contract/traits.js'
import { isObject, isThenable } from '../../../schemas/values/objects.js'
import { bytesSpelling } from '../../../schemas/values/scalars/bytes.js'
import type { TolerantContext } from '../../formats/bind.js'
import type { ReadContext } from '../../formats/format.js'
import { isKeyValues } from '../../formats/form/read/upload.js'
import { charsetOf, essenceOf } from '../../formats/media-type.js'
import { IncomingRows } from '../../formats/rows/stream.js'
import { exchangeOf, type Exchange } from '../exchange.js'
import { RequestChunks } from './chunks.js'
import { collectPayload, type RequestStream } from './payload.js'

type Done = (error: Error | null, body?: unknown) => void

/** A content type parser, as Fastify calls it. */
export type ContentTypeParser = (request: FastifyRequest, payload: RequestStream, done: Done) => void

/** The one media type of ours that Fastify has a parser for. */
export const JSON_TYPE = 'application/json'
/** Fastify has a parser for this one too. A format reads it only if its `mediaTypes` list it. */
export const TEXT_TYPE = 'text/plain'
const MULTIPART = 'multipart/form-data'

const Unsupported = errorCodes.FST_ERR_CTP_INVALID_MEDIA_TYPE
const NAMES_TYPE = new Unsupported('a/b').message.endsWith(': a/b')
const refusals = new WeakSet<object>()

/** Fastify's own 415. Older versions name the type in it. */
function unsupportedMediaType(request: FastifyRequest): Error {
  const error = NAMES_TYPE ? new Unsupported(request.headers['content-type']) : new Unsupported()
  refusals.add(error)
  return error
}

/** Fastify closes the connection after a parser's error, but not when it has no parser, which is what our 415 says. */
export function keepConnection(reply: FastifyReply, error: object): void {
  if (refusals.has(error) && reply.getHeader('connection') === 'close') reply.removeHeader('connection')
}

/** Fastify's JSON parser, with the app's rules on `__proto__` and its errors. */
function jsonParser(instance: FastifyInstance): (request: FastifyRequest, text: string) => unknown {
  const { onProtoPoisoning = 'error', onConstructorPoisoning = 'error' } = instance.initialConfig
  const fastifyJson = instance.getDefaultJsonParser(onProtoPoisoning, onConstructorPoisoning)
  return (request, text) => {
    let failure: Error | null = null
    let parsed: unknown
    void fastifyJson(request, text, (error, value) => {
      failure = error
      parsed = value
    })
    if (failure) throw failure as Error
    return parsed
  }
}

/** Under `wcf()`, a body that no format reads is the value of a `Bytes` contract. */
function rawReader(exchange: Exchange, mediaType: string): ((bytes: Buffer) => unknown) | undefined {
  const { request } = exchange.plan
  const part = request.parserFor(mediaType) ? undefined : request.foreign(mediaType)
  const contract = part && nonNull(part.contract)
  if (!part || contract?.kind !== 'bytes') return undefined
  return (bytes) => ((exchange.body = { part }), bytesSpelling(contract).write(bytes))
}

function readAndReport(read: (bytes: Buffer) => unknown, bytes: Buffer, done: Done): void {
  let value: unknown
  try {
    value = read(bytes)
  } catch (error) {
    return done(error as Error)
  }
  if (isThenable(value)) value.then((settled) => done(null, settled), done)
  else done(null, value)
}

/**
 * The parser that hands a body to its route's reader. `claims` says which media types may reach one. `otherwise` reads
 * for a route that has no such reader.
 */
export function contentTypeParser(
  instance: FastifyInstance,
  { claims, otherwise }: { claims?: (essence: string) => boolean; otherwise?: (bytes: Buffer) => unknown } = {},
): ContentTypeParser {
  const parseJson = jsonParser(instance)

  function readerFor(
    request: FastifyRequest,
    payload: RequestStream,
    exchange?: Exchange,
  ): ((bytes: Buffer) => unknown) | IncomingRows | undefined {
    const header = request.headers['content-type'] ?? ''
    // Most clients send the bare type, which needs no parsing.
    const exact = exchange?.plan.request.parsers.get(header)
    const mediaType = exact ? header : essenceOf(header)
    const raw = exchange?.plan.isDotnet && !exact && !request.is404 ? rawReader(exchange, mediaType) : undefined
    if (raw) return raw
    if (claims?.(mediaType) === false) return undefined
    if (!exchange || request.is404)
      return mediaType === JSON_TYPE ? (bytes) => parseJson(request, bytes.toString()) : undefined
    const parser = exact ?? exchange.plan.request.parserFor(mediaType)
    if (!parser) return undefined
    const context: TolerantContext = {
      faults: exchange.faultsOf(parser.part),
      mediaType,
      charset: exact ? undefined : charsetOf(header),
      limits: exchange.plan.settings.limits,
      parseJson: (text) => parseJson(request, text),
    }
    if (parser.rows) {
      const [{ part }, chunks] = [parser, new RequestChunks(request, payload)]
      const rows = new IncomingRows({
        chunks,
        reader: parser.rows(),
        list: part.contract as ListContract,
        context,
        finish: part.checkingRowDecoder(),
      })
      exchange.body = { part, rows, chunks }
      return rows
    }
    const note = (value: unknown): unknown => {
      const { nonFinite, undeclared, locate } = context
      exchange.body = { part: parser.part, nonFinite, undeclared, locate }
      return undeclared && isObject(value) ? Object.assign(value, undeclared) : value
    }
    return (bytes) => {
      // .NET's clients name a type for a body that is null, or that is not there.
      if (
        bytes.length === 0 &&
        exchange.plan.isDotnet &&
        parser.active.format.suffix &&
        allowsNull(parser.part.contract)
      )
        return note(isUndeclared(parser.part.contract) ? undefined : null)
      const value = parser.read(bytes, context)
      return isThenable(value) ? value.then(note) : note(value)
    }
  }

  return (request, payload, done) => {
    let read: ReturnType<typeof readerFor>
    try {
      read = readerFor(request, payload, exchangeOf(request)) ?? otherwise
    } catch (error) {
      return done(error as Error)
    }
    if (!read) return done(request.is404 ? null : unsupportedMediaType(request))
    if (typeof read !== 'function') return done(null, read)
    const chosen = read
    collectPayload(payload, request.headers['content-length'], request.routeOptions.bodyLimit, (error, bytes) =>
      bytes ? readAndReport(chosen, bytes, done) : done(error),
    )
  }
}

/** Takes over a body that one of the app's parsers has read. With `anyType`, no format of ours has a say in it. */
export function convertParsedBody(request: FastifyRequest, exchange: Exchange, anyType: boolean): void {
  const { request: plan, settings } = exchange.plan
  const header = request.headers['content-type'] ?? ''
  const mediaType = essenceOf(header)
  const parser = plan.parserFor(mediaType)
  // Fastify validates nothing for a type that a `content` map lacks.
  const part = parser?.part ?? (anyType ? plan.partFor(mediaType) : plan.foreign(mediaType))
  if (!part) throw unsupportedMediaType(request)
  const isUpload = !parser && mediaType === MULTIPART && part.contract.kind !== 'unknown' && isKeyValues(request.body)
  exchange.body = { part, isForeign: !parser && !isUpload }
  const faults = exchange.faultsOf(part)
  if (isUpload) {
    const context: TolerantContext = { mediaType, limits: settings.limits, faults }
    part.readUpload(request, context, plan.tableReaderOf)
    exchange.body = { part, locate: context.locate, nonFinite: context.nonFinite }
    return
  }
  const fromParsed = parser?.fromParsed
  if (!fromParsed) return part.normalize(request, faults)
  const context: ReadContext = { mediaType, charset: charsetOf(header), limits: settings.limits }
  part.apply(request, (parsed) => fromParsed(parsed, context), faults)
  // The app's parser gave these to the handler before there was a contract to read by.
  if (context.undeclared && isObject(request.body)) Object.assign(request.body, context.undeclared)
}

/** @fastify/multipart makes the body in a `preValidation` hook, which may come after ours. Tells whether it has. */
export function convertLateBody(request: FastifyRequest, exchange: Exchange): boolean {
  if (exchange.body || request.body === undefined) return false
  if (essenceOf(request.headers['content-type'] ?? '') !== MULTIPART) return false
  if (!exchange.plan.request.foreign(MULTIPART)) return false
  convertParsedBody(request, exchange, false)
  return true
}
