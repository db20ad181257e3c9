// What the suite must know about a scope's content type parsers, and Fastify has no method for.
import { errorCodes, type FastifyContentTypeParser, type FastifyInstance } from 'fastify'

// Fastify keeps the catch-all under an empty key, and looks a pattern up by its text.
const EMPTY_KEY = Object.assign(/^/, { toString: () => '' })

/** Whether the scope has a parser for `*`. `hasContentTypeParser('*')` does not find it. */
export const hasCatchAll = (instance: FastifyInstance): boolean => instance.hasContentTypeParser(EMPTY_KEY)

/** Calls `listener` before a scope adds a parser for `*`. Child scopes inherit the replaced method. */
export function onCatchAll(root: FastifyInstance, listener: (instance: FastifyInstance) => void): void {
  const add = Reflect.get(root, 'addContentTypeParser') as (...given: unknown[]) => FastifyInstance
  root.addContentTypeParser = function (this: FastifyInstance, ...given: unknown[]) {
    if ([given[0]].flat().includes('*')) listener(this)
    return add.apply(this, given)
  } as never
}

/** Replaces Fastify's own parser of JSON or of text. It gives false if the app has replaced or removed that parser. */
export function replaceDefaultParser(
  instance: FastifyInstance,
  type: string,
  parser: FastifyContentTypeParser,
): boolean {
  if (!instance.hasContentTypeParser(type)) return false
  try {
    // Only Fastify's own parser can be replaced without an error.
    instance.addContentTypeParser(type, parser)
    return true
  } catch (error) {
    if (error instanceof errorCodes.FST_ERR_CTP_ALREADY_PRESENT) return false
    throw error
  }
}
