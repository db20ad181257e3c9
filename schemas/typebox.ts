// `fastify-formats/typebox`: the vocabulary, for `typebox` 1.x.
import type * as service from './vocabulary/service.js'
import type * as soap from './vocabulary/soap.js'
import type { TypeBox1 } from './vocabulary/static.js'

export type * from './contract/contract.js'
export type { Particle, StrictOptions, Wildcard, XsdFacets } from './contract/xsd.js'
export { contractOf } from './contract/read/schema.js'
export { defineService } from './vocabulary/service.js'
export type { FaultsOf, InputOf, OutputOf, QueryableOptions } from './vocabulary/service.js'
export type { ElementName, SoapDefaults, SoapFaultShape } from './vocabulary/soap.js'
export * from './vocabulary/typebox.js'

/** An error that an operation declares. A handler raises it with `fail`, and a client gets it as a `ServiceError`. */
export type FaultDefinition = service.FaultDefinition<TypeBox1>
/** One operation of a service: its route, what it takes and gives, and how it may fail. */
export type OperationDefinition = service.OperationDefinition<TypeBox1>
/** An operation that the server calls on its client, over net.tcp. */
export type CallbackDefinition = service.CallbackDefinition<TypeBox1>
/** A service's contract, as `defineService` takes it. */
export type ServiceDefinition = service.ServiceDefinition<TypeBox1>
/** The shape of an operation's SOAP messages. */
export type SoapShape = soap.SoapShape<TypeBox1>
