// Our place among a scope's content type parsers: behind every one that the app adds, and ahead of its catch-all.
// While plugins load, we hold that place with patterns, which clash with nothing. When the app is ready we take
// the place of Fastify's JSON parser, and become the catch-all where there is none.
import { randomUUID } from 'node:crypto'
import { errorCodes, type FastifyInstance, type preParsingHookHandler } from 'fastify'
import { escapePattern } from '../../../schemas/contract/names.js'
import { cached } from '../../../schemas/values/objects.js'
import type { ActiveFormat } from '../../formats/active.js'
import { essenceOf } from '../../formats/media-type.js'
import { scopeOf } from '../scope.js'
import { JSON_TYPE, contentTypeParser } from './body.js'

const kYielded = Symbol('fastify-formats.yielded')
/** A parameter that no pattern of ours matches. */
const PASS = `pass-${randomUUID()}`
// Fastify keeps the catch-all under an empty key, which `hasContentTypeParser('*')` does not look for.
const CATCH_ALL = Object.assign(/^/, { toString: () => '' })

/** By source, for all apps. */
const patterns = new Map<string, RegExp>()

/** The patterns of the scopes in which they stay, ahead of the app's catch-all. */
const staying = new WeakMap<FastifyInstance, RegExp[]>()

function patternsOf({ format, mediaTypes }: ActiveFormat): RegExp[] {
  const sources = mediaTypes
    .map(essenceOf)
    .filter((type) => type !== JSON_TYPE)
    .map(escapePattern)
  // An SVG upload is a file, and belongs to the app's parser for images.
  if (format.suffix) sources.unshift(`(?!image/)[^;]+${escapePattern(format.suffix)}`)
  return sources.map((source) => cached(patterns, source, () => new RegExp(`^${source}\\s*(?:;(?!.*${PASS})|$)`, 'i')))
}

const patternsIn = (instance: FastifyInstance): RegExp[] =>
  [...patterns.values()].filter((pattern) => instance.hasContentTypeParser(pattern))

/** Whether the scope's own catch-all reads every body, as a proxy's does. */
export function hasYielded(instance: FastifyInstance): boolean {
  return (instance as { [kYielded]?: boolean })[kYielded] === true
}

/** Holds our place for the media types of these formats. */
export function addParsers(instance: FastifyInstance, formats: ActiveFormat[]): void {
  if (scopeOf(instance)?.owner === instance) Object.assign(instance, { [kYielded]: false })
  else if (hasYielded(instance)) return
  for (const pattern of formats.filter(({ format }) => format.reader !== undefined).flatMap(patternsOf)) {
    if (!instance.hasContentTypeParser(pattern)) instance.addContentTypeParser(pattern, contentTypeParser(instance))
  }
}

/** Steps back in each child scope that adds a catch-all. Fastify has no hook for that, so the call is watched. */
export function yieldToCatchAlls(root: FastifyInstance): void {
  const add = Reflect.get(root, 'addContentTypeParser') as (...given: unknown[]) => FastifyInstance
  root.addContentTypeParser = function (this: FastifyInstance, ...given: unknown[]) {
    if ([given[0]].flat().includes('*') && scopeOf(this)?.owner !== this) {
      this.removeContentTypeParser(patternsIn(this))
      Object.assign(this, { [kYielded]: true })
    }
    return add.apply(this, given)
  } as never
}

/** Fastify's JSON parser reads every charset as UTF-8, so ours takes its place. An app's own stays. */
function replaceJsonParser(instance: FastifyInstance): boolean {
  if (!instance.hasContentTypeParser(JSON_TYPE)) return false
  try {
    // Only Fastify's own can be replaced without an error; there is no other way to tell them apart.
    instance.addContentTypeParser(JSON_TYPE, contentTypeParser(instance))
    return true
  } catch (error) {
    if (error instanceof errorCodes.FST_ERR_CTP_ALREADY_PRESENT) return false
    throw error
  }
}

/** Takes our final place, once the app can add no more parsers. */
export function settleParsers(instance: FastifyInstance): void {
  const readsJson = replaceJsonParser(instance)
  const held = patternsIn(instance)
  if (held.length === 0) return
  if (instance.hasContentTypeParser(CATCH_ALL)) return void staying.set(instance, held)
  instance.removeContentTypeParser(held)
  // Fastify 5.0 finds no parser for `Application/JSON`.
  const claims = (essence: string): boolean =>
    essence === JSON_TYPE ? readsJson : !essence.startsWith('image/') || held.some((pattern) => pattern.test(essence))
  instance.addContentTypeParser('*', contentTypeParser(instance, claims))
}

/** On a route that is left to plain Fastify, lets a body past our patterns to the app's catch-all. */
export const passParsers: preParsingHookHandler = function (request, _reply, payload, done) {
  const { headers } = request.raw
  const type = headers['content-type']
  if (type === undefined || !staying.get(this)?.some((pattern) => pattern.test(type))) return done(null, payload)
  // Fastify keeps the parsed header once a hook has read `request.mediaType`, and would not read it again.
  for (const key of Object.getOwnPropertySymbols(request))
    if ((Reflect.get(request, key) as { mediaType?: unknown } | null)?.mediaType === essenceOf(type))
      Reflect.set(request, key, undefined)
  const restore = (): unknown => Object.defineProperty(headers, 'content-type', { value: type, writable: true })
  // Fastify reads the header once, to find the parser. No one else sees the parameter.
  Object.defineProperty(headers, 'content-type', { get: () => (restore(), `${type}; ${PASS}=1`) })
  try {
    done(null, payload)
  } finally {
    if (Object.getOwnPropertyDescriptor(headers, 'content-type')?.writable === undefined) restore()
  }
}
