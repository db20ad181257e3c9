// `fastify-formats/service`: a service's operations as web routes and as SOAP.
// The plugin brings the suite. The bare import stays in the declarations, and brings the suite's types.
import './index.js'

export { default, type ServicePlugin } from './service/plugin.js'
export type * from './service/types.js'
