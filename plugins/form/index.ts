import type { FastifyPluginCallback } from 'fastify'
import { formatPlugin } from '../routes/core.js'
import type { Settings } from '../routes/index.js'
import { formFormat } from './format.js'
import type { FormOptions } from './format.js'

export { formFormat, type FormOptions }

const form: FastifyPluginCallback<Settings & FormOptions> = formatPlugin(formFormat)

export default form
