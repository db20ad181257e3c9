// `fastify-formats/schemas`: the vocabulary, for `@sinclair/typebox` 0.34.
export type * from './contract/contract.js'
export type { Particle, StrictOptions, Wildcard, XsdFacets } from './contract/xsd.js'
export { contractOf } from './contract/read/schema.js'
export { defineService } from './vocabulary/service.js'
export type {
  CallbackDefinition,
  FaultDefinition,
  OperationDefinition,
  ServiceDefinition,
} from './vocabulary/service.js'
export type { FaultsOf, InputOf, OutputOf, QueryableOptions } from './vocabulary/service.js'
export type { ElementName, SoapDefaults, SoapFaultShape, SoapShape } from './vocabulary/soap.js'
export * from './vocabulary/types.js'
