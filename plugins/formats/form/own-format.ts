import { inspect } from '../../../schemas/values/limits.js'
import { LOOSE } from '../../../schemas/values/dialect.js'
import { normalizer } from '../../../schemas/values/normalize.js'
import { isObject, lazy } from '../../../schemas/values/objects.js'
import { isUndeclared } from '../../../schemas/contract/traits.js'
import { builtIn } from '../built-in.js'
import type { SyncFormat } from '../codec.js'
import type { CommonOptions } from '../format.js'
import { FUNCTION, NAME, among, optionChecker } from '../options.js'
import { isKnownCharset } from '../charset.js'
import { formReader } from './read/document.js'
import { Field, readFields, refuseOtherFormats } from './read/fields.js'
import { formWriter, type KeyStyle } from './write.js'

/** The options of forms. */
export interface FormOptions extends CommonOptions {
  /** The charset of a form that names none. The default is UTF-8. */
  charset?: string
  /** The field in which a form names its charset. The default is HTML's `_charset_`. */
  charsetField?: string
  /** How keys are written: `Order.Tags.item#2` (the default), `Tags=a&Tags=b` with `To.Town`, or `Tags[1]` with `To[Town]`. */
  keys?: KeyStyle
  /** Where a body has no schema, this reads it, as @fastify/formbody's option of that name: `(text) => qs.parse(text)`. */
  parser?: (text: string) => Record<string, unknown>
}

declare module '../format.js' {
  interface FormatOptions {
    form: FormOptions
  }
}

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
  name: 'form',
  mediaTypes: ['application/x-www-form-urlencoded'],
  mirror: false,
  direct: { read: true },
  checkOptions: optionChecker('form', {
    parser: FUNCTION,
    charset: ['a known charset', isKnownCharset],
    charsetField: NAME,
    keys: among('dotted', 'repeated', 'brackets'),
  }),
  reader(contract, options) {
    const read = lazy(() => formReader(contract))
    return (body, context) => {
      if (!isUndeclared(contract)) refuseOtherFormats(body)
      return read()(readFields(body, context.charset, options), context)
    }
  },
  writer(contract, { keys }) {
    const write = lazy(() => formWriter(contract, keys))
    return (value) => write()(value)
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
