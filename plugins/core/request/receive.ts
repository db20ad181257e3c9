// The request's side: what happens just before and just after the validator.
import type { FastifyRequest } from 'fastify'
import { mismatch } from '../../../schemas/values/fault.js'
import { isObject, type Members } from '../../../schemas/values/objects.js'
import { oneOf } from '../../../schemas/values/scalars.js'
import { nonFiniteShield, type Restore } from '../../../schemas/validation/preserve.js'
import { NotAcceptable, UnknownFormat } from '../../formats/errors.js'
import { charsetOf, essenceOf } from '../../formats/media-type.js'
import { askedFormat } from '../reply/choose.js'
import type { Exchange } from '../exchange.js'
import { unsupportedMediaType } from './parsers.js'

function checkAcceptable(request: FastifyRequest, exchange: Exchange): void {
  const { plan, asked } = exchange
  const { formatParam, strict } = plan.settings
  const name = askedFormat(exchange)
  const { successes } = plan
  if (asked !== undefined && name === undefined) {
    const names = new Set(plan.successReplies.flatMap(({ negotiator }) => negotiator.offers.map((offer) => offer.name)))
    throw new UnknownFormat(`querystring/${formatParam} ${mismatch(oneOf([...names]), asked).message}`)
  }
  const query = plan.request.declared.query
  if (formatParam && query?.kind === 'object' && query.closed && isObject(request.query)) {
    // The parameter is ours; a schema that forbids other members must not refuse it.
    if (!query.members.some((member) => member.wireName === formatParam)) delete request.query[formatParam]
  }

  const { accept } = request.raw.headers
  if (!strict || successes.named([exchange.named, name], accept)) return
  if (name !== undefined || !successes.satisfies(accept)) {
    const offered = [...new Set(successes.offers.map((offer) => offer.mediaType))].join(', ')
    throw new NotAcceptable(
      `${name ? `querystring/${formatParam}` : 'Accept'} matches none of the offered types: ${offered}`,
    )
  }
}

/** Takes over a body that one of the app's parsers has read. */
function convertParsedBody(request: FastifyRequest, exchange: Exchange, header: string): void {
  const { request: input, settings } = exchange.plan
  const mediaType = essenceOf(header)
  const parser = input.parserFor(mediaType)
  // Fastify validates nothing for a type that a `content` map lacks.
  const part = (exchange.body = parser?.part ?? input.foreign(mediaType))
  if (!part) throw unsupportedMediaType()
  exchange.isForeign = !parser
  const fromParsed = parser?.fromParsed
  if (!fromParsed) return part.normalize(request)
  part.apply(request, (parsed) =>
    fromParsed(parsed, { mediaType, charset: charsetOf(header), limits: settings.limits }),
  )
}

export function beforeValidation(request: FastifyRequest, exchange: Exchange): void {
  const { settings, request: input } = exchange.plan
  if ((settings.strict || exchange.asked !== undefined) && !request.is404 && !exchange.handedOver)
    checkAcceptable(request, exchange)
  if (!exchange.body && request.body !== undefined && !request.is404) {
    convertParsedBody(request, exchange, request.raw.headers['content-type'] ?? '')
  }
  for (const part of input.parts) part.normalize(request)
}

/** Runs after the app's own preValidation hooks, so that what they change is what gets restored. */
export function shield(request: FastifyRequest, exchange: Exchange): void {
  const { plan } = exchange
  const body = exchange.isForeign ? undefined : exchange.body
  if (!body?.shield && !exchange.nonFinite && plan.request.parts.length === 0) return
  const restores: Restore[] = (exchange.restores = [])
  for (const part of [...plan.request.parts, body]) part?.protect(request, restores)
  if (exchange.nonFinite) nonFiniteShield(request as unknown as Members, 'body', restores)
}

export function afterValidation(request: FastifyRequest, exchange: Exchange): void {
  if (exchange.restores) for (const restore of exchange.restores.reverse()) restore()
  exchange.restores = undefined
  // With attachValidation the handler runs on input that may not fit, and gets it as it came.
  if (request.validationError || request.is404) return
  for (const part of exchange.plan.request.parts) part.decode(request)
  exchange.body?.decode(request)
}
