import type { FastifyPluginCallback } from 'fastify'
import { formatPlugin } from './core/plugin.js'
import type { Settings } from './negotiation.js'
import { formFormat } from './formats/form/format.js'
import type { FormOptions } from './formats/form/format.js'

export { formFormat, type FormOptions }

/**
 * Adds URL-encoded forms to a scope, and brings the core if it is absent. It takes the settings.
 * @example
 * await app.register(form)
 */
const form: FastifyPluginCallback<Settings & FormOptions> = formatPlugin(formFormat)

export default form
