// Rows as RFC 4180's CSV, from plain values.
import { nonNull, isTextual } from '../../../schemas/contract/traits.js'
import { hasEmptyText } from '../../../schemas/values/scalars/blank.js'
import { parseTime } from '../../../schemas/values/scalars/dates.js'
import { numberText } from '../../../schemas/values/scalars/digits.js'
import { take, type Members } from '../../../schemas/values/objects.js'
import { isoText } from '../../../schemas/values/scalars/fast-paths.js'
import { jsonWriter } from '../json/write.js'
import { itemsWriter, type Write } from '../pieces.js'
import type { Column, Layout } from './columns.js'
import { escapeFormula, isHarmless } from './formulas.js'
import type { CsvOptions } from './options.js'

const END = '\r\n'
/** No cell is null, and this is the empty string. */
const EMPTY = '""'
// With any delimiter, since a spreadsheet may take another for it.
const NEEDS_QUOTES = /[",;|\t\r\n]|^\s|\s$|^$/

const quoted = (text: string): string => `"${text.replaceAll('"', '""')}"`

function textCell(text: string, isTrusted = false): string {
  const safe = isTrusted && isHarmless(text) ? text : escapeFormula(text)
  return NEEDS_QUOTES.test(safe) ? quoted(safe) : safe
}

/** An instant as spreadsheets recognise it. With a fraction of a second, Excel would show only the minutes and seconds. */
function spreadsheetDate(text: string): string {
  const time = parseTime(text)
  return Number.isNaN(time) ? text : isoText(time).replace(/^(\d{4}.{6})T(.{8}).*/, '$1 $2')
}

function cellWriter({ name, contract }: Column, options: CsvOptions): Write {
  const { delimiter = ',', decimal = '.', dates, unescaped } = options
  if (!isTextual(contract)) {
    const json = jsonWriter(contract, {}, 'plain')
    return (value) => textCell(json(value))
  }
  const numberCell = (digits: string): string =>
    decimal === '.' || !digits.includes('.') ? digits : (delimiter === ',' ? quoted : String)(digits.replace('.', ','))
  const { kind, facets } = nonNull(contract)
  if (dates === 'spreadsheet' && (kind === 'date' || facets.format === 'date-time'))
    return (value) => textCell(spreadsheetDate(value as string))
  const isTrusted = unescaped?.includes(name)
  if (kind === 'decimal' || kind === 'int64') return numberCell as Write
  return (value) => {
    if (typeof value !== 'number') return textCell(String(value), isTrusted)
    return Number.isFinite(value) ? numberCell(numberText(value)) : textCell(numberText(value))
  }
}

/** The text before the first row. */
export function headOf({ columns }: Layout, { delimiter = ',', bom = true }: CsvOptions): string {
  return (bom ? '\uFEFF' : '') + columns.map(({ name }) => textCell(name)).join(delimiter) + END
}

/** Makes the writer of a list's header and rows. */
export function csvWriter(layout: Layout, options: CsvOptions): Write {
  const { columns } = layout
  const { delimiter = ',' } = options
  const cells = columns.map((column) => ({ path: column.path, write: cellWriter(column, options) }))
  // An empty row would be skipped on reading, so a row of nulls has a mark, if possible where it cannot be a value.
  const marked = columns.find(({ contract }) => !hasEmptyText(contract)) ?? columns[0]
  const ofNulls = columns.map((column) => (column === marked ? EMPTY : '')).join(delimiter)

  // A row that looks like the header gets quotes, or it would be refused on reading.
  const names = headOf(layout, { delimiter, bom: false }).trimEnd().toLowerCase()
  const rows = itemsWriter((row) => {
    let line = ''
    let before = ''
    for (const { path, write } of cells) {
      let value = row
      for (const step of path) value = value === null || value === undefined ? value : take(value as Members, step)
      line += value === null || value === undefined ? before : before + write(value)
      before = delimiter
    }
    if (line.length === names.length && line.toLowerCase() === names) line = line.replace(/^[^",;|\t]+/, quoted)
    return (line.length < cells.length ? ofNulls : line) + END
  })
  const head = headOf(layout, options)
  return (list) => head + rows(list)
}
