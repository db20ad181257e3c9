// Wraps the app's schema compilers, so that they are given what they can compile while `route.schema` stays the user's.
import type { FastifyInstance, RouteOptions } from 'fastify'
import { jsonSchemaOf } from '../../schemas/contract/read/json-schema.js'
import { isOrdinary } from '../../schemas/contract/read/ordinary.js'
import { cached, type Members } from '../../schemas/values/objects.js'
import { compileSerializer } from './reply/serializers.js'
import {
  compileValidator,
  knownKeywordsOf,
  type Compiler,
  type CompilerInput,
  type CompilerContext,
} from './request/compile-validator.js'
import { contractFor } from './route-schemas.js'
import { routeName, routeTableOf, type Route } from './routes.js'
import { scopeOf, type Scope } from './scope.js'
import { compilerFactoriesOf, isDefaultSerializerFactory } from './undocumented/compiler-factories.js'
import { replaceCompilerWhenRead } from './undocumented/route-options.js'

type Kind = 'validatorCompiler' | 'serializerCompiler'

const wrappers = new WeakSet<Compiler>()

/** For a route whose `config` cannot be seen yet. It may be left to plain Fastify, if that takes its schema. */
function compileUnread(compile: Compiler, definition: CompilerInput, ours: unknown): unknown {
  try {
    return compile(definition)
  } catch {
    throw ours
  }
}

function wrapCompiler(kind: Kind, compile: Compiler, context: CompilerContext): Compiler {
  const { root } = scopeOf(context.instance) as Scope
  const table = routeTableOf(root)
  const wrapper: Compiler = (definition) => {
    if (table.started) return compile(definition)
    const named = context.route ? [context.route] : table.named(definition)
    const route = named.find(({ options }) => options.config?.formats !== false)
    if (named.length === 0 && definition.method !== 'HEAD') table.early.add(routeName(definition))
    if (named.length > 0 && !route) return compile(definition)
    const instance = route?.instance ?? context.instance
    if (kind === 'validatorCompiler' && (context.allErrors ?? true)) root.listsAllErrors = true
    try {
      // For its errors, which say more than a compiler's would.
      if (!isOrdinary(definition.schema) && jsonSchemaOf(definition.schema) !== undefined)
        contractFor(instance, definition.schema)
    } catch (error) {
      if (!route) return compileUnread(compile, definition, error)
      route.problem ??= error
      return () => false
    }
    return kind === 'validatorCompiler'
      ? compileValidator(compile, definition, instance, context, route)
      : compileSerializer({
          ...{ instance, schema: definition.schema, isApps: context.portable || context.isAltered === true },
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
    (schemas: unknown, options: { customOptions?: Members }): Compiler => {
      const compile = factories[build](schemas, options)
      const isAltered = !isDefaultSerializerFactory(factories[build]) || 'ajv' in (options ?? {})
      return wrapCompiler(kind, compile, {
        instance,
        portable: false,
        knows: knownKeywordsOf(compile, options),
        isAltered,
        allErrors: options?.customOptions?.allErrors === true,
      })
    }
  const compilersFactory = {
    buildValidator: building('validatorCompiler', 'buildValidator'),
    buildSerializer: building('serializerCompiler', 'buildSerializer'),
  }
  instance.setSchemaController({ compilersFactory } as never)
  const context = { instance, portable: true }
  if (validatorCompiler)
    instance.setValidatorCompiler(wrapCompiler('validatorCompiler', validatorCompiler, context) as never)
  if (serializerCompiler)
    instance.setSerializerCompiler(wrapCompiler('serializerCompiler', serializerCompiler, context) as never)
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
      const context = { instance: route.instance, route, portable: true, lowersHeaders }
      return cached((made ??= new Map<Compiler, Compiler>()), compiler, () => wrapCompiler(kind, compiler, context))
    })
  }
}
