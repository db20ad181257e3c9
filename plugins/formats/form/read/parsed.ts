// A form that another parser has read: Fastify's for query strings, @fastify/formbody, or qs.
import type { Contract } from '../../../../schemas/contract/contract.js'
import { checkLimits } from '../../../../schemas/values/limits.js'
import { isObject, lazy, type Members } from '../../../../schemas/values/objects.js'
import { LOOSE } from '../../../../schemas/values/scalars/from-parser.js'
import { normalizer } from '../../../../schemas/values/walk/normalize.js'
import type { ReadContext } from '../../format.js'
import { formReader } from './document.js'
import { fieldsOfFlat } from './fields.js'

/** Whether it is the flat object that @fastify/formbody gives. */
function isFlat(parsed: unknown): parsed is Members {
  const isText = (value: unknown): boolean => typeof value === 'string'
  return isObject(parsed) && !ArrayBuffer.isView(parsed) && Object.values(parsed).flat().every(isText)
}

/** Makes the function that gives the plain value of such a form. */
export function parsedFormReader(contract: Contract): (parsed: unknown, context: ReadContext) => unknown {
  const read = lazy(() => formReader(contract))
  const normalize = lazy(() => normalizer(contract, LOOSE))
  return (parsed, context) => {
    if (isFlat(parsed)) return read()(fieldsOfFlat(Object.entries(parsed)), context)
    checkLimits(parsed, context.limits)
    return normalize()(parsed)
  }
}
