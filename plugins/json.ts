import type { FastifyPluginCallback } from 'fastify'
import { formatPlugin } from './core/plugin.js'
import type { Settings } from './negotiation.js'
import { jsonFormat } from './formats/json/format.js'
import type { JsonOptions } from './formats/json/options.js'

export { jsonFormat, type JsonOptions }

/**
 * Brings the core, with JSON alone, if it is absent. It takes the settings, and JSON's options beside them.
 * @example
 * await app.register(json, { dates: 'wcf' })
 */
const json: FastifyPluginCallback<Settings & JsonOptions> = formatPlugin(jsonFormat)

export default json
