// An operation's contracts, and where each member of its input travels.
import type { Contract, Member, ObjectContract } from '../contract.js'
import { SchemaError } from '../../values/fault.js'
import { isObject, take, type Members } from '../../values/objects.js'
import { KIND, sharedOf, type RawSchema, type Schema } from '../read/json-schema.js'
import { contractReader } from '../read/schema.js'
import { defineService, type OperationDefinition, type ServiceDefinition } from '../../vocabulary/service.js'
import type { SoapDefaults, SoapFaultShape } from '../../vocabulary/soap.js'
import { annotated } from '../../vocabulary/build.js'
import { isTextual, isByteStream } from '../traits.js'
import type { WebOperation, WebContext, Script, webOperationOf } from './web-operation.js'

/** An operation, with its input split among the path, the query string and the body. */
export interface Operation {
  name: string
  definition: OperationDefinition
  /** Its route. `override` is its own method, where that has to travel as a header of a POST. */
  web?: { method: string; url: string; override?: string }
  /** Set if it has a `uriTemplate`. `query` then has the template's keys as wire names, and `body` may be a wrapper. */
  template?: WebOperation
  input: ObjectContract
  path: Member[]
  query: ObjectContract
  body?: Member
  output?: Contract
  /** Its output is optional. */
  mayGiveNothing: boolean
  faults: { name: string; status?: number; detail: Contract; shape: SoapFaultShape }[]
  headers: Map<string, Contract>
  replyHeaders: Map<string, Contract>
}

/** A parameter in one of Fastify's urls, with its pattern if it has one; an escaped colon; or the wildcard. */
export const URL_PARAMETER = /::|:(\w+)(?:\((?:[^()]|\([^()]*\))*\))?\??|\*$/g

const OPTIONAL = Symbol.for('TypeBox.Optional')
const NO_INPUT = { type: 'object', properties: {} }

/** The header that names a method which Node's HTTP parser refuses. */
export const METHOD_OVERRIDE = 'x-http-method-override'
const NODE_METHODS =
  /^(ACL|(UN|RE)?BIND|CHECKOUT|CONNECT|COPY|DELETE|GET|HEAD|(UN)?(LINK|LOCK|SUBSCRIBE)|(M-)?SEARCH|MERGE|MK(ACTIVITY|CALENDAR|COL)|MOVE|NOTIFY|OPTIONS|(PROP)?PATCH|POST|PROPFIND|PURGE|PUT|QUERY|REPORT|SOURCE|TRACE)$/

type Read = (schema: unknown) => Contract

const headersOf = (headers: object = {}, read: Read): Map<string, Contract> =>
  new Map(Object.entries(headers).map(([name, schema]) => [name, read(schema)]))

function webOf({ method: given, uriTemplate, url = uriTemplate }: OperationDefinition): Operation['web'] {
  const method = given?.toUpperCase()
  if (method === undefined || url === undefined) return undefined
  const isKnown = NODE_METHODS.test(method) || (method === '*' && uriTemplate !== undefined)
  return isKnown ? { method, url } : { method: 'POST', url, override: method }
}

type Places = Pick<Operation, 'path' | 'body'> & { query: Member[] }

function placesByUrl({ url, body: name }: OperationDefinition, input: ObjectContract): Places {
  const body = input.members.find((member) => member.name === name)
  const path = [...(url ?? '').matchAll(URL_PARAMETER)]
    .filter(([whole]) => whole !== '::')
    .map(([whole, key = whole]) => {
      const member = input.members.find(({ wireName }) => wireName === key)
      if (!member || member === body || !isTextual(member.contract))
        throw new SchemaError(`input needs a scalar member for "${key}" in the url`)
      return member
    })
  return { path, body, query: input.members.filter((member) => url && member !== body && !path.includes(member)) }
}

const placesByTemplate = ({ path, query, body, request }: WebOperation): Places => ({
  path,
  query: [...query].map(([wireName, member]) => ({ ...member, wireName })),
  body: request ? { name: '', wireName: '', contract: request.contract, required: true } : body[0],
})

