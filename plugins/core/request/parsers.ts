// The content type parser that hands a body to the route's reader.
import { errorCodes, type FastifyInstance, type FastifyRequest } from 'fastify'
import { isThenable } from '../../../schemas/values/objects.js'
import type { ActiveFormat } from '../../formats/active.js'
import type { ReadContext } from '../../formats/format.js'
import { charsetOf, essenceOf } from '../../formats/media-type.js'
import { exchangeOf } from '../exchange.js'

type Done = (error: Error | null, body?: unknown) => void

const JSON_TYPE = 'application/json'
const escaped = (text: string): string => text.replace(/[.*+?^${}()|[\]\\/]/g, '\\$&')

const patternOf = (source: string): RegExp => new RegExp(`^${source}(?:;|$)`)

export function unsupportedMediaType(): Error {
  return new errorCodes.FST_ERR_CTP_INVALID_MEDIA_TYPE()
}

function bodyParser(instance: FastifyInstance): (request: FastifyRequest, body: Buffer, done: Done) => void {
  const { onProtoPoisoning = 'error', onConstructorPoisoning = 'error' } = instance.initialConfig
  const fastifyJson = instance.getDefaultJsonParser(onProtoPoisoning, onConstructorPoisoning)

  function parseJson(request: FastifyRequest, text: string): unknown {
    let failure: Error | null = null
    let parsed: unknown
    void fastifyJson(request, text, (error, value) => {
      failure = error
      parsed = value
    })
    if (failure) throw failure as Error
    return parsed
  }

  function read(request: FastifyRequest, body: Buffer): unknown {
    const header = request.raw.headers['content-type'] ?? ''
    const exchange = exchangeOf(request)
    // Most clients send the bare type, which needs no parsing.
    const exact = exchange?.plan.request.parsers.get(header)
    const mediaType = exact ? header : essenceOf(header)
    if (!exchange || request.is404) {
      if (mediaType === JSON_TYPE) return parseJson(request, body.toString())
      if (request.is404) return undefined
    }
    const parser = exact ?? exchange?.plan.request.parserFor(mediaType)
    if (!exchange || !parser) throw unsupportedMediaType()
    const { limits } = exchange.plan.settings
    const context: ReadContext = {
      mediaType,
      charset: exact ? undefined : charsetOf(header),
      limits,
      parseJson: (text) => parseJson(request, text),
    }
    const value = parser.read(body, context)
    exchange.body = parser.part
    exchange.nonFinite = context.nonFinite === true
    return value
  }

  return (request, body, done) => {
    let value: unknown
    try {
      value = read(request, body)
    } catch (error) {
      return done(error as Error)
    }
    if (isThenable(value)) value.then((settled) => done(null, settled), done)
    else done(null, value)
  }
}

/** Ours are patterns, so a parser that the app adds by name, before or after, wins and does not clash. */
export function addParsers(instance: FastifyInstance, formats: ActiveFormat[]): void {
  for (const { format, mediaTypes } of formats.filter((active) => active.format.reader !== undefined)) {
    const sources = mediaTypes.map((type) => escaped(essenceOf(type)))
    // An SVG upload is a file, and belongs to the app's parser for images.
    for (const source of format.suffix ? [`(?!image/)[^;]+${escaped(format.suffix)}`, ...sources] : sources) {
      const pattern = patternOf(source)
      if (!instance.hasContentTypeParser(pattern))
        instance.addContentTypeParser(pattern, { parseAs: 'buffer' }, bodyParser(instance))
    }
  }
}

/** Fastify's own JSON parser reads every charset as UTF-8, so ours takes its place. An app's own stays. */
export function retireDefaultJsonParser(instance: FastifyInstance): void {
  try {
    // Only Fastify's own can be replaced without an error; there is no other way to tell them apart.
    instance.addContentTypeParser(JSON_TYPE, (_request, _payload, done) => done(null))
  } catch (error) {
    if (error instanceof errorCodes.FST_ERR_CTP_ALREADY_PRESENT) return
    throw error
  }
  instance.removeContentTypeParser(JSON_TYPE)
}

/** Once the app can no longer add a JSON parser of its own, ours takes the name, and so wins over the app's patterns as Fastify's did. */
export function claimJson(instance: FastifyInstance): void {
  if (instance.hasContentTypeParser(JSON_TYPE) || !instance.hasContentTypeParser(patternOf(escaped(JSON_TYPE)))) return
  instance.addContentTypeParser(JSON_TYPE, { parseAs: 'buffer' }, bodyParser(instance))
}
