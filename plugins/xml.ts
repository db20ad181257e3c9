import type { FastifyPluginCallback } from 'fastify'
import { formatPlugin } from './core/plugin.js'
import type { Settings } from './negotiation.js'
import { xmlFormat } from './formats/xml/format.js'
import type { XmlOptions } from './formats/xml/options.js'

export { xmlFormat, type XmlOptions }

const xml: FastifyPluginCallback<Settings & XmlOptions> = formatPlugin(xmlFormat)

export default xml
