// A service: its operations, declared once for the web routes, SOAP and the client.
import { checkService } from '../contract/service/checks.js'
import type { SoapDefaults, SoapFaultShape, SoapShape } from './soap.js'
import type { Optional, Schemas, TypeBox0, TypeBox1, ValueOf } from './static.js'

/** An error that an operation declares. A handler raises it with `fail`, and a client gets it as a `ServiceError`. */
export interface FaultDefinition<Of extends Schemas = TypeBox0> extends SoapFaultShape {
  /** The HTTP status of its web form, 4xx or 5xx. An operation with no web form needs none. */
  status?: number
  /** The schema of its body, or of a SOAP fault's detail. */
  detail: Of['schema']
}

/** What a queryable route or operation allows, and how it replies. */
export interface QueryableOptions {
  /** The most rows in one reply. More are reached by a next link. */
  maxTop?: number
  /** JSON is OData's `{ "@odata.count", "value", "@odata.nextLink" }`. */
  envelope?: boolean
  /** The only members that a query may name, with `/` between those of a path. */
  members?: readonly string[]
}

/** The core merges its settings in here, since a contract does not depend on it. */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type -- see above
export interface OperationFormats {}

/** One operation of a service: its route, what it takes and gives, and how it may fail. */
export interface OperationDefinition<Of extends Schemas = TypeBox0> {
  /** The HTTP method of its web form. Without it, the operation is SOAP only. With `uriTemplate`, `'*'` is any method. */
  method?: string
  /** Its path, with `:name` for a member of `input`. */
  url?: string
  /** In place of `url`: a template of WCF's, such as `Parts/{id}?n={count}`. The operation then answers as WCF does. */
  uriTemplate?: string
  /** With `uriTemplate`: whether the request's parameters and the result stand in a wrapper. The default is `'bare'`. */
  bodyStyle?: 'bare' | 'wrapped' | 'wrappedRequest' | 'wrappedResponse'
  /** Its members come from the path, from the body if `body` names them, and otherwise from the query string. */
  input?: Of['object']
  /** The member of `input` that is the request's body. */
  body?: string
  /** Without it, the reply is empty. With `Type.Optional`, it may be. */
  output?: Of['schema']
  /** The status of success: 200, or 204 with no output. */
  status?: number
  /** By name. On the web each has a status of its own. */
  faults?: Record<string, FaultDefinition<Of>>
  summary?: string
  description?: string
  /** The route's format settings. A key that is not known is taken for a custom format's. */
  formats?: object & (OperationFormats | (OperationFormats & Record<string, unknown>))
  /** For an output that is a list. */
  queryable?: boolean | QueryableOptions
  /** The shape of its SOAP messages. */
  soap?: SoapShape<Of>
}

/** An operation that the server calls on its client, over net.tcp. */
export type CallbackDefinition<Of extends Schemas = TypeBox0> = Pick<
  OperationDefinition<Of>,
  'input' | 'output' | 'faults' | 'summary' | 'description' | 'soap'
>

/** A service's contract, as `defineService` takes it. */
export interface ServiceDefinition<Of extends Schemas = TypeBox0> {
  /** Its name in the WSDL and in SOAP actions. */
  name: string
  /** The XML namespace of its messages, and of the types that name none. */
  namespace: string
  operations: Record<string, OperationDefinition<Of>>
  /** The operations that the server may call on a net.tcp client. */
  callbacks?: Record<string, CallbackDefinition<Of>>
  /** The SOAP headers that the service understands, by element name. */
  headers?: Record<string, Of['schema']>
  /** The shape of its operations' messages, where they give none. */
  soap?: SoapDefaults
  /** The schemas that `$ref` may name. */
  schemas?: readonly object[]
}

/** A service whose schemas are of either TypeBox. */
export type AnyService = ServiceDefinition<TypeBox0 | TypeBox1>

/** What an operation's handler gets, and its client's method takes. */
export type InputOf<Operation> = Operation extends { input: infer Input extends object }
  ? ValueOf<Input>
  : Record<never, never>

/** What an operation's handler returns, and its client's method resolves to. */
export type OutputOf<Operation> = Operation extends { output: infer Output extends object }
  ? ValueOf<Output> | (Output extends Optional ? undefined : never)
  : void

/** The details of an operation's faults, by the fault's name. */
export type FaultsOf<Operation> = Operation extends { faults: infer Faults extends Record<string, { detail: object }> }
  ? { [Name in keyof Faults]: ValueOf<Faults[Name]['detail']> }
  : Record<never, never>

/** A service's callbacks, by name. */
export type CallbacksOf<Service> = Service extends { callbacks: infer Callbacks } ? Callbacks : Record<never, never>

/** `Service` is inferred from the argument, which is then checked as an `AnyService`, so that a stray key is an error. */
type Checked<Service> = [Service] extends [never] ? Service : AnyService

/**
 * Declares a service once, for `fastify-formats/service` and `createClient`. It checks the contract and gives it back.
 * @example
 * const Maths = defineService({
 *   name: 'Maths',
 *   namespace: 'urn:maths',
 *   operations: {
 *     Square: { method: 'GET', url: '/squares/:n', input: Type.Object({ n: Type.Integer() }), output: Type.Integer() },
 *   },
 * })
 */
export function defineService<const Service extends AnyService>(service: Checked<Service>): Service
export function defineService(service: AnyService): AnyService {
  checkService(service)
  return service
}