function operationOf(
  name: string,
  definition: OperationDefinition,
  context: WebContext,
  templateOf?: typeof webOperationOf,
): Operation {
  const { output, soap, faults = {}, uriTemplate } = definition
  const { read } = context
  const input = read(definition.input ?? NO_INPUT)
  if (input.kind !== 'object') throw new SchemaError('input must be an object with members')
  if (uriTemplate !== undefined && !templateOf) throw new SchemaError('in a browser, a uriTemplate needs wcf()')
  const template = uriTemplate === undefined ? undefined : templateOf?.(name, definition, input, context)
  const { path, query, body } = template ? placesByTemplate(template) : placesByUrl(definition, input)
  return {
    ...{ name, definition, web: webOf(definition), template, input, path, body },
    query: { kind: 'object', members: query, extras: [], closed: false, xml: {}, facets: {} },
    output: output && read(output),
    mayGiveNothing: output !== undefined && (OPTIONAL in output || '~optional' in output),
    faults: Object.entries(faults).map(([name, shape]) => ({
      name,
      status: shape.status,
      detail: read(shape.detail),
      shape,
    })),
    headers: headersOf(soap?.headers, read),
    replyHeaders: headersOf(soap?.replyHeaders, read),
  }
}

/** A service, with contracts in place of its schemas. */
export interface Service {
  name: string
  namespace: string
  operations: Operation[]
  headers: Map<string, Contract>
  soap?: SoapDefaults
}

/** Reads and checks the definition of a service. `templateOf` is passed in, so that a browser's bundle can lack it. */
export function serviceOf(
  definition: ServiceDefinition,
  shared = sharedOf(definition?.schemas ?? []),
  script?: Script,
  templateOf?: typeof webOperationOf,
): Service {
  const { name, namespace, operations, headers, soap } = defineService(definition)
  // One reader for all, so that a type which many operations have is one contract.
  const read = contractReader(shared)
  return {
    name,
    namespace,
    soap,
    headers: headersOf(headers, read),
    operations: Object.entries(operations).map(([operation, given]) => {
      try {
        return operationOf(operation, given, { namespace, script, read }, templateOf)
      } catch (error) {
        throw new SchemaError(`${name}.${operation}: ${(error as Error).message}`)
      }
    }),
  }
}

/** The schemas of the operation's route. */
export function routeSchemasOf({ definition, path, query, body, template }: Operation): Members {
  const { properties = {}, required = [], $defs } = (definition.input ?? {}) as RawSchema
  const schemaOf = ({ name, wireName }: Member): Schema => {
    const schema = properties[name] ?? true
    return template && isObject(schema) && (schema.wireName ?? name) !== wireName
      ? (annotated(schema, { wireName }) as RawSchema)
      : schema
  }
  const part = (members: Member[]): RawSchema => ({
    [KIND]: 'Object',
    type: 'object',
    properties: Object.fromEntries(members.map((member) => [member.name, schemaOf(member)])),
    required: required.filter((name) => members.some((member) => member.name === name)),
    ...($defs !== undefined && { $defs }),
  })
  const given = template?.request?.schema ?? (body && properties[body.name])
  const isRaw = template && body && isByteStream(body.contract)
  // Fastify validates a request that has no body as null.
  const optional = { [KIND]: 'Union', anyOf: [given, { [KIND]: 'Null', type: 'null' }] }
  return {
    ...(path.length > 0 && { params: part(path) }),
    ...(query.members.length > 0 && { querystring: part(query.members) }),
    ...(body && !isRaw && { body: body.required ? given : optional }),
  }
}

/** The plain value of the request's body, from the plain input. */
export function bodyOf({ body, template }: Operation, input: Members): unknown {
  if (!template?.request) return body && take(input, body.wireName)
  const entries = template.body.map(({ wireName }) => [wireName, take(input, wireName)])
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined))
}

/** The members of the query by their keys, from the plain input. */
export function queryOf({ query, template }: Operation, input: Members): [key: string, plain: unknown][] {
  return query.members.map(({ wireName }) => [
    wireName,
    take(input, template?.query.get(wireName)?.wireName ?? wireName),
  ])
}
