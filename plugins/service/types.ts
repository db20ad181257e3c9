import type { FastifyContextConfig, FastifyReply, FastifyRequest, RouteShorthandOptions } from 'fastify'
import type { AnyService, CallbacksOf, FaultsOf, InputOf, OutputOf } from '../../schemas/vocabulary/service.js'
import type { OrRows, OrBytes } from '../../schemas/vocabulary/static.js'
import type { BindingOptions } from '../soap/dialects.js'
import type { UsernameTokenOptions } from '../soap/security/options.js'
import type { CallInfo } from '../soap/call.js'
import type { TcpOptions } from './tcp/options.js'
import type { CallOptions } from '../client/options.js'
import type { ContextStore, SecurityContext } from '../soap/security/contexts.js'
import type { NonceStore } from '../soap/security/nonces.js'

export type { BindingOptions, ContextStore, NonceStore, SecurityContext, TcpOptions, UsernameTokenOptions }

type Result<Operation> = OrBytes<OrRows<OutputOf<Operation>>> | FastifyReply

/** Ends the call with one of the operation's faults. `message` is a SOAP fault's reason. */
export type Fail<Operation> = <Name extends keyof FaultsOf<Operation>>(
  name: Name,
  detail: FaultsOf<Operation>[Name],
  message?: string,
) => never

/** The options of one callback, which are its second argument. `timeout` replaces `tcp.callbackTimeout`. */
export type CallbackOptions = Pick<CallOptions, 'timeout' | 'signal' | 'soapHeaders' | 'onSoapHeaders'>

/** `request.soap.callback`: a method for each callback of a service. It may be kept, and used until its session ends. */
export type Callbacks<Service> = {
  [Name in keyof CallbacksOf<Service>]: (
    ...given: Record<never, never> extends InputOf<CallbacksOf<Service>[Name]>
      ? [input?: InputOf<CallbacksOf<Service>[Name]>, options?: CallbackOptions]
      : [input: InputOf<CallbacksOf<Service>[Name]>, options?: CallbackOptions]
  ) => Promise<OutputOf<CallbacksOf<Service>[Name]>>
}

/** The request of a service that has state or callbacks. An operation with no web form always has `soap`. */
type RequestOf<Operation, Service, State> = [keyof CallbacksOf<Service>, State] extends [never, undefined]
  ? FastifyRequest
  : FastifyRequest & {
      readonly soap:
        { session: State; callback: Callbacks<Service> } | (Operation extends { method: string } ? undefined : never)
    }

/**
 * Answers one operation, whether it is called on the web or by SOAP.
 * @example
 * const getBook: Handler<typeof Library.operations.GetBook> = ({ id }, request, reply, fail) =>
 *   books.get(id) ?? fail('NotFound', { id })
 */
export type Handler<Operation, Service = unknown, State = undefined> = (
  input: InputOf<Operation>,
  request: RequestOf<Operation, Service, State>,
  reply: FastifyReply,
  fail: Fail<Operation>,
) => Result<Operation> | Promise<Result<Operation>>

/** A handler with its route's own hooks, `config` and other options. */
export type HandlerWithOptions<Operation, Service = unknown, State = undefined> = Omit<
  RouteShorthandOptions,
  'handler' | 'attachValidation'
> & {
  handler: Handler<Operation, Service, State>
}

/**
 * A handler for each operation of a service.
 * @example
 * const handlers: Handlers<typeof Maths> = { Square: ({ n }) => n * n }
 */
export type Handlers<Service extends AnyService, State = undefined> = {
  [Name in keyof Service['operations']]:
    | Handler<Service['operations'][Name], Service, State>
    | HandlerWithOptions<Service['operations'][Name], Service, State>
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

/** The state of each session. With this option, a session's calls run one at a time, in order. */
export interface SessionOptions<State = unknown> {
  /** Gives `request.soap.session`. It runs before the session's first handler, with the request of that call. */
  open?(request: FastifyRequest): State | Promise<State>
  /** Is called once for each session that was opened, however the session ends. */
  close?(state: State): unknown
  /** Milliseconds without a call, after which a session over HTTP ends. The default is 10 minutes. */
  idleTimeout?: number
}

/** The options of `fastify-formats/service`. */
export interface ServiceOptions<Service extends AnyService, State = undefined> {
  /** What `defineService` gave. */
  contract: Service
  handlers: Handlers<NoInfer<Service>, NoInfer<State>>
  session?: SessionOptions<State>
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
  /** What `session.open` gave. It is set before the operation's own `preHandler` hooks. */
  session?: unknown
  /** The client's callbacks, if the contract has any. A handler gets them with their types. */
  callback?: object
}
