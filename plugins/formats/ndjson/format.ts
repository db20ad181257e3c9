// A list as one JSON value on each line.
import type { Contract } from '../../../schemas/contract/contract.js'
import { fromSide, sideOf } from '../../../schemas/values/generate/sides.js'
import { lazy } from '../../../schemas/values/objects.js'
import { builtIn, withHandlerWriter } from '../built-in.js'
import type { SyncFormat } from '../codec.js'
import { jsonFormat } from '../json/format.js'
import type { JsonOptions } from '../json/options.js'
import { lineReader } from '../json/rows.js'
import { jsonWriter } from '../json/write.js'
import { NAME, checkOptions } from '../options.js'
import { listWriter, type ListOption } from '../list-member.js'
import { itemsWriter, type Write } from '../pieces.js'
import { wholeReader } from '../rows/reader.js'

/** The options of NDJSON: those of JSON, but for another engine. It does not take them from the `json` setting. */
export type NdjsonOptions = Omit<JsonOptions, 'parse' | 'stringify'> & ListOption

declare module '../format.js' {
  interface FormatOptions {
    ndjson: NdjsonOptions
  }
}

function checkNdjsonOptions({ list, ...options }: JsonOptions & ListOption): void {
  checkOptions({ list }, { list: NAME }, 'ndjson')
  if (options.parse ?? options.stringify) throw new Error('ndjson takes no parse and no stringify')
  jsonFormat.checkOptions?.(options)
}

function ndjsonWriter(list: Contract, options: NdjsonOptions): Write | undefined {
  if (list.kind !== 'list') return undefined
  return withHandlerWriter((side) => {
    const item = jsonWriter(list.item, options, sideOf(list, side))
    const lines = itemsWriter((value) => `${item(value)}\n`)
    return fromSide(list, side, () => lines)
  })
}

/** NDJSON as a format, for `codec`, `createClient` and `app.addFormat`. It takes the contracts that are lists. */
export const ndjsonFormat: SyncFormat<NdjsonOptions, string> = builtIn<SyncFormat<NdjsonOptions, string>>({
  name: 'ndjson',
  mediaTypes: ['application/x-ndjson', 'application/ndjson', 'application/jsonl'],
  direct: { read: true },
  errors: false,
  checkOptions: checkNdjsonOptions,
  reader: (contract, options) =>
    contract.kind === 'list' || contract.kind === 'unknown'
      ? wholeReader(lazy(() => lineReader(contract.kind === 'list' ? contract.item : contract, options)))
      : undefined,
  writer: (contract, options) => listWriter(contract, options, (list) => ndjsonWriter(list, options)),
  listFrame: () => ({ open: '', separator: '', close: '' }),
})
