// `fastify-formats/ndjson`: lists as NDJSON.
import type { FastifyPluginCallback } from 'fastify'
import { formatPlugin } from './core/plugin.js'
import { ndjsonFormat } from './formats/ndjson/format.js'
import type { NdjsonOptions } from './formats/ndjson/format.js'
import type { Settings } from './negotiation.js'

export { ndjsonFormat, type NdjsonOptions }

/**
 * Reads and offers NDJSON wherever a contract is a list, and brings the core if it is absent. It takes the settings.
 * @example
 * await app.register(ndjson)
 */
const ndjson: FastifyPluginCallback<Settings & NdjsonOptions> = formatPlugin(ndjsonFormat)

export default ndjson
