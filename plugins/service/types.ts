import type { FastifyContextConfig, FastifyReply, FastifyRequest, RouteShorthandOptions } from 'fastify'
import type { FaultsOf, InputOf, OutputOf, ServiceDefinition } from '../../schemas/vocabulary/service.js'
import type { SoapVersion } from '../soap/versions.js'

type OrRows<Value> = Value extends readonly (infer Row)[] ? Value | AsyncIterable<Row> : Value
type Result<Operation> = OrRows<OutputOf<Operation>> | FastifyReply

/** Ends the call with one of the operation's faults. `message` is a SOAP fault's reason. */
export type Fail<Operation> = <Name extends keyof FaultsOf<Operation>>(
  name: Name,
  detail: FaultsOf<Operation>[Name],
  message?: string,
) => never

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

export type Handlers<Service extends ServiceDefinition> = {
  [Name in keyof Service['operations']]:
    Handler<Service['operations'][Name]> | HandlerWithOptions<Service['operations'][Name]>
}

export interface SoapOptions {
  path: string
  /** The endpoint's address in the WSDL, for use behind a proxy. The default is the address that the WSDL was asked at. */
  address?: string | ((request: FastifyRequest) => string)
  bodyLimit?: number
  /** The `config` of the endpoint's own routes. */
  config?: FastifyContextConfig
}

export interface ServiceOptions<Service extends ServiceDefinition> {
  contract: Service
  handlers: Handlers<NoInfer<Service>>
  /** The path of the SOAP endpoint. Without it there are only web routes. */
  soap?: string | SoapOptions
}

export interface SoapRequest {
  version: SoapVersion
  operation: string
  /** By local name. Those that the contract declares are decoded and checked; the others are XML with no contract. */
  headers: Record<string, unknown>
}
