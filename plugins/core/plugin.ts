// Sets up the core once in a tree of scopes, and gives each `register` and `addFormat` its own scope.
import type { FastifyInstance, FastifyPluginCallback } from 'fastify'
import fastifyPlugin from 'fastify-plugin'
import { duringSetup } from '../formats/errors.js'
import type { Format, FormatName } from '../formats/format.js'
import { jsonFormat } from '../formats/json/format.js'
import '../formats/json/options.js'
import libraries from '../formats/libraries.cjs'
import './misspelt.js'
import { isCoreSetting, type Settings } from './settings.js'
import { wrapScopeCompilers } from './compilers.js'
import { kExchange } from './exchange.js'
import { addHooks } from './hooks.js'
import { addParsers, yieldToCatchAlls } from './request/parsers.js'
import { Scope, kScope, scopeOf } from './scope.js'
import { addReplyMethods } from './reply/methods.js'
import { findReplySerializerKey } from './undocumented/reply-serializer.js'

/** This export brings `request.types()` to the app's types. */
export type { FastifyAcceptsOptions } from '@fastify/accepts'

declare module 'fastify' {
  interface FastifyInstance {
    /** Adds a format to this scope and its children, in place of one with the same name. */
    addFormat<Options>(format: Format<Options>): this
  }

  interface FastifyReply {
    /** The name of the format that the reply will have. */
    format(): string
    /** Chooses the format, if the route offers it. */
    format(name: FormatName): this
  }

  interface FastifyContextConfig {
    /** False leaves the route to plain Fastify. */
    formats?: Settings | false
  }
}

// Fastify hands a plugin the options that are meant for `register` too.
const REGISTER_OPTIONS = new Set(['prefix', 'logLevel', 'logSerializers'])

function ownOptions<Options extends object>(options: Options): Options {
  return Object.fromEntries(Object.entries(options).filter(([key]) => !REGISTER_OPTIONS.has(key))) as Options
}

function addFormat(this: FastifyInstance, format: Format): FastifyInstance {
  configure(this, { [format?.name]: {} }, [format], true)
  return this
}

const ACCEPTS_DECORATORS = ['type', 'charset', 'encoding', 'language'].flatMap((name) => ['accepts', name, `${name}s`])

function addCore(instance: FastifyInstance, root: Scope): void {
  root.add(jsonFormat)
  instance.decorate('addFormat', addFormat)
  instance.decorateRequest(kExchange, null)
  addReplyMethods(instance)
  wrapScopeCompilers(instance)
  findReplySerializerKey(instance)
  yieldToCatchAlls(instance)
  addHooks(instance, root)
  // Last of all, since @fastify/accepts throws when it comes second and the app may yet register it.
  instance.addHook('onReady', (done) => {
    if (ACCEPTS_DECORATORS.some((name) => instance.hasRequestDecorator(name))) done()
    else libraries.accepts()(instance, {}, done)
  })
}

function ownScope(instance: FastifyInstance): Scope {
  const inherited = scopeOf(instance)
  if (inherited?.owner === instance) return inherited
  const scope = new Scope(instance, inherited)
  instance.decorate(kScope, scope)
  instance.addHook('onReady', (done) => {
    duringSetup(placeOf(instance), () => scope.final())
    done()
  })
  if (!inherited) addCore(instance, scope)
  return scope
}

function placeOf({ prefix }: FastifyInstance): string {
  return prefix === '' ? 'fastify-formats' : `fastify-formats at ${prefix}`
}

/** Brings the core if it is absent, and the formats that are, and applies the settings to the instance's scope. */
export function configure(instance: FastifyInstance, settings: object, formats: Format[] = [], replace = false): void {
  duringSetup(placeOf(instance), () => {
    const scope = ownScope(instance)
    const known = scope.formats
    for (const format of formats) if (replace || !known.has(format.name)) scope.add(format)
    scope.configure(ownOptions(settings))
    addParsers(instance, scope.current().active)
  })
}

/** A plugin that acts on the scope it is registered in. */
export function scopePlugin<Options extends object>(
  name: string,
  setUp: (instance: FastifyInstance, options: Options) => void,
  encapsulate = false,
): FastifyPluginCallback<Options> {
  const plugin: FastifyPluginCallback<Options> = (instance, options, done) => {
    try {
      setUp(instance, options)
    } catch (error) {
      return done(error as Error)
    }
    done()
  }
  return fastifyPlugin(plugin, { name, fastify: '5.x', encapsulate })
}

/** A plugin that builds on the core, and brings it, with `formats`, if it is absent. */
export function featurePlugin<Options extends object>(
  name: string,
  setUp: (instance: FastifyInstance, options: Options) => void,
  { encapsulate = false, formats = [] as Format[] } = {},
): FastifyPluginCallback<Options> {
  const title = `fastify-formats/${name}`
  const withCore = (instance: FastifyInstance, options: Options): void => {
    if (!scopeOf(instance)) configure(instance, {}, formats)
    duringSetup(title, () => setUp(instance, ownOptions(options)))
  }
  return scopePlugin(title, withCore, encapsulate)
}

/** The plugin of one format. It takes the usual settings, and that format's options beside them. */
export function formatPlugin<Options>(format: Format<Options>): FastifyPluginCallback<Settings & Options> {
  return scopePlugin<Settings & Options>(`fastify-formats/${format.name}`, (instance, given) => {
    const known = scopeOf(instance)?.formats
    const isSetting = ([key]: [string, unknown]): boolean =>
      isCoreSetting(key) ||
      REGISTER_OPTIONS.has(key) ||
      key === format.name ||
      key === jsonFormat.name ||
      !!known?.has(key)
    const entries = Object.entries(given)
    const options = Object.fromEntries(entries.filter((entry) => !isSetting(entry)))
    const settings = Object.fromEntries(entries.filter(isSetting))
    const own: unknown = settings[format.name]
    configure(instance, { ...settings, [format.name]: own === false ? own : { ...options, ...(own as object) } }, [
      format,
    ])
  })
}
