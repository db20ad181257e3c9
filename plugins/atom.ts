import type { FastifyPluginCallback } from 'fastify'
import { formatPlugin } from './core/plugin.js'
import type { Settings } from './negotiation.js'
import { atomFormat } from './formats/atom/format.js'
import type { AtomOptions } from './formats/atom/format.js'

export type * from './formats/atom/model.js'
export { atomFormat, type AtomOptions }

const atom: FastifyPluginCallback<Settings & AtomOptions> = formatPlugin(atomFormat)

export default atom
