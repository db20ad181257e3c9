import { isUndeclared } from '../../../schemas/contract/traits.js'
import { builtIn } from '../built-in.js'
import type { SyncFormat } from '../codec.js'
import { libraryReader, libraryWriter } from './library.js'
import type { XmlOptions } from './options.js'
import { ownXmlFormat } from './own-format.js'

/**
 * XML, as `application/xml` and `text/xml`.
 *
 * @example
 * codec(xmlFormat, Book).encode({ Title: 'Emma' }) // <Book><Title>Emma</Title></Book>
 */
export const xmlFormat: SyncFormat<XmlOptions, string> = builtIn<SyncFormat<XmlOptions, string>>({
  ...ownXmlFormat,
  reader: (contract, options) =>
    options.parser && isUndeclared(contract) ? libraryReader(options) : ownXmlFormat.reader?.(contract, options),
  writer: (contract, options) =>
    options.builder && isUndeclared(contract) ? libraryWriter(options) : ownXmlFormat.writer(contract, options),
  listFrame: (contract, options) =>
    options.builder && isUndeclared(contract) ? undefined : ownXmlFormat.listFrame?.(contract, options),
})
