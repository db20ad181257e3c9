// `fastify-formats/service`: a service's operations as web routes and as SOAP.
export { default, type ServicePlugin } from './service/plugin.js'
export type * from './service/types.js'
