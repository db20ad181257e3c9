import type { FastifyPluginCallback } from 'fastify'
import { formatPlugin } from './core/plugin.js'
import type { Settings } from './negotiation.js'
import { bsonFormat } from './formats/bson/format.js'
import type { BsonOptions } from './formats/bson/format.js'

export { bsonFormat, type BsonOptions }

/**
 * Adds BSON to a scope, and brings the core if it is absent. It takes the settings.
 * @example
 * await app.register(bson)
 */
const bson: FastifyPluginCallback<Settings & BsonOptions> = formatPlugin(bsonFormat)

export default bson
