import { lazy } from '../../../schemas/values/objects.js'
import { builtIn } from '../built-in.js'
import type { SyncFormat } from '../codec.js'
import { listWriter } from '../list-member.js'
import { wholeReader } from '../rows/reader.js'
import { layoutOf } from './columns.js'
import { checkCsvOptions, TSV_TYPE, type CsvOptions } from './options.js'
import { csvReader } from './rows.js'
import { csvWriter, headOf } from './write.js'

/**
 * CSV as a format, for `codec`, `createClient` and `app.addFormat`. It takes the contracts that are lists.
 * @example
 * const towns = codec(csvFormat, Type.Array(Town)).decode(await readFile('towns.csv'))
 */
export const csvFormat: SyncFormat<CsvOptions, string> = builtIn<SyncFormat<CsvOptions, string>>({
  name: 'csv',
  mediaTypes: ['text/csv'],
  alsoReads: [TSV_TYPE],
  direct: { read: true },
  errors: false,
  checkOptions: checkCsvOptions,
  reader(contract, options) {
    const layout = layoutOf(contract)
    return layout && wholeReader(lazy(() => csvReader(layout, options)))
  },
  writer: (contract, options) =>
    listWriter(contract, options, (list) => {
      const layout = layoutOf(list)
      const write = layout && lazy(() => csvWriter(layout, options))
      return write && ((value) => write()(value))
    }),
  listFrame(contract, options) {
    const layout = layoutOf(contract)
    return layout && { open: headOf(layout, options), separator: '', close: '' }
  },
})
