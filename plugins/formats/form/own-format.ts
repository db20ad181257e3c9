import { checkLimits } from '../../../schemas/values/limits.js'
import { LOOSE } from '../../../schemas/values/scalars/from-parser.js'
import { normalizer } from '../../../schemas/values/walk/normalize.js'
import { isObject, lazy, type Members } from '../../../schemas/values/objects.js'
import { isUndeclared } from '../../../schemas/contract/traits.js'
import { builtIn } from '../built-in.js'
import type { SyncFormat } from '../codec.js'
import { checkFormOptions } from '../option-rules.js'
import { formReader } from './read/document.js'
import { fieldsOfFlat, readFields, refuseOtherFormats } from './read/fields.js'
import type { FormOptions } from './options.js'
import { formWriter } from './write.js'

/** Whether it is the flat object that @fastify/formbody gives. */
function isFlat(parsed: unknown): parsed is Members {
  const isText = (value: unknown): boolean => typeof value === 'string'
  return isObject(parsed) && !ArrayBuffer.isView(parsed) && Object.values(parsed).flat().every(isText)
}

/** Forms by our own reader and writer alone, which is all that a client needs. */
export const ownFormFormat: SyncFormat<FormOptions, string> = builtIn<SyncFormat<FormOptions, string>>({
  name: 'form',
  mediaTypes: ['application/x-www-form-urlencoded'],
  mirror: false,
  direct: { read: true },
  checkOptions: checkFormOptions,
  writer(contract, { keys }) {
    const write = lazy(() => formWriter(contract, keys))
    return (value) => write()(value)
  },
  reader(contract, options) {
    const read = lazy(() => formReader(contract))
    return (body, context) => {
      if (!isUndeclared(contract)) refuseOtherFormats(body)
      return read()(readFields(body, context.charset, options), context)
    }
  },
  adopter(contract) {
    if (isUndeclared(contract)) return undefined
    const read = lazy(() => formReader(contract))
    const normalize = lazy(() => normalizer(contract, LOOSE))
    return (parsed, context) => {
      if (isFlat(parsed)) return read()(fieldsOfFlat(Object.entries(parsed)), context)
      checkLimits(parsed, context.limits)
      return normalize()(parsed)
    }
  },
})
