import type { FastifyPluginCallback } from 'fastify'
import { formatPlugin } from './core/plugin.js'
import type { Settings } from './negotiation.js'
import { formFormat } from './formats/form/format.js'
import type { FormOptions } from './formats/form/format.js'

export { formFormat, type FormOptions }

const form: FastifyPluginCallback<Settings & FormOptions> = formatPlugin(formFormat)

export default form
