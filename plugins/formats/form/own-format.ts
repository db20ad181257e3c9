import { inspect } from '../../../schemas/values/limits.js'
import { LOOSE } from '../../../schemas/values/dialect.js'
import { normalizer } from '../../../schemas/values/normalize.js'
import { isObject, lazy } from '../../../schemas/values/objects.js'
import { isUndeclared } from '../../../schemas/contract/traits.js'
import { builtIn } from '../built-in.js'
import type { SyncFormat } from '../codec.js'
import { formReader } from './read/document.js'
import { Field, readFields, refuseOtherFormats } from './read/fields.js'
import type { FormOptions } from './options.js'
import { ownFormFormat as writeOnly } from './write-only.js'

/** The fields again, from the flat object that @fastify/formbody gives. */
function fieldsOf(parsed: unknown): Field[] | undefined {
  if (!isObject(parsed) || ArrayBuffer.isView(parsed)) return undefined
  const pairs = Object.entries(parsed).flatMap(([key, values]) => [values].flat().map((value) => [key, value]))
  return pairs.every(([, value]) => typeof value === 'string')
    ? pairs.map(([key, value]) => new Field(key as string, value as string))
    : undefined
}

/** Forms by our own reader and writer alone, which is all that a client needs. */
export const ownFormFormat: SyncFormat<FormOptions, string> = builtIn<SyncFormat<FormOptions, string>>({
  ...writeOnly,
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
      const fields = fieldsOf(parsed)
      if (fields) return read()(fields, context)
      inspect(parsed, context.limits)
      return normalize()(parsed)
    }
  },
})
