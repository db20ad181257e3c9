// An operation's contracts, and where each member of its input travels.
import type { Contract, Member, ObjectContract } from '../contract.js'
import { SchemaError } from '../../values/fault.js'
import type { Members } from '../../values/objects.js'
import { KIND, sharedOf, type RawSchema } from '../read/json-schema.js'
import { contractReader } from '../read/schema.js'
import { defineService, type OperationDefinition, type ServiceDefinition } from '../../vocabulary/service.js'
import type { SoapDefaults, SoapFaultShape } from '../../vocabulary/soap.js'
import { isTextual } from '../traits.js'

/** An operation, with its input split among the path, the query string and the body. */
export interface Operation {
  name: string
  definition: OperationDefinition
  /** Its route. `override` is its own method, where that has to travel as a header of a POST. */
  web?: { method: string; url: string; override?: string }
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

function webOf({ method: given, url }: OperationDefinition): Operation['web'] {
  const method = given?.toUpperCase()
  if (method === undefined || url === undefined) return undefined
  return NODE_METHODS.test(method) ? { method, url } : { method: 'POST', url, override: method }
}

function operationOf(name: string, definition: OperationDefinition, read: Read): Operation {
  const { output, soap, faults = {} } = definition
  const web = webOf(definition)
  const input = read(definition.input ?? NO_INPUT)
  if (input.kind !== 'object') throw new SchemaError('input must be an object with members')
  const body = input.members.find((member) => member.name === definition.body)
  const path = [...(web?.url ?? '').matchAll(URL_PARAMETER)]
    .filter(([whole]) => whole !== '::')
    .map(([whole, key = whole]) => {
      const member = input.members.find(({ wireName }) => wireName === key)
      if (!member || member === body || !isTextual(member.contract))
        throw new SchemaError(`input needs a scalar member for "${key}" in the url`)
      return member
    })
  const others = input.members.filter((member) => web && member !== body && !path.includes(member))
  return {
    ...{ name, definition, web, input, path, body },
    query: { kind: 'object', members: others, extras: [], closed: false, xml: {}, facets: {} },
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

/** Reads and checks the definition of a service. */
export function serviceOf(definition: ServiceDefinition, shared = sharedOf(definition?.schemas ?? [])): Service {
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
        return operationOf(operation, given, read)
      } catch (error) {
        throw new SchemaError(`${name}.${operation}: ${(error as Error).message}`)
      }
    }),
  }
}

/** The schemas of the operation's route. */
export function routeSchemasOf({ definition, path, query, body }: Operation): Members {
  const { properties = {}, required = [], $defs } = (definition.input ?? {}) as RawSchema
  const part = (members: Member[]): RawSchema => ({
    [KIND]: 'Object',
    type: 'object',
    properties: Object.fromEntries(members.map(({ name }) => [name, properties[name] ?? true])),
    required: required.filter((name) => members.some((member) => member.name === name)),
    ...($defs !== undefined && { $defs }),
  })
  const given = body && properties[body.name]
  // Fastify validates a request that has no body as null.
  const optional = { [KIND]: 'Union', anyOf: [given, { [KIND]: 'Null', type: 'null' }] }
  return {
    ...(path.length > 0 && { params: part(path) }),
    ...(query.members.length > 0 && { querystring: part(query.members) }),
    ...(body && { body: body.required ? given : optional }),
  }
}
