// A route's schemas: the projections that Fastify compiles, and the contracts that formats work from.
import type { FastifyInstance, FastifySchema } from 'fastify'
import { NO_CONTRACT, type Contract } from '../../schemas/contract/contract.js'
import { cached, isObject, type Members } from '../../schemas/values/objects.js'
import { projectionOf } from '../../schemas/validation/projection.js'
import { UnresolvedReference, jsonSchemaOf } from '../../schemas/contract/json-schema.js'
import { contractOf } from '../../schemas/contract/read-schema.js'
import { isRich } from '../../schemas/contract/traits.js'

const REQUEST_PARTS = ['body', 'params', 'querystring', 'query', 'headers']

/** The contract of a schema that is not JSON Schema, such as Zod's. Only the app's compilers can apply it. */
export const FOREIGN: Contract = { ...NO_CONTRACT }

const originals = new WeakMap<object, unknown>()
// By instance, since `$ref` means what that instance's shared schemas say.
const contracts = new WeakMap<FastifyInstance, WeakMap<object, Contract>>()
const projections = new WeakMap<FastifyInstance, Map<boolean, WeakMap<object, unknown>>>()

function strictContract(instance: FastifyInstance, given: unknown): Contract {
  const schema = isObject(given) && originals.has(given) ? originals.get(given) : given
  if (schema !== undefined && jsonSchemaOf(schema) === undefined) return FOREIGN
  const read = (): Contract => contractOf(schema, () => instance.getSchemas())
  return isObject(schema)
    ? cached(
        cached(contracts, instance, () => new WeakMap()),
        schema,
        read,
      )
    : read()
}

export function contractFor(instance: FastifyInstance, schema: unknown): Contract {
  try {
    return strictContract(instance, schema)
  } catch (error) {
    // Fastify has compiled the route by now, so its compiler knows this schema in a way of its own.
    if (error instanceof UnresolvedReference) return FOREIGN
    throw error
  }
}

/** The schemas by media type, if this is a `content` map. */
export function contentOf(schema: unknown): [mediaType: string, schema: unknown][] | undefined {
  if (!isObject(schema) || !isObject(schema.content) || jsonSchemaOf(schema) === undefined) return undefined
  return Object.entries(schema.content).map(([mediaType, entry]) => [mediaType, (entry as Members | undefined)?.schema])
}

/** Gives `holder` itself if no member changes. */
function replaced(holder: Members, keys: string[], replace: (value: unknown) => unknown): Members {
  let result = holder
  for (const key of keys.filter((name) => holder[name] !== undefined)) {
    const copy = (): Members => (result === holder ? (result = { ...holder }) : result)
    const value = holder[key]
    try {
      const replacement = replace(value)
      if (replacement !== value) copy()[key] = replacement
    } catch (error) {
      if (!(error instanceof UnresolvedReference)) throw error
      defineLate(copy(), key, value, replace)
    }
  }
  return result
}

/** A shared schema may be added after the route that refers to it. Fastify reads the member last, when it compiles. */
function defineLate(holder: Members, key: string, first: unknown, replace: (value: unknown) => unknown): void {
  let value = first
  const get = (): unknown => {
    try {
      return replace(value)
    } catch {
      // Fastify's compiler reports it, with the route.
      return value
    }
  }
  Object.defineProperty(holder, key, {
    get,
    set: (next: unknown) => (value = next),
    enumerable: true,
    configurable: true,
  })
}

/** The route's schema as Fastify should see it. `portable` is for an app with a validator compiler of its own. */
export function projectRoute(instance: FastifyInstance, schema: FastifySchema, portable: boolean): FastifySchema {
  function project(given: unknown, keepsStructure: boolean): unknown {
    if (!isObject(given) || originals.has(given)) return given
    const known = cached(
      cached(projections, instance, () => new Map<boolean, WeakMap<object, unknown>>()),
      keepsStructure,
      () => new WeakMap<object, unknown>(),
    )
    const projected = cached(known, given, () => projectionOf(given, () => instance.getSchemas(), keepsStructure))
    if (projected !== given) originals.set(projected as object, given)
    return projected
  }

  const eachContent = (replace: (schema: unknown) => unknown) => (given: unknown) => {
    if (!contentOf(given)) return replace(given)
    const inEntry = (entry: unknown): unknown => replaced(entry as Members, ['schema'], replace)
    return replaced(given as Members, ['content'], (map) =>
      replaced(map as Members, Object.keys(map as Members), inEntry),
    )
  }
  const forValidator = eachContent((given) =>
    strictContract(instance, given) === FOREIGN ? given : project(given, portable),
  )
  // Fastify's serializer ignores annotations, but must be able to compile what it will not be asked to write.
  const forSerializer = eachContent((given) => (isRich(strictContract(instance, given)) ? project(given, true) : given))

  const withResponses = replaced(schema as Members, ['response'], (responses) =>
    replaced(responses as Members, Object.keys(responses as Members), forSerializer),
  )
  return replaced(withResponses, REQUEST_PARTS, forValidator)
}
