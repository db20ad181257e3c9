import { isUndeclared } from '../../../schemas/contract/traits.js'
import { builtIn } from '../built-in.js'
import type { SyncFormat } from '../codec.js'
import { libraryReader, libraryWriter } from './library.js'
import type { XmlOptions } from './options.js'
import { withRowReader } from '../rows/reader.js'
import { lazy } from '../../../schemas/values/objects.js'
import { basicXmlFormat } from './basic-format.js'
import { rootOf } from './layout/arrange.js'
import { xmlRowReader } from './read/rows.js'
import { listFrame } from './write/document.js'

/**
 * XML, as `application/xml` and `text/xml`.
 *
 * @example
 * codec(xmlFormat, Book).encode({ Title: 'Emma' }) // <Book><Title>Emma</Title></Book>
 */
export const xmlFormat: SyncFormat<XmlOptions, string> = builtIn<SyncFormat<XmlOptions, string>>({
  ...basicXmlFormat,
  errors: { options: ({ declaration, indent }) => ({ declaration, indent }), problemType: 'application/problem+xml' },
  reader(contract, options) {
    if (options.parser && isUndeclared(contract)) return libraryReader(options)
    const [whole, root] = [basicXmlFormat.reader?.(contract, options), rootOf(contract, options)]
    const { content } = root
    if (!whole || content.kind !== 'list' || content.conditional) return whole
    const rows = lazy(() => xmlRowReader(root, content, options))
    return withRowReader(whole, rows)
  },
  writer: (contract, options) =>
    options.builder && isUndeclared(contract) ? libraryWriter(options) : basicXmlFormat.writer(contract, options),
  listFrame: (contract, options) =>
    options.builder && isUndeclared(contract) ? undefined : listFrame(rootOf(contract, options), options),
})
