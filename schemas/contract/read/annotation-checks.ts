import { SchemaError } from '../../values/fault.js'
import { isObject } from '../../values/objects.js'
import type { RawSchema } from './json-schema.js'

/** The keys of `xml` that OpenAPI does not have, with the types of their values. */
export const OWN_XML_HINTS = {
  ...{ itemName: 'string', keyName: 'string', valueName: 'string', type: 'string', typeNamespace: 'string' },
  default: 'string',
  ...{ text: 'boolean', cdata: 'boolean', list: 'boolean', any: 'boolean', nil: 'boolean', qualified: 'boolean' },
}
const XML_HINTS = new Map(
  Object.entries({
    ...{ name: 'string', namespace: 'string', prefix: 'string', attribute: 'boolean', wrapped: 'boolean' },
    ...OWN_XML_HINTS,
  }),
)

/** Refuses an annotation that is not known, or whose value has the wrong type. */
export function checkAnnotations({ xml, order, wireName }: RawSchema): void {
  if (order !== undefined && !Number.isFinite(order)) throw new SchemaError('order must be a number')
  if (wireName !== undefined && typeof wireName !== 'string') throw new SchemaError('wireName must be a string')
  if (xml === undefined) return
  if (!isObject(xml)) throw new SchemaError('xml must be an object')
  for (const [key, value] of Object.entries(xml)) {
    if (key.startsWith('x-') || value === undefined) continue
    if (!XML_HINTS.has(key)) throw new SchemaError(`unknown annotation xml.${key}`)
    if (typeof value !== XML_HINTS.get(key)) throw new SchemaError(`xml.${key} must be a ${XML_HINTS.get(key)}`)
  }
}
