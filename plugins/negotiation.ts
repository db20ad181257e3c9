// `fastify-formats/negotiation`: the core alone, with JSON only.
import type { FastifyPluginCallback } from 'fastify'
import type { Settings } from './core/settings.js'
import './core/plugin.js'
import { configure, scopePlugin } from './core/plugin.js'

export type { Settings }

/**
 * The core alone, with JSON as its only format. Add others by their plugins, or with `app.addFormat`.
 * @example
 * await app.register(negotiation, { strict: true })
 * app.addFormat(yaml)
 */
const negotiation: FastifyPluginCallback<Settings> = scopePlugin<Settings>('fastify-formats/negotiation', configure)

export default negotiation
