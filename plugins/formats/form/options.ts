import type { CommonOptions } from '../format.js'
import type { KeyStyle } from './write.js'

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
