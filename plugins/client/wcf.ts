import { templates } from '#channel'
import { wcf as settingsOf } from '../core/wcf.js'
import { TEMPLATES } from './templates.js'

/**
 * The settings under which XML and JSON are what .NET's data contract serializers write.
 * @example
 * createClient(Library, { baseUrl, ...wcf({ namespace: 'Library.Models' }) })
 */
export const wcf: typeof settingsOf = (options) => {
  Object.assign(templates, TEMPLATES)
  return settingsOf(options)
}
