// The suite: negotiation, JSON, XML and forms.
import type { FastifyPluginCallback } from 'fastify'
import { formFormat } from './formats/form/format.js'
import { configure, scopePlugin } from './core/plugin.js'
import type { Settings } from './negotiation.js'
import { xmlFormat } from './formats/xml/format.js'

export type * from '../schemas/contract/contract.js'
export type { Limits } from '../schemas/values/limits.js'
export type { FormOptions } from './formats/form/format.js'
export { codec, type Codec, type CodecOptions, type RowCodec, type SyncFormat } from './formats/codec.js'
export type * from './formats/format.js'
export type { DateSpelling, JsonOptions } from './formats/json/options.js'
export type { FormatsTypeProvider } from './core/type-provider.js'
export { wcf, type WcfOptions } from './core/wcf.js'
export type { XmlOptions } from './formats/xml/options.js'
export type { Settings }

/**
 * Makes a scope's routes read and write JSON, XML and forms by their schemas, as each client asks. Register it again
 * in a child scope to change the settings there.
 * @example
 * await app.register(formats, { xml: { indent: 2 } })
 * app.post('/books', { schema: { body: Book, response: { 200: Book } } }, async ({ body }) => body)
 */
const formats: FastifyPluginCallback<Settings> = scopePlugin<Settings>('fastify-formats', (instance, settings) =>
  configure(instance, settings, [xmlFormat, formFormat]),
)

export default formats
