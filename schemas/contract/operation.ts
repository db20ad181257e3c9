// An operation's contracts, and where each member of its input travels.
import type { Contract, Member, ObjectContract } from './contract.js'
import { SchemaError } from '../values/fault.js'
import type { Members } from '../values/objects.js'
import { KIND, sharedOf, type RawSchema } from './json-schema.js'
import { contractOf } from './read-schema.js'
import { defineService, type OperationDefinition, type ServiceDefinition } from '../vocabulary/service.js'
import { isTextual } from './traits.js'

/** An operation, with its input split among the path, the query string and the body. */
export interface Operation {
  name: string
  definition: OperationDefinition
  input: ObjectContract
  path: Member[]
  query: ObjectContract
  body?: Member
  output?: Contract
  faults: { name: string; status: number; detail: Contract }[]
}

/** A parameter in one of Fastify's urls, with its pattern if it has one; an escaped colon; or the wildcard. */
export const URL_PARAMETER = /::|:(\w+)(?:\((?:[^()]|\([^()]*\))*\))?\??|\*$/g

const NO_INPUT = { type: 'object', properties: {} }

function operationOf(name: string, definition: OperationDefinition, read: (schema: unknown) => Contract): Operation {
  const input = read(definition.input ?? NO_INPUT)
  if (input.kind !== 'object') throw new SchemaError('input must be an object with members')
  const body = input.members.find((member) => member.name === definition.body)
  const path = [...definition.url.matchAll(URL_PARAMETER)]
    .filter(([whole]) => whole !== '::')
    .map(([whole, key = whole]) => {
      const member = input.members.find(({ wireName }) => wireName === key)
      if (!member || member === body || !isTextual(member.contract))
        throw new SchemaError(`input needs a scalar member for "${key}" in the url`)
      return member
    })
  const others = input.members.filter((member) => member !== body && !path.includes(member))
  return {
    ...{ name, definition, input, path, body },
    query: { kind: 'object', members: others, extras: [], closed: false, xml: {}, facets: {} },
    output: definition.output && read(definition.output),
    faults: Object.entries(definition.faults ?? {}).map(([name, { status, detail }]) => ({
      name,
      status,
      detail: read(detail),
    })),
  }
}

/** A service, with contracts in place of its schemas. */
export interface Service {
  name: string
  namespace: string
  operations: Operation[]
  headers: Map<string, Contract>
}

/** Reads and checks the definition of a service. */
export function serviceOf(definition: ServiceDefinition, shared = sharedOf(definition?.schemas ?? [])): Service {
  const { name, namespace, operations, headers = {} } = defineService(definition)
  const read = (schema: unknown): Contract => contractOf(schema, shared)
  return {
    name,
    namespace,
    headers: new Map(Object.entries(headers).map(([header, schema]) => [header, read(schema)])),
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
