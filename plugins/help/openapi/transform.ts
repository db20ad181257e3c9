// A `transform` for @fastify/swagger: each route with the media types that it really reads and offers.
import type { FastifySchema } from 'fastify'
import type { Contract } from '../../../schemas/contract/contract.js'
import { cached, isObject, type Members } from '../../../schemas/values/objects.js'
import type { Plan } from '../../core/plan.js'
import { FOREIGN, contentOf } from '../../core/route-schemas.js'
import { routeOf, type Route } from '../../core/routes.js'
import { formFormat } from '../../formats/form/format.js'
import { jsonFormat } from '../../formats/json/format.js'
import { amend, type Amendments } from './amend.js'
import { MULTIPART } from '../bodies.js'
import { Components } from './components.js'
import { flatParametersOf, parametersOf, stylesOf } from './fields.js'
import { isAlike, replyMedia, requestMedia, schemaIn, type Media } from './media.js'
import { extraParameters } from '../page/operations.js'
import { objectSchema, withoutUndefined, type Property, type Target } from '../schemas/writer.js'

/** What @fastify/swagger gives a transform. It has one of the two documents. */
export interface TransformInput {
  schema: FastifySchema
  url: string
  route: { config?: object }
  openapiObject?: { openapi?: string; paths?: object; components?: { schemas?: object } }
  swaggerObject?: { consumes?: string[]; definitions?: object }
}

const PARTS = { params: 'params', query: 'querystring', headers: 'headers' } as const
const FORMS = [...formFormat.mediaTypes, MULTIPART]

const membersOf = (given: unknown): Members => (isObject(given) ? given : {})
const isKnown = (contract: Contract): boolean => contract !== FOREIGN
/** An entry of the route's own `content` map. */
const entryOf = (given: unknown, mediaType: string): Members =>
  contentOf(given) ? membersOf(membersOf(membersOf(given).content)[mediaType]) : {}

/** Swagger 2 has one schema for all media types. */
function mainSchema(media: Media[], target: Target): Members {
  const main = media.find(({ format }) => format === jsonFormat) ?? media[0]
  return main ? schemaIn(main, target) : {}
}

function contentFor(media: Media[], given: unknown, target: Target): Members {
  // A format's media types have one schema, which may take a walk through every shared type.
  const schemas = new Map<Media, Members>()
  const entries = media.map((each) => {
    const first = media.find((other) => isAlike(each, other)) ?? each
    const schema = cached(schemas, first, () => schemaIn(first, target))
    return [each.mediaType, { ...entryOf(given, each.mediaType), schema }]
  })
  return Object.fromEntries(entries) as Members
}

function describeParameters(result: Members, route: Route, { request }: Plan, target: Target): Amendments['query'] {
  const amendments: [string, Members][] = []
  for (const [part, key] of Object.entries(PARTS)) {
    const contract = request.declared[part as keyof typeof PARTS] as Contract
    const added = (part === 'query' ? extraParameters(route) : []).map(({ name, type, description }): Property => [
      name,
      { type, description },
      false,
    ])
    for (const [name, value] of (part === 'query' && route.template?.literals) || [])
      added.push([name, { type: 'string', enum: [value] }, true])
    const given = result[key]
    if (contract.kind === 'unknown') {
      if (added.length > 0) result[key] = given ? { allOf: [given, objectSchema(added)] } : objectSchema(added)
      continue
    }
    const own = target.version === '2.0' ? flatParametersOf(contract, target, part) : parametersOf(contract, target)
    // These are @fastify/swagger's way to give every parameter a style.
    const { style, explode, allowReserved } = membersOf(given)
    result[key] = { ...objectSchema([...added, ...own]), ...withoutUndefined({ style, explode, allowReserved }) }
    if (part !== 'query' || style !== undefined) continue
    const styles = stylesOf(contract)
    // The schema is given again since an object's `required` would be lost.
    for (const [name, schema] of own) {
      if (Object.hasOwn(styles, name) && !schema['x-consume'])
        amendments.push([
          name,
          { ...styles[name], ...(schema.required !== undefined && { schema: withoutExamples(schema) }) },
        ])
    }
  }
  return Object.fromEntries(amendments)
}

/** A parameter has them beside its schema. */
function withoutExamples(schema: Members): Members {
  return withoutUndefined({ ...schema, examples: undefined, 'x-examples': undefined })
}

function describeBody(result: Members, media: Media[], target: Target): Amendments['bodies'] {
  const given = result.body
  result.body = { content: contentFor(media, given, target) }
  const entries = media.flatMap(({ mediaType, contract, format }): [string, Members][] => {
    const styles = format === formFormat && mediaType !== MULTIPART ? stylesOf(contract) : {}
    const encoding = { ...styles, ...membersOf(entryOf(given, mediaType).encoding) }
    return Object.keys(encoding).length > 0 ? [[mediaType, { encoding }]] : []
  })
  return Object.fromEntries(entries)
}

