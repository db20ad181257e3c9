// Gives the app's validator compiler a schema that it can compile, and wraps the validator that it makes.
import type { FastifyInstance } from 'fastify'
import { isOrdinary } from '../../../schemas/contract/read/ordinary.js'
import { isRich } from '../../../schemas/contract/traits.js'
import type { IsKnownKeyword } from '../../../schemas/validation/projection.js'
import { lazy, cached, type Members } from '../../../schemas/values/objects.js'
import { projectionFor, contractFor } from '../route-schemas.js'
import { Route } from '../routes.js'
import { scopeOf, Scope } from '../scope.js'
import { isDotnet } from '../settings.js'
import type { JsonTextValidators } from './json-text.js'
import type { PartName } from './part.js'
import { wrapValidator, type Validate } from './validator.js'

/** What Fastify gives a compiler. */
export interface CompilerInput {
  schema: unknown
  method: string
  url: string
  httpPart?: string
}

/** A validator compiler or a serializer compiler. */
export type Compiler = (definition: CompilerInput) => unknown
/** Where a compiler is used. */
export interface CompilerContext {
  instance: FastifyInstance
  /** Set if it serves one route. */
  route?: Route
  /** It is not the one that Fastify builds, so it may not be Ajv. */
  portable: boolean
  /** Fastify would have put the names of headers in lower case, had the route no compiler of its own. */
  lowersHeaders?: boolean
  knows?: IsKnownKeyword
  /** It is built by a factory of the app's, or with options that change which option a value has. */
  isAltered?: boolean
  /** Ajv's option, where Fastify builds the compiler. */
  allErrors?: boolean
}

function isUnderWcf(instance: FastifyInstance, route: Route | undefined): boolean {
  try {
    return isDotnet((scopeOf(instance) as Scope).final(route?.options.config?.formats).settings)
  } catch {
    // A bad setting is told with its route's name when the app is ready.
    return false
  }
}

/** The validator that Fastify is given for one part of a request. */
export function compileValidator(
  compile: Compiler,
  definition: CompilerInput,
  instance: FastifyInstance,
  context: CompilerContext,
  route?: Route,
): unknown {
  const { schema, httpPart } = definition
  const name = (httpPart === 'querystring' ? 'query' : httpPart) as PartName
  const lowerCase = name === 'headers' && (context.lowersHeaders ?? !context.portable)
  const options = {
    portable: context.portable,
    lowerCase,
    knows: context.knows,
    timeSpans: !isOrdinary(schema) && isUnderWcf(instance, route),
  }
  const projected = isOrdinary(schema) && !lowerCase ? undefined : projectionFor(instance, schema, options)
  const plain = lazy(() => compile(definition) as Validate)
  let validate: Validate | undefined
  try {
    validate = projected && (compile({ ...definition, schema: projected.schema }) as Validate | undefined)
  } catch (error) {
    if (!context.portable || isRich(contractFor(instance, schema, false))) throw error
  }
  // A compiler that looks a validator up, by the schema or its id, has none for a projection.
  if (typeof validate !== 'function')
    return typeof plain() === 'function' ? wrapValidator({ validate: plain(), name, plain }) : plain()
  const jsonTexts = [...(projected?.jsonTexts ?? [])].map(
    ([key, schema]) => [key, compile({ ...definition, schema })] as const,
  )
  return wrapValidator({
    validate,
    name,
    origins: projected?.origins,
    plain,
    jsonTexts: new Map(jsonTexts) as JsonTextValidators,
  })
}

/** What the app has taught the Ajv that Fastify builds. Its plugins add keywords unseen, so those are tried. */
export function knownKeywordsOf(
  compile: Compiler,
  { customOptions = {} }: { customOptions?: Members } = {},
): IsKnownKeyword {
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
