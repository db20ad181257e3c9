import { isRich } from '../../../schemas/contract/traits.js'
import { lazy } from '../../../schemas/values/objects.js'
import { builtIn } from '../built-in.js'
import { isUtf8Name } from '../charset.js'
import type { SyncFormat } from '../codec.js'
import type { Reader } from '../format.js'
import { withRowReader } from '../rows/reader.js'
import { basicJsonFormat } from './basic-format.js'
import { jsonFastPathOf, readAll } from './fast-path.js'
import type { JsonOptions } from './options.js'
import { jsonFinisher, jsonReader } from './read.js'
import { arrayReader } from './rows.js'
import { JsonScanner } from './scanner.js'

/**
 * JSON, as `application/json`, with long numbers kept exact.
 *
 * @example
 * codec(jsonFormat, Int64()).decode('9007199254740993') // 9007199254740993n
 */
export const jsonFormat: SyncFormat<JsonOptions, string> = builtIn<SyncFormat<JsonOptions, string>>({
  ...basicJsonFormat,
  errors: { options: () => ({}), problemType: 'application/problem+json' },
  reader(contract, options) {
    const [general, fastPath] = [jsonReader(contract, options), lazy(() => jsonFastPathOf(contract, options))]
    const read: Reader = (body, context) => {
      const { charset = 'utf-8', limits } = context
      const plain = isUtf8Name(charset) ? readAll(fastPath(), new JsonScanner(body, limits)) : undefined
      return plain === undefined ? general(body, context) : plain
    }
    return contract.kind === 'list'
      ? withRowReader(
          read,
          lazy(() => arrayReader(contract, options)),
        )
      : read
  },
  listFrame: (_contract, options) => (options.stringify ? undefined : { open: '[', separator: ',', close: ']' }),
  // An app's parser may give anything, a raw Buffer say. It is left alone unless the contract needs converting.
  adopter: (contract, options) =>
    isRich(contract) || options.singleAsList ? jsonFinisher(contract, options) : undefined,
})
