// `fastify-formats/odata`: a read-only OData 4 service over lists.
// The bare import stays in the declarations, and brings `request.takeQuery()` to the app's types.
import './query.js'

export { default } from './odata/plugin.js'
export type { EntitySet, ODataOptions } from './odata/options.js'
