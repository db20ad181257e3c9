// The bodies that a route takes.
import { TEXT, type Contract } from '../../schemas/contract/contract.js'
import type { Members } from '../../schemas/values/objects.js'
import type { Plan } from '../core/plan.js'
import type { Route } from '../core/routes.js'
import type { ActiveFormat } from '../formats/active.js'
import { essenceOf } from '../formats/media-type.js'

/** The media type of a form with files. */
export const MULTIPART = 'multipart/form-data'

/** A body in one media type. */
export interface RequestBody {
  mediaType: string
  contract: Contract
  /** Absent where the app's own parser reads it. */
  active?: ActiveFormat
}

/** Those that the route names in `consumes` come first, since tools propose the first. */
export function bodiesOf({ options, template }: Route, { request }: Plan): RequestBody[] {
  if (template?.takesStream) return [{ mediaType: 'application/octet-stream', contract: { ...TEXT, kind: 'bytes' } }]
  if (template && options.schema?.body === undefined) return []
  if (!request.hasBody) return []
  const { consumes } = (options.schema ?? {}) as Members
  const named = Array.isArray(consumes) ? consumes.map((type) => essenceOf(String(type))) : []
  return [...new Set([...named, ...request.mediaTypes])].flatMap((mediaType) => {
    const parser = request.parserFor(mediaType)
    const part = parser?.part ?? request.foreign(mediaType)
    return part ? [{ mediaType, contract: part.contract, active: parser?.active }] : []
  })
}
