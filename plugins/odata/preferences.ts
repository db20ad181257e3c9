// How a client wants its reply: `$format`, Accept and Prefer.
import type { FastifyRequest } from 'fastify'
import { quote } from '../../schemas/values/fault.js'
import { matchOf, parseAccept } from '../core/negotiation/accept.js'
import { JSON_TYPE } from '../core/request/body.js'
import type { ActiveFormat } from '../formats/active.js'
import { NotAcceptable } from '../formats/errors.js'
import { parseMediaType } from '../formats/media-type.js'

const ANYTHING = parseAccept('*/*')
const PAGE_SIZE = /(?:^|,)\s*((?:odata\.)?maxpagesize)\s*=\s*"?0*([1-9]\d{0,8})"?\s*(?:[,;]|$)/i

/** The format of a reply, as the client has asked for it. */
export interface Style {
  /** A format for lists in place of JSON. */
  table?: ActiveFormat
  mediaType: string
  /** `IEEE754Compatible`: Int64, Decimal and counts are strings. */
  quotesNumbers: boolean
  hasContext: boolean
}

/** `format` is `$format`, which goes before Accept. */
export function styleOf(request: FastifyRequest, format: string | undefined, tables: ActiveFormat[]): Style {
  const offers = [
    { name: 'json', mediaType: JSON_TYPE, table: undefined },
    ...tables.flatMap((table) => table.mediaTypes.map((mediaType) => ({ name: table.format.name, mediaType, table }))),
  ]
  const named = format?.replace(
    /^\w+(?=;|$)/,
    (name) => offers.find((each) => each.name === name.toLowerCase())?.mediaType ?? 'no/such',
  )
  const accept = parseAccept(request.headers.accept ?? '')
  const ranges = named !== undefined ? parseAccept(named) : accept.length > 0 ? accept : ANYTHING
  const [best] = offers
    .flatMap((offer) => {
      const match = matchOf(ranges, parseMediaType(offer.mediaType))
      return match && match.range.quality > 0 ? [{ ...offer, ...match }] : []
    })
    .sort((a, b) => b.range.quality - a.range.quality || b.closeness - a.closeness)
  if (!best) {
    const names = [...new Set(offers.map(({ name }) => name))].join(', ')
    throw new NotAcceptable(
      `${quote(format ?? request.headers.accept ?? '')} is not offered here; the formats are ${names}`,
    )
  }
  // Some clients have the parameters in Accept, and a plain `$format=json` besides.
  const accepted = matchOf(accept, parseMediaType(JSON_TYPE))?.range
  const parameter = (name: string): string | undefined =>
    (best.range.parameters.get(name) ?? accepted?.parameters.get(name))?.toLowerCase()
  const quotesNumbers = parameter('ieee754compatible') === 'true'
  const hasContext = (parameter('odata.metadata') ?? parameter('metadata')) !== 'none'
  const json = `${JSON_TYPE}; odata.metadata=${hasContext ? 'minimal' : 'none'}${quotesNumbers ? '; IEEE754Compatible=true' : ''}`
  return { table: best.table, mediaType: best.table ? best.mediaType : json, quotesNumbers, hasContext }
}

/** The size of page that Prefer asks for, and the name that it has there. */
export function pageSizeOf(request: FastifyRequest): { name: string; size: number } | undefined {
  const [, name, size] = PAGE_SIZE.exec(String(request.headers.prefer ?? '')) ?? []
  return name === undefined ? undefined : { name: name.toLowerCase(), size: Number(size) }
}
