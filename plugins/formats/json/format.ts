import { isRich } from '../../../schemas/contract/traits.js'
import { lazy } from '../../../schemas/values/objects.js'
import { builtIn, withHandlerWriter } from '../built-in.js'
import type { SyncFormat } from '../codec.js'
import { checkJsonOptions } from '../option-rules.js'
import { withRowReader } from '../rows/reader.js'
import type { JsonOptions } from './options.js'
import { jsonFinisher, jsonReader } from './read.js'
import { arrayReader } from './rows.js'
import { jsonWriter } from './write.js'

/**
 * JSON, as `application/json`, with long numbers kept exact.
 *
 * @example
 * codec(jsonFormat, Int64()).decode('9007199254740993') // 9007199254740993n
 */
export const jsonFormat: SyncFormat<JsonOptions, string> = builtIn<SyncFormat<JsonOptions, string>>({
  name: 'json',
  mediaTypes: ['application/json', 'text/json'],
  suffix: '+json',
  direct: { read: true },
  errors: { options: () => ({}), problemType: 'application/problem+json' },
  checkOptions: checkJsonOptions,
  reader(contract, options) {
    const read = jsonReader(contract, options)
    return contract.kind === 'list'
      ? withRowReader(
          read,
          lazy(() => arrayReader(contract, options)),
        )
      : read
  },
  writer: (contract, options) => withHandlerWriter((side) => jsonWriter(contract, options, side)),
  listFrame: (_contract, options) => (options.stringify ? undefined : { open: '[', separator: ',', close: ']' }),
  // An app's parser may give anything, a raw Buffer say. It is left alone unless the contract needs converting.
  adopter: (contract, options) =>
    isRich(contract) || options.singleAsList ? jsonFinisher(contract, options) : undefined,
})
