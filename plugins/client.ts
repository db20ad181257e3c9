// `fastify-formats/client`: a typed client for a service. It loads no Fastify.
export type { Condition, Field } from './client/conditions.js'
export { createClient, type Client } from './client/create.js'
export { ServiceError, type ServiceFault } from './client/errors.js'
export type {
  CallbackContext,
  CallbackHandlers,
  CallOptions,
  ClientOptions,
  Mismatch,
  ShownExchange,
  TcpClientOptions,
} from './client/options.js'
export type { QueryBuilder } from './client/query.js'
export { wcf } from './client/wcf.js'
