// A form with no contract, by @fastify/formbody and the app's own parser, such as qs.
import { checkLimits } from '../../../schemas/values/limits.js'
import type { Reader } from '../format.js'
import libraries from '../libraries.cjs'
import type { FormOptions } from './options.js'
import { readFlat } from './read/any.js'
import { isUtf8Form, readFields, type FormField } from './read/fields.js'
import { FormNode } from './read/tree.js'

type ContentParser = (request: undefined, body: Buffer, done: (error: Error | null, value?: unknown) => void) => void

/** The plugin's parser alone. Registered, it would serve a whole scope, and read a body before we have checked it. */
function contentParserOf(parser: FormOptions['parser']): ContentParser {
  let found: ContentParser | undefined
  const scope = { addContentTypeParser: (_type: string, _options: object, added: ContentParser) => (found = added) }
  libraries.formbody()(scope as never, { parser }, () => {})
  if (!found) throw new Error('@fastify/formbody has added no parser')
  return found
}

const escaped = ({ key, value }: FormField): string =>
  encodeURIComponent(key) + (value === null ? '' : `=${encodeURIComponent(value)}`)

/** Gives what the plugin gives, once the body has passed our checks and limits. */
export function libraryReader(options: FormOptions): Reader {
  const parse = contentParserOf(options.parser)
  return (body, { charset, limits }) => {
    const fields = readFields(body, charset, options)
    readFlat(fields, limits)
    fields.reduce((tree, field) => tree.add(field), new FormNode('', limits)).skip(0)
    let result: unknown
    let failure: Error | null = null
    // The plugin takes every body for UTF-8.
    parse(
      undefined,
      isUtf8Form(body, charset, options) ? body : Buffer.from(fields.map(escaped).join('&')),
      (error, value) => {
        ;[failure, result] = [error, value]
      },
    )
    if (failure) throw failure as Error
    checkLimits(result, limits)
    return result
  }
}
