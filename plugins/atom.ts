// `fastify-formats/atom`: feeds, entries and service documents.
import type { FastifyPluginCallback } from 'fastify'
import { formatPlugin } from './core/plugin.js'
import type { Settings } from './negotiation.js'
import { atomFormat } from './formats/atom/format.js'
import type { AtomOptions } from './formats/atom/format.js'

export type * from './formats/atom/model.js'
export { atomFormat, type AtomOptions }

/**
 * Offers Atom on the routes that map their value to a feed, an entry or a service document.
 *
 * @example
 * await app.register(atom)
 * const entry = (note: Note) => ({ id: `urn:note:${note.id}`, title: note.title, updated: note.at, author: 'Desk', content: note.text })
 * app.get('/note', { config: { formats: { atom: { entry } } } }, async () => note)
 */
const atom: FastifyPluginCallback<Settings & AtomOptions> = formatPlugin(atomFormat)

export default atom
