// Wraps the app's schema compilers, so that they are given what they can compile while `route.schema` stays the user's.
import type { FastifyInstance, RouteOptions } from 'fastify'
import { isOrdinary } from '../../schemas/contract/read/ordinary.js'
import { isRich } from '../../schemas/contract/traits.js'
import type { Knows } from '../../schemas/validation/projection.js'
import { cached, lazy, type Members } from '../../schemas/values/objects.js'
import type { XmlOptions } from '../formats/xml/options.js'
import { compileSerializer } from './reply/serializers.js'
import type { Held } from './request/json-text.js'
import type { PartName } from './request/part.js'
import { wrapValidator, type Validate } from './request/validator.js'
import { contractFor, projectionFor } from './route-schemas.js'
import { routeName, routeTableOf, type Route } from './routes.js'
import { scopeOf, type Scope } from './scope.js'
import { compilerFactoriesOf, isDefaultSerializerFactory } from './undocumented/compiler-factories.js'
import { replaceCompilerWhenRead } from './undocumented/route-options.js'

interface Definition {
  schema: unknown
  method: string
  url: string
  httpPart?: string
}

type Compiler = (definition: Definition) => unknown
type Kind = 'validatorCompiler' | 'serializerCompiler'

/** Where a compiler is used. */
interface Use {
  instance: FastifyInstance
  /** Set if it serves one route. */
  route?: Route
  /** It is not the one that Fastify builds, so it may not be Ajv. */
  portable: boolean
  /** Fastify would have put the names of headers in lower case, had the route no compiler of its own. */
  lowersHeaders?: boolean
  knows?: Knows
  /** It is built by a factory of the app's, or with options that change which option a value has. */
  isAltered?: boolean
}

const wrappers = new WeakSet<Compiler>()

function isDotnet(instance: FastifyInstance, route: Route | undefined): boolean {
  try {
    const xml: XmlOptions | undefined = scopeOf(instance)
      ?.final(route?.options.config?.formats)
      .settings.options.get('xml')
    return xml?.naming === 'datacontract'
  } catch {
    // A bad setting is told with its route's name when the app is ready.
    return false
  }
}

function compileValidator(
  compile: Compiler,
  definition: Definition,
  instance: FastifyInstance,
  use: Use,
  route?: Route,
): unknown {
  const { schema, httpPart } = definition
  const name = (httpPart === 'querystring' ? 'query' : httpPart) as PartName
  const lowerCase = name === 'headers' && (use.lowersHeaders ?? !use.portable)
  const options = {
    portable: use.portable,
    lowerCase,
    knows: use.knows,
    timeSpans: !isOrdinary(schema) && isDotnet(instance, route),
  }
  const projected = isOrdinary(schema) && !lowerCase ? undefined : projectionFor(instance, schema, options)
  const plain = lazy(() => compile(definition) as Validate)
  let validate: Validate | undefined
  try {
    validate = projected && (compile({ ...definition, schema: projected.schema }) as Validate | undefined)
  } catch (error) {
    if (!use.portable || isRich(contractFor(instance, schema, false))) throw error
  }
  // A compiler that looks a validator up, by the schema or its id, has none for a projection.
  if (typeof validate !== 'function')
    return typeof plain() === 'function' ? wrapValidator({ validate: plain(), name, plain }) : plain()
  const held = [...(projected?.held ?? [])].map(([key, schema]) => [key, compile({ ...definition, schema })] as const)
  return wrapValidator({ validate, name, origins: projected?.origins, plain, held: new Map(held) as Held })
}

/** For a route whose `config` cannot be seen yet. It may be left to plain Fastify, if that takes its schema. */
function compileUnread(compile: Compiler, definition: Definition, ours: unknown): unknown {
  try {
    return compile(definition)
  } catch {
    throw ours
  }
}

