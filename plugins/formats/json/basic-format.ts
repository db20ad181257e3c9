import { builtIn, withHandlerWriter } from '../built-in.js'
import type { SyncFormat } from '../codec.js'
import { checkJsonOptions } from '../option-rules.js'
import type { JsonOptions } from './options.js'
import { jsonReader } from './read.js'
import { jsonWriter } from './write.js'

/** JSON by the general reader of whole bodies, which is all that a browser's client needs. */
export const basicJsonFormat: SyncFormat<JsonOptions, string> = builtIn<SyncFormat<JsonOptions, string>>({
  name: 'json',
  mediaTypes: ['application/json', 'text/json'],
  suffix: '+json',
  direct: { read: true },
  checkOptions: checkJsonOptions,
  reader: jsonReader,
  writer: (contract, options) => withHandlerWriter((side) => jsonWriter(contract, options, side)),
})
