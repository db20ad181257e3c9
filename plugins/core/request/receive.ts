// The request's side: from what was parsed to the plain value, and from the validated value to the handler's.
import type { FastifyRequest } from 'fastify'
import { mismatch } from '../../../schemas/values/fault.js'
import { isObject } from '../../../schemas/values/objects.js'
import { oneOf } from '../../../schemas/values/scalars/parse.js'
import { NotAcceptable, UnknownFormat, readError } from '../../formats/errors.js'
import type { Exchange } from '../exchange.js'
import { askedFormat } from '../negotiation/choose.js'
import { convertParsedBody } from './body.js'
import { hasYielded } from './parsers.js'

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

  const { accept } = request.headers
  if (!strict || successes.named([exchange.named, name], accept)) return
  if (name !== undefined || !successes.satisfies(accept)) {
    const offered = [...new Set(successes.offers.map((offer) => offer.mediaType))].join(', ')
    throw new NotAcceptable(
      `${name ? `querystring/${formatParam}` : 'Accept'} matches none of the offered types: ${offered}`,
    )
  }
}

/** Makes every part a plain value, for the `preValidation` hooks and the validator. */
export function normalizeRequest(request: FastifyRequest, exchange: Exchange): void {
  if (exchange.stage !== 'parsing' || request.is404) return
  exchange.stage = 'validating'
  const { settings, request: plan } = exchange.plan
  if ((settings.strict || exchange.asked !== undefined) && exchange.extension !== 'plugin')
    checkAcceptable(request, exchange)
  if (!exchange.body && request.body !== undefined) convertParsedBody(request, exchange, hasYielded(request.server))
  for (const part of plan.parts)
    if (part.name !== 'query' || !exchange.isQuerySupplied) part.normalize(request, exchange.faultsOf(part))
}

/** Makes every part the handler's value, once all have passed the validator. */
export function decodeRequest(request: FastifyRequest, exchange: Exchange): void {
  if (exchange.stage !== 'validating') return
  exchange.stage = 'handling'
  // These are left where the suite could not wrap the validator.
  for (const part of exchange.mistakes ? [...exchange.plan.request.parts, exchange.body?.part] : []) {
    const [fault] = (part && !part.isForeign && exchange.mistakes?.get(part.name)) || []
    if (part && fault) throw readError(fault, part.subject)
  }
  for (const part of exchange.plan.request.parts) part.decode(request)
  if (!exchange.body?.rows || request.body !== exchange.body.rows) exchange.body?.part.decode(request)

  const undeclared = exchange.body?.undeclared
  const { body } = request
  if (!undeclared || !isObject(body)) return
  // A `preHandler` hook can still ask for one by name, but nothing copies or stores it.
  for (const key of Object.keys(undeclared)) {
    if (body[key] === undeclared[key]) Object.defineProperty(body, key, { enumerable: false })
  }
}
