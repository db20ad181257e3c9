import { lazy } from '../../../schemas/values/objects.js'
import { builtIn, withHandlerWriter } from '../built-in.js'
import type { SyncFormat } from '../codec.js'
import { checkXmlOptions } from '../option-rules.js'
import { rootOf } from './layout/arrange.js'
import type { XmlOptions } from './options.js'
import { documentReader } from './read/document.js'
import { documentWriter } from './write/document.js'

/**
 * XML by our own reader and writer of whole bodies, which is all that a browser's client needs. The layout is made at
 * once, so that a bad schema fails at start-up. The code is made at first use.
 */
export const basicXmlFormat: SyncFormat<XmlOptions, string> = builtIn<SyncFormat<XmlOptions, string>>({
  name: 'xml',
  mediaTypes: ['application/xml', 'text/xml'],
  suffix: '+xml',
  direct: { read: true },
  checkOptions: checkXmlOptions,
  reader(contract, options) {
    const root = rootOf(contract, options)
    const read = lazy(() => documentReader(root, options))
    return (body, context) => read()(body, context)
  },
  writer(contract, options) {
    const root = rootOf(contract, options)
    return withHandlerWriter((side) => documentWriter(root, options, side))
  },
})