/** Where a form is all that a route or the document consumes, @fastify/swagger makes parameters of the body's members. */
function describeSwaggerBody(result: Members, media: Media[], target: Target, usual: unknown): void {
  const form = [result.consumes, usual]
    .map((types) => (Array.isArray(types) && types.length === 1 ? String(types[0]) : ''))
    .find((type) => FORMS.includes(type))
  const { contract } = (media.find(({ mediaType }) => mediaType === form) ?? media[0]) as Media
  result.body = form
    ? objectSchema(flatParametersOf(contract, target, form === MULTIPART ? 'multipart' : 'form'))
    : mainSchema(media, target)
}

function responsesOf(declared: unknown, route: Route, plan: Plan, target: Target): Members {
  const byStatus = new Map(Object.entries(membersOf(declared)).map(([status, given]) => [status.toLowerCase(), given]))
  const responses = plan.described.map(([status, output]): [string, unknown] => {
    const given = byStatus.get(status)
    const contracts = output.declared.map(({ contract }) => contract)
    const media = replyMedia(route, status, output)
    if (!contracts.every(isKnown) || media.length === 0) return [status, given ?? {}]
    const { description = contracts[0]?.description, headers, 'x-response-description': other } = membersOf(given)
    const about = withoutUndefined({ 'x-response-description': other ?? description, headers })
    // This type is how @fastify/swagger is told that there is no body.
    if (contracts.every(({ kind }) => kind === 'null')) return [status, { type: 'null', ...about }]
    const body = target.version === '2.0' ? mainSchema(media, target) : { content: contentFor(media, given, target) }
    return [status, { ...body, ...about }]
  })
  return Object.fromEntries(responses)
}

const paths = new WeakMap<object, Map<string, Route>>()

/** A template's path. OpenAPI has one operation for each path and method, so a second has its query's literals too. */
function pathOf(route: Route, document: object): string {
  const { path = '', literals = [] } = route.template ?? {}
  const known = cached(paths, document, () => new Map<string, Route>())
  const isFirst = cached(known, `${String(route.options.method)} ${path}`, () => route) === route
  return isFirst
    ? path
    : `${path}#${new URLSearchParams(literals).toString() || ((route.options.schema as Members).operationId as string)}`
}

const documents = new WeakMap<object, Components>()

function componentsOf({ openapiObject, swaggerObject = {} }: TransformInput): Components {
  const schemas = openapiObject
    ? ((openapiObject.components ??= {}).schemas ??= {})
    : (swaggerObject.definitions ??= {})
  const version = !openapiObject ? '2.0' : (openapiObject.openapi ?? '3.0').startsWith('3.0') ? '3.0' : '3.1'
  return cached(documents, schemas, () => new Components(schemas as Members, version))
}

/**
 * The `transform` for @fastify/swagger. It lists every media type that a route reads and offers, each with the schema
 * of what travels, and keeps shared schemas as references.
 *
 * @example
 * await app.register(swagger, { openapi: { openapi: '3.1.0' }, transform: openapiTransform })
 */
export function openapiTransform(input: TransformInput): { schema: FastifySchema; url: string } {
  const { schema, url, openapiObject, swaggerObject } = input
  const route = routeOf(input.route.config)
  const plan = route?.plan
  if (!route || !plan) return { schema, url }
  const target = componentsOf(input)
  target.include(route)
  // Or the document would define the types of a route that it does not show.
  if (schema?.hide) return { schema, url }

  const result: FastifySchema & Members = { ...schema }
  const query = describeParameters(result, route, plan, target)
  // With no media types to list, Swagger 2 has nothing to say of a reply that is not declared.
  if (openapiObject || result.response) result.response = responsesOf(result.response, route, plan, target)
  const media = requestMedia(route, plan)
  const hasBody =
    (result.body !== undefined || !!route.template?.takesStream) &&
    media.length > 0 &&
    media.every(({ contract }) => isKnown(contract))
  if (openapiObject) {
    amend(result, openapiObject, { query, bodies: hasBody ? describeBody(result, media, target) : {} })
  } else {
    result.consumes ??= media.map(({ mediaType }) => mediaType)
    result.produces ??= [...new Set(plan.successes.offers.map((offer) => offer.mediaType))]
    if (hasBody) describeSwaggerBody(result, media, target, swaggerObject?.consumes)
  }
  return { schema: result, url: route.template ? pathOf(route, target) : url }
}
