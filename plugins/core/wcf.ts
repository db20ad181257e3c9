import { CLR_NAMESPACE } from '../../schemas/contract/names.js'
import type { JsonOptions } from '../formats/json/options.js'
import type { CoreSettings } from './settings.js'
import type { XmlOptions } from '../formats/xml/options.js'

/** The options of `wcf()`. */
export interface WcfOptions {
  /** The CLR namespace of the data contracts, such as `Library.Models`; or their XML namespace, if it is a URI. */
  namespace?: string
}

/**
 * The settings under which XML and JSON are what .NET's data contract serializers write, for a server or a client.
 * @example
 * await app.register(formats, wcf({ namespace: 'Library.Models' }))
 */
export function wcf({ namespace = '' }: WcfOptions = {}): CoreSettings & { json: JsonOptions; xml: XmlOptions } {
  const uri = namespace.includes(':') ? namespace : CLR_NAMESPACE + encodeURI(namespace)
  return {
    default: 'xml',
    plainText: false,
    querystring: 'dotnet',
    xml: {
      namespace: uri,
      naming: 'datacontract',
      memberOrder: 'ordinal',
      spelling: 'dotnet',
      typeHints: true,
      omitted: 'null',
    },
    json: {
      dates: 'wcf',
      memberOrder: 'ordinal',
      bytes: 'array',
      enums: 'number',
      records: 'pairs',
      numbers: 'dotnet',
      typeHints: uri,
      singleAsList: true,
      omitted: 'null',
    },
  }
}
