import type { FastifyPluginCallback } from 'fastify'
import { formatPlugin } from './core/plugin.js'
import type { Settings } from './negotiation.js'
import { xmlFormat } from './formats/xml/format.js'
import type { XmlOptions } from './formats/xml/options.js'

export { xmlFormat, type XmlOptions }

/**
 * Adds XML to a scope, and brings the core if it is absent. It takes the settings, and XML's options beside them.
 * @example
 * await app.register(xml, { declaration: true, default: 'xml' })
 */
const xml: FastifyPluginCallback<Settings & XmlOptions> = formatPlugin(xmlFormat)

export default xml
