// Our place among a scope's content type parsers: behind every one that the app adds, and ahead of its catch-all.
// While plugins load, we hold that place with patterns, which clash with nothing. When the app is ready we take
// the place of Fastify's JSON parser, and become the catch-all where there is none.
import type { FastifyInstance, preParsingHookHandler } from 'fastify'
import { escapePattern } from '../../../schemas/contract/names.js'
import { cached } from '../../../schemas/values/objects.js'
import type { ActiveFormat } from '../../formats/active.js'
import { essenceOf } from '../../formats/media-type.js'
import { scopeOf } from '../scope.js'
import { onCatchAll, replaceDefaultParser, hasCatchAll } from '../undocumented/content-type-parsers.js'
import { BYPASS_PARAMETER, withBypassParameter } from '../undocumented/parser-lookup.js'
import { JSON_TYPE, contentTypeParser, TEXT_TYPE } from './body.js'

const kYielded = Symbol('fastify-formats.yielded')

/** By source, for all apps. */
const patterns = new Map<string, RegExp>()

/** The patterns of the scopes in which they stay, ahead of the app's catch-all. */
const staying = new WeakMap<FastifyInstance, RegExp[]>()

function patternsOf({ format, mediaTypes }: ActiveFormat): RegExp[] {
  const sources = [...mediaTypes, ...(format.alsoReads ?? [])]
    .map(essenceOf)
    .filter((type) => type !== JSON_TYPE)
    .map(escapePattern)
  // An SVG upload is a file, and belongs to the app's parser for images.
  if (format.suffix) sources.unshift(`(?!image/)[^;]+${escapePattern(format.suffix)}`)
  return sources.map((source) =>
    cached(patterns, source, () => new RegExp(`^${source}\\s*(?:;(?!.*${BYPASS_PARAMETER})|$)`, 'i')),
  )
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

/** Removes our patterns from each child scope that adds a catch-all. */
export function yieldToCatchAlls(root: FastifyInstance): void {
  onCatchAll(root, (instance) => {
    if (scopeOf(instance)?.owner === instance) return
    instance.removeContentTypeParser(patternsIn(instance))
    Object.assign(instance, { [kYielded]: true })
  })
}

/** Takes our final place, once the app can add no more parsers. */
export function finalizeParsers(instance: FastifyInstance): void {
  // Fastify's JSON parser reads every charset as UTF-8.
  const readsJson = replaceDefaultParser(instance, JSON_TYPE, contentTypeParser(instance))
  const ours = patternsIn(instance)
  if (ours.length === 0) return
  if (ours.some((pattern) => pattern.test(TEXT_TYPE)))
    replaceDefaultParser(instance, TEXT_TYPE, contentTypeParser(instance, { otherwise: String }))
  if (hasCatchAll(instance)) return void staying.set(instance, ours)
  instance.removeContentTypeParser(ours)
  // Fastify 5.0 finds no parser for `Application/JSON`.
  const claims = (essence: string): boolean =>
    essence === JSON_TYPE ? readsJson : !essence.startsWith('image/') || ours.some((pattern) => pattern.test(essence))
  instance.addContentTypeParser('*', contentTypeParser(instance, { claims }))
}

/** On a route that is left to plain Fastify, lets a body past our patterns to the app's catch-all. */
export const bypassParsers: preParsingHookHandler = function (request, _reply, payload, done) {
  const type = request.raw.headers['content-type']
  if (type === undefined || !staying.get(this)?.some((pattern) => pattern.test(type))) return done(null, payload)
  withBypassParameter(request, () => done(null, payload))
}
