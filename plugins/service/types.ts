import type { FastifyContextConfig, FastifyReply, FastifyRequest, RouteShorthandOptions } from 'fastify'
import type { AnyService, FaultsOf, InputOf, OutputOf } from '../../schemas/vocabulary/service.js'
import type { OrRows, OrBytes } from '../../schemas/vocabulary/static.js'
import type { BindingOptions } from '../soap/dialects.js'
import type { UsernameTokenOptions } from '../soap/security/options.js'
import type { CallInfo } from '../soap/call.js'
import type { TcpOptions } from './tcp/options.js'

export type { BindingOptions, TcpOptions, UsernameTokenOptions }

type Result<Operation> = OrBytes<OrRows<OutputOf<Operation>>> | FastifyReply

/** Ends the call with one of the operation's faults. `message` is a SOAP fault's reason. */
export type Fail<Operation> = <Name extends keyof FaultsOf<Operation>>(
  name: Name,
  detail: FaultsOf<Operation>[Name],
  message?: string,
) => never

/**
 * Answers one operation, whether it is called on the web or by SOAP.
 * @example
 * const getBook: Handler<typeof Library.operations.GetBook> = ({ id }, request, reply, fail) =>
 *   books.get(id) ?? fail('NotFound', { id })
 */
export type Handler<Operation> = (
  input: InputOf<Operation>,
  request: FastifyRequest,
  reply: FastifyReply,
  fail: Fail<Operation>,
) => Result<Operation> | Promise<Result<Operation>>

/** A handler with its route's own hooks, `config` and other options. */
export type HandlerWithOptions<Operation> = Omit<RouteShorthandOptions, 'handler' | 'attachValidation'> & {
  handler: Handler<Operation>
}

/**
 * A handler for each operation of a service.
 * @example
 * const handlers: Handlers<typeof Maths> = { Square: ({ n }) => n * n }
 */
export type Handlers<Service extends AnyService> = {
  [Name in keyof Service['operations']]:
    Handler<Service['operations'][Name]> | HandlerWithOptions<Service['operations'][Name]>
}

/** A service's SOAP endpoint. */
export interface SoapOptions {
  /** Where it takes calls, and gives its WSDL for `?wsdl`. Only a service that has `tcp` may leave it out. */
  path?: string
  /** The only dialects to take over HTTP. By default all are taken, and the WSDL has plain SOAP 1.1 and 1.2. */
  bindings?: BindingOptions[]
  /** Every SOAP call, by any transport, must have a UsernameToken that passes. It does not guard web routes. */
  usernameToken?: UsernameTokenOptions
  /** The endpoint's address in the WSDL, for use behind a proxy. The default is the address that the WSDL was asked at. */
  address?: string | ((request: FastifyRequest) => string)
  /** The largest envelope, in bytes. */
  bodyLimit?: number
  /** A fault that is no declared one and has a 5xx status does not tell its message, as in WCF. */
  hideErrors?: boolean
  /** The `config` of the endpoint's own routes. */
  config?: FastifyContextConfig
}

/** The options of `fastify-formats/service`. */
export interface ServiceOptions<Service extends AnyService> {
  /** What `defineService` gave. */
  contract: Service
  handlers: Handlers<NoInfer<Service>>
  /** The path of the SOAP endpoint. Without it or `tcp` there are only web routes. */
  soap?: string | SoapOptions
  /** A net.tcp endpoint, which opens when the app is ready and closes with it. */
  tcp?: TcpOptions
  /** A JSON reply of an operation with a `uriTemplate` becomes a call if the query has `callback`. Any site can read it. */
  jsonp?: boolean
  /** The operations with a `uriTemplate` answer as a script service: WCF's `enableWebScript`, or ASMX's. */
  script?: 'wcf' | 'asmx'
}

/** What `request.soap` tells of a SOAP call. */
export interface SoapRequest extends CallInfo {
  /** The name in the UsernameToken. It is set once that has passed, which is after the `onRequest` hooks. */
  user?: string
}