/** What the app has taught the Ajv that Fastify builds. Its plugins add keywords unseen, so those are tried. */
function knowledgeOf(compile: Compiler, { customOptions = {} }: { customOptions?: Members } = {}): Knows {
  const samples: Record<string, unknown> = { order: 1, xml: {}, wireName: '' }
  const isStrict = (customOptions.strictSchema ?? customOptions.strict ?? true) !== 'log'
  const answers = new Map<string, boolean>()
  function tries(keyword: string): boolean {
    try {
      return Boolean(compile({ schema: { [keyword]: samples[keyword] }, method: '', url: '' }))
    } catch (error) {
      return !String(error).includes('unknown keyword')
    }
  }
  return (name) => {
    if (name in samples) return isStrict && cached(answers, name, () => tries(name))
    return name === 'discriminator'
      ? customOptions.discriminator === true
      : Object.hasOwn(customOptions.formats ?? {}, name)
  }
}

function wrapCompiler(kind: Kind, compile: Compiler, use: Use): Compiler {
  const table = routeTableOf(scopeOf(use.instance) as Scope)
  const wrapper: Compiler = (definition) => {
    if (table.started) return compile(definition)
    const named = use.route ? [use.route] : table.named(definition)
    const route = named.find(({ options }) => options.config?.formats !== false)
    if (named.length === 0 && definition.method !== 'HEAD') table.early.add(routeName(definition))
    if (named.length > 0 && !route) return compile(definition)
    const instance = route?.instance ?? use.instance
    try {
      // For its errors, which say more than a compiler's would.
      if (!isOrdinary(definition.schema)) contractFor(instance, definition.schema)
    } catch (error) {
      if (!route) return compileUnread(compile, definition, error)
      route.problem ??= error
      return () => false
    }
    return kind === 'validatorCompiler'
      ? compileValidator(compile, definition, instance, use, route)
      : compileSerializer({
          ...{ instance, schema: definition.schema, isApps: use.portable || use.isAltered === true },
          compile: (schema) => compile(schema === definition.schema ? definition : { ...definition, schema }),
          transforms: () => (route?.plan ? route.plan.settings.transforms : true),
        })
  }
  wrappers.add(wrapper)
  return wrapper
}

/** Wraps a scope's compilers. Fastify compiles when all plugins have loaded, so this reaches earlier routes too. */
export function wrapScopeCompilers(instance: FastifyInstance): void {
  const factories = compilerFactoriesOf<Compiler>(instance)
  const { validatorCompiler, serializerCompiler } = instance as unknown as Record<Kind, Compiler | undefined>
  const building =
    (kind: Kind, build: keyof typeof factories) =>
    (schemas: unknown, options: object): Compiler => {
      const compile = factories[build](schemas, options)
      const isAltered = !isDefaultSerializerFactory(factories[build]) || 'ajv' in (options ?? {})
      return wrapCompiler(kind, compile, { instance, portable: false, knows: knowledgeOf(compile, options), isAltered })
    }
  const compilersFactory = {
    buildValidator: building('validatorCompiler', 'buildValidator'),
    buildSerializer: building('serializerCompiler', 'buildSerializer'),
  }
  instance.setSchemaController({ compilersFactory } as never)
  const use = { instance, portable: true }
  if (validatorCompiler)
    instance.setValidatorCompiler(wrapCompiler('validatorCompiler', validatorCompiler, use) as never)
  if (serializerCompiler)
    instance.setSerializerCompiler(wrapCompiler('serializerCompiler', serializerCompiler, use) as never)
}

/** Wraps a compiler that the app gives the route or its scope later, in place of the wrapped one. */
export function wrapRouteCompilers(route: Route, options: RouteOptions): void {
  for (const kind of ['validatorCompiler', 'serializerCompiler'] as const) {
    const ofScope = (): Compiler | undefined => route.instance[kind] as Compiler | undefined
    const lowersHeaders = (options[kind] ?? ofScope()) === undefined
    let made: Map<Compiler, Compiler> | undefined
    replaceCompilerWhenRead<Compiler>(options, kind, (own) => {
      const compiler = own ?? ofScope()
      if (!compiler || wrappers.has(compiler)) return own
      const use = { instance: route.instance, route, portable: true, lowersHeaders }
      return cached((made ??= new Map<Compiler, Compiler>()), compiler, () => wrapCompiler(kind, compiler, use))
    })
  }
}
