// `fastify-formats/csv`: lists as CSV.
import type { FastifyPluginCallback } from 'fastify'
import { formatPlugin } from './core/plugin.js'
import { csvFormat } from './formats/csv/format.js'
import type { CsvOptions } from './formats/csv/options.js'
import type { Settings } from './negotiation.js'

export { csvFormat, type CsvOptions }

/**
 * Reads and offers CSV wherever a contract is a list, and brings the core if it is absent. It takes the settings.
 * @example
 * await app.register(csv)
 */
const csv: FastifyPluginCallback<Settings & CsvOptions> = formatPlugin(csvFormat)

export default csv
