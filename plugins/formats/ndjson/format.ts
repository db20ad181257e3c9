// A list as one JSON value on each line.
import type { Contract } from '../../../schemas/contract/contract.js'
import { fromSide, sideOf } from '../../../schemas/values/generate/sides.js'
import { Fault, withPathStep } from '../../../schemas/values/fault.js'
import { tooMany } from '../../../schemas/values/limits.js'
import { lazy } from '../../../schemas/values/objects.js'
import { builtIn, withHandlerWriter } from '../built-in.js'
import { decodeText } from '../charset.js'
import type { SyncFormat } from '../codec.js'
import type { ReadContext, Reader } from '../format.js'
import { jsonFormat } from '../json/format.js'
import type { JsonOptions } from '../json/options.js'
import { jsonTextReader } from '../json/read.js'
import { jsonWriter } from '../json/write.js'
import { NAME, checkOptions } from '../options.js'
import { listWriter, type ListOption } from '../list-member.js'
import { itemsWriter, type Write } from '../pieces.js'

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

function locator(lines: number[]): ReadContext['locate'] {
  return ([index]) => (Number(index) in lines ? `line ${lines[Number(index)]}` : undefined)
}

function ndjsonReader(item: Contract, options: NdjsonOptions): Reader {
  const readLine = lazy(() => jsonTextReader(item, options))
  return (body, context) => {
    const items: unknown[] = []
    const places: number[] = []
    // The list itself is one level.
    const inner = { ...context, limits: { ...context.limits, depth: context.limits.depth - 1 } }
    const lines = decodeText(body, context.charset).split(/\r\n?|\n/)
    for (const [index, line] of lines.entries()) {
      if (line.trim() === '') continue
      if (items.length === context.limits.items) throw tooMany(context.limits)
      try {
        items.push(readLine()(line, inner))
        places.push(index + 1)
      } catch (error) {
        const fault = error instanceof Fault ? error : new Fault('syntax', 'is not one whole JSON value')
        fault.place = `line ${index + 1}`
        throw withPathStep(fault, items.length)
      }
    }
    context.nonFinite = inner.nonFinite
    context.locate = locator(places)
    return items
  }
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
      ? ndjsonReader(contract.kind === 'list' ? contract.item : contract, options)
      : undefined,
  writer: (contract, options) => listWriter(contract, options, (list) => ndjsonWriter(list, options)),
  listFrame: () => ({ open: '', separator: '', close: '' }),
})
