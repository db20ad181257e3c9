// The schema of a body in one media type, for OpenAPI.
import { TEXT, type Contract } from '../../../schemas/contract/contract.js'
import { isScalar } from '../../../schemas/contract/traits.js'
import type { Members } from '../../../schemas/values/objects.js'
import type { Plan } from '../../core/plan.js'
import { PLAIN_TEXT, type ReplyPlan } from '../../core/reply/reply-plan.js'
import type { Route } from '../../core/routes.js'
import type { Format } from '../../formats/format.js'
import { jsonFormat } from '../../formats/json/format.js'
import { xmlFormat } from '../../formats/xml/format.js'
import { MULTIPART, bodiesOf } from '../bodies.js'
import { BINARY } from './fields.js'
import { jsonSchemaFor } from '../schemas/json-schema.js'
import { offersOf } from '../page/operations.js'
import type { Target } from '../schemas/writer.js'
import { xmlSchemaFor } from '../schemas/xml-schema.js'

/** A contract in one media type. It has no format where the app reads or writes it. */
export interface Media {
  mediaType: string
  contract: Contract
  format?: Format
  options?: object
}

/** What a route reads. */
export function requestMedia(route: Route, plan: Plan): Media[] {
  return bodiesOf(route, plan).map(({ active, ...body }) => ({ ...active, ...body }))
}

/** What a route offers for one status. */
export function replyMedia(route: Route, status: string, output: ReplyPlan): Media[] {
  const own = output.declared.flatMap(({ mediaType = '', contract }) =>
    output.passThrough.includes(mediaType) ? [{ mediaType, contract }] : [],
  )
  return [...own, ...plainMedia(output), ...offersOf(route, status, output)]
}

/** A string or bytes, sent as they are. A union's other options never are. */
function plainMedia({ plain, declared: [first] }: ReplyPlan): Media[] {
  if (!plain || !first) return []
  const { mediaType } = plain
  const option: Contract = { ...TEXT, kind: mediaType === PLAIN_TEXT ? 'string' : 'bytes' }
  return [{ mediaType, contract: isScalar(first.contract) ? first.contract : option }]
}

/** Whether two media types have the same schema. */
export function isAlike(a: Media, b: Media): boolean {
  return (
    a.format === b.format && a.contract === b.contract && (a.mediaType === MULTIPART) === (b.mediaType === MULTIPART)
  )
}

/** The schema of what travels. */
export function schemaIn({ mediaType, contract, format, options = {} }: Media, target: Target): Members {
  if (mediaType === MULTIPART) return jsonSchemaFor(contract, {}, target, { ...BINARY, suffix: 'Multipart' })
  if (!format) return jsonSchemaFor(contract, {}, target, BINARY)
  if (format === xmlFormat) return xmlSchemaFor(contract, options, target)
  // What cannot be read back, such as an image or a feed, does not have the contract's shape.
  if (format.reader === undefined) return { type: 'string', format: 'binary' }
  const suffix = format.name.replace(/^./, (first) => first.toUpperCase())
  return jsonSchemaFor(contract, format === jsonFormat ? options : {}, target, { suffix })
}
