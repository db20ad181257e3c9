import type { FastifyPluginCallback } from 'fastify'
import { formatPlugin } from './routes/core.js'
import type { Settings } from './routes/index.js'
import { formFormat } from './formats/form/format.js'
import type { FormOptions } from './formats/form/format.js'

export { formFormat, type FormOptions }

const form: FastifyPluginCallback<Settings & FormOptions> = formatPlugin(formFormat)

export default form
