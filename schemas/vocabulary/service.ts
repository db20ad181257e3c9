// A service: its operations, declared once for the web routes, SOAP and the client.
import type { StaticDecode, TObject, TSchema } from '@sinclair/typebox'
import { SchemaError } from '../values/fault.js'
import { escapeXmlName } from '../contract/names.js'
import { isObject } from '../values/objects.js'

export interface FaultDefinition {
  status: number
  detail: TSchema
}

export interface QueryableOptions {
  /** The most rows in one reply. More are reached by a next link. */
  maxTop?: number
  /** JSON is OData's `{ "@odata.count", "value", "@odata.nextLink" }`. */
  envelope?: boolean
  /** The only members that a query may name, with `/` between those of a path. */
  members?: readonly string[]
}

export interface OperationDefinition {
  method: string
  url: string
  /** Its members come from the path, from the body if `body` names them, and otherwise from the query string. */
  input?: TObject
  body?: string
  output?: TSchema
  /** The status of success: 200, or 204 with no output. */
  status?: number
  /** By name. Each has a status of its own. */
  faults?: Record<string, FaultDefinition>
  summary?: string
  description?: string
  /** The route's format settings. */
  formats?: object
  /** For an output that is a list. */
  queryable?: boolean | QueryableOptions
}

export interface ServiceDefinition {
  name: string
  namespace: string
  operations: Record<string, OperationDefinition>
  /** The SOAP headers that the service understands, by element name. */
  headers?: Record<string, TSchema>
  /** The schemas that `$ref` may name. */
  schemas?: readonly object[]
}

export type InputOf<Operation> = Operation extends { input: infer Input extends TSchema }
  ? StaticDecode<Input>
  : Record<never, never>
export type OutputOf<Operation> = Operation extends { output: infer Output extends TSchema }
  ? StaticDecode<Output>
  : void
export type FaultsOf<Operation> = Operation extends { faults: infer Faults extends Record<string, FaultDefinition> }
  ? { [Name in keyof Faults]: StaticDecode<Faults[Name]['detail']> }
  : Record<never, never>

const OPERATION_KEYS = [
  'method',
  'url',
  'input',
  'body',
  'output',
  'status',
  'faults',
  'summary',
  'description',
  'formats',
  'queryable',
]
const isName = (name: unknown): boolean => typeof name === 'string' && escapeXmlName(name) === name
const isWithin = (status: number, least: number, most: number): boolean =>
  Number.isInteger(status) && status >= least && status <= most

function problemOf(name: string, operation: OperationDefinition): string | undefined {
  const { method, url, input, body, status = 200, faults = {} } = operation
  const unknown = Object.keys(operation).find((key) => !OPERATION_KEYS.includes(key))
  const statuses = Object.values(faults).map((fault) => fault.status)
  if (unknown !== undefined) return `unknown setting "${unknown}"`
  // A client with a member called `then` would be taken for a promise.
  if (name === 'then' || ![name, ...Object.keys(faults)].every(isName)) return 'operations and faults need XML names'
  if (typeof method !== 'string' || typeof url !== 'string' || !url.startsWith('/'))
    return 'it needs a method, and a url that starts with /'
  if (input !== undefined && !isObject(input.properties)) return 'input must be an object schema'
  if (body !== undefined && !Object.hasOwn(input?.properties ?? {}, body))
    return `body names "${body}", which is no member of input`
  if (body !== undefined && /^(GET|HEAD|TRACE)$/i.test(method)) return `${method} has no body`
  if (!isWithin(status, 200, 299)) return 'status must be 2xx'
  if (Object.values(faults).some((fault) => !isWithin(fault.status, 400, 599) || !isObject(fault.detail))) {
    return 'each fault needs a 4xx or 5xx status and a detail schema'
  }
  return new Set(statuses).size < statuses.length ? 'each fault needs a status of its own' : undefined
}

export function defineService<const Service extends ServiceDefinition>(service: Service): Service {
  if (
    !isName(service?.name) ||
    typeof service.namespace !== 'string' ||
    service.namespace === '' ||
    !isObject(service.operations)
  ) {
    throw new SchemaError('a service needs an XML name, a namespace and operations')
  }
  for (const [name, operation] of Object.entries(service.operations)) {
    const problem = problemOf(name, operation)
    if (problem) throw new SchemaError(`${service.name}.${name}: ${problem}`)
  }
  return service
}
