// A `transform` for @fastify/swagger: each route with the media types that it really reads and offers.
import type { FastifySchema } from 'fastify'
import type { Contract } from '../../schemas/contract/contract.js'
import { isObject, type Members } from '../../schemas/values/objects.js'
import { stripAnnotations } from '../../schemas/validation/projection.js'
import { isUndeclared } from '../../schemas/contract/traits.js'
import type { Format } from '../formats/format.js'
import { jsonFormat } from '../formats/json/format.js'
import type { ReplyPlan } from '../core/reply/reply-plan.js'
import type { Plan } from '../core/plan.js'
import { routeOf, type Route } from '../core/routes.js'
import { FOREIGN, contentOf, projectionFor } from '../core/route-schemas.js'
import { xmlFormat } from '../formats/xml/format.js'
import { jsonSchemaFor } from './json-schema.js'
import { extraParameters, offersOf, type MediaEntry } from './operations.js'
import { objectSchema, withoutUndefined, type Target } from './schema-writer.js'
import { xmlSchemaFor } from './xml-schema.js'

export interface TransformInput {
  schema: FastifySchema
  url: string
  route: { config?: object }
  openapiObject?: { openapi?: string; components?: { schemas?: object } }
}

function schemaIn(format: Format, contract: Contract, options: object, target: Target): Members {
  if (format === xmlFormat) return xmlSchemaFor(contract, options, target)
  // What cannot be read back, such as an image or a feed, does not have the contract's shape.
  if (format.reader === undefined) return { type: 'string', format: 'binary' }
  return jsonSchemaFor(contract, format === jsonFormat ? options : {}, target)
}

/** The entries of the route's own `content` map that no format serves. */
function passThrough(given: unknown, types: string[]): Members {
  const own = contentOf(given) ? ((given as Members).content as Members) : {}
  return Object.fromEntries(Object.entries(own).filter(([type]) => types.includes(type)))
}

function bodyOf({ request: input }: Plan, given: unknown, target: Target): unknown {
  const parsers = [...input.parsers]
  if (parsers.length === 0 || parsers.some(([, { part }]) => part.contract === FOREIGN)) return given
  const entries = parsers.map(([type, { active, part }]) => [
    type,
    { schema: schemaIn(active.format, part.contract, active.options, target) },
  ])
  return { content: { ...passThrough(given, input.mediaTypes), ...Object.fromEntries(entries) } as Members }
}

function responseOf(output: ReplyPlan, offers: MediaEntry[], given: unknown, target: Target): unknown {
  const contracts = output.declared.map(({ contract }) => contract)
  if (contracts.some((contract) => contract === FOREIGN || contract.kind === 'null')) return given
  const content = passThrough(given, output.passThrough)
  if (output.plain) content[output.plain.mediaType] = { schema: { type: 'string' } }
  for (const { mediaType, format, contract, options } of offers) {
    content[mediaType] = { schema: schemaIn(format, contract, options, target) }
  }
  const { description, headers, 'x-response-description': other } = isObject(given) ? given : ({} as Members)
  return Object.keys(content).length === 0
    ? given
    : withoutUndefined({ description: other ?? description, headers, content })
}

function queryOf(route: Route, given: unknown): unknown {
  const added = objectSchema(
    extraParameters(route).map(({ name, type, description }) => [name, { type, description }, false]),
  )
  if (Object.keys(added.properties as Members).length === 0) return given
  if (!isObject(given)) return added
  return isObject(given.properties)
    ? { ...given, properties: { ...(added.properties as Members), ...given.properties } }
    : { allOf: [given, added] }
}

const cleaned = new WeakSet<object>()

export function openapiTransform({ schema, url, route: { config }, openapiObject }: TransformInput): {
  schema: FastifySchema
  url: string
} {
  const route = routeOf(config)
  const plan = route?.plan
  if (!route || !plan) return { schema, url }
  const result: FastifySchema & Members = { ...schema }
  for (const part of ['params', 'querystring', 'query', 'headers', 'body']) {
    const projected =
      result[part] === undefined ? undefined : projectionFor(route.instance, result[part], { described: true })
    if (projected) result[part] = projected.schema
  }
  const querystring = queryOf(route, result.querystring)
  if (querystring) result.querystring = querystring
  if (!openapiObject) {
    // Swagger 2 has one schema for all media types.
    const produces = [...new Set(plan.successes.offers.map((offer) => offer.mediaType))]
    return {
      schema: Object.assign({ consumes: plan.request.hasBody ? plan.request.mediaTypes : [], produces }, result),
      url,
    }
  }

  const definitions = ((openapiObject.components ??= {}).schemas ??= {}) as Members
  // @fastify/swagger copies the shared schemas here as they are.
  if (!cleaned.has(definitions)) Object.values(definitions).filter(isObject).forEach(stripAnnotations)
  cleaned.add(definitions)
  const target = {
    definitions,
    pointer: '#/components/schemas/',
    openapi30: (openapiObject.openapi ?? '3.0').startsWith('3.0'),
  }

  if (plan.request.declared.body && !isUndeclared(plan.request.declared.body))
    result.body = bodyOf(plan, result.body, target)
  const declared = new Map(
    Object.entries(result.response ?? {}).map(([status, given]) => [status.toLowerCase(), given]),
  )
  const responses = plan.described.map(([status, output]) => [
    status,
    responseOf(output, offersOf(route, status, output), declared.get(status), target) ?? {},
  ])
  result.response = Object.fromEntries(responses)
  return { schema: result, url }
}
