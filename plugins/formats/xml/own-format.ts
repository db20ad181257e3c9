import { lazy } from '../../../schemas/values/objects.js'
import { builtIn, withHandlerWriter } from '../built-in.js'
import type { SyncFormat } from '../codec.js'
import type { Reader } from '../format.js'
import { checkXmlOptions } from '../option-rules.js'
import { withRowReader } from '../rows/reader.js'
import { rootOf } from './layout/arrange.js'
import type { XmlOptions } from './options.js'
import { documentReader } from './read/document.js'
import { xmlRowReader } from './read/rows.js'
import { documentWriter, listFrame } from './write/document.js'

/**
 * XML by our own reader and writer alone, which is all that a client needs. The layout is made at once, so that a bad
 * schema fails at start-up. The code is made at first use.
 */
export const ownXmlFormat: SyncFormat<XmlOptions, string> = builtIn<SyncFormat<XmlOptions, string>>({
  name: 'xml',
  mediaTypes: ['application/xml', 'text/xml'],
  suffix: '+xml',
  direct: { read: true },
  errors: { options: ({ declaration, indent }) => ({ declaration, indent }), problemType: 'application/problem+xml' },
  checkOptions: checkXmlOptions,
  reader(contract, options) {
    const root = rootOf(contract, options)
    const read = lazy(() => documentReader(root, options))
    const whole: Reader = (body, context) => read()(body, context)
    const { content } = root
    if (content.kind !== 'list' || content.conditional) return whole
    return withRowReader(
      whole,
      lazy(() => xmlRowReader(root, content, options)),
    )
  },
  writer(contract, options) {
    const root = rootOf(contract, options)
    return withHandlerWriter((side) => documentWriter(root, options, side))
  },
  listFrame: (contract, options) => listFrame(rootOf(contract, options), options),
})
