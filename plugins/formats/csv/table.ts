// From a file's text to its rows of cells.
import { randomUUID } from 'node:crypto'
import { CsvError, parse, type Options } from 'csv-parse/sync'
import { Fault } from '../../../schemas/values/fault.js'
import { tooMany, type Limits } from '../../../schemas/values/limits.js'
import type { Column } from './columns.js'
import { PARSING, faultAt, headerFinder, isPadded, placesOf, type Header } from './header.js'

/** Null where it is empty. A pair of quotes with nothing in them is the empty string. */
export type Cell = string | null

/** One row of a file. */
export interface Row {
  /** As a spreadsheet counts it. */
  number: number
  cells: Cell[]
}

/** A file's rows, and where its columns are. */
export interface Table {
  /** Undefined where there is only one column. */
  delimiter?: string
  /** Where each column that the file has is among a row's cells. */
  places: Map<Column, number>
  rows: Row[]
}

const MOST_UNEVEN = 1000
/** Neither is a character. */
const [NO_DELIMITER, MARK] = ['\uFFFF', '\uFFFE']

/** The text with a mark in each cell that is only a pair of quotes. The parser can tell those too, at ten times the cost. */
function markEmpty(text: string, delimiter: string, header: Header): { marked: string; mark?: string } {
  const [first = ''] = header.names
  // Where every cell has quotes, they tell nothing.
  if (!text.includes('""') || (text.startsWith(`"${first}"`) && !/[",;|\t]/.test(first))) return { marked: text }
  const mark = text.includes(MARK) ? randomUUID() : MARK
  const quoted = new RegExp(`"(?<=(?:^|[${delimiter}\\r\\n])${isPadded(header) ? ' *' : ''}")[^"]*(?:""[^"]*)*"`, 'g')
  return { marked: text.replace(quoted, (cell) => (cell === '""' ? `"${mark}"` : cell)), mark }
}

/** How to parse a file that is not quite as the standard has it. */
interface Leniency {
  /** A cell that has no quotes around it may have one within, as in 5" nails. */
  quotes?: boolean
  /** The number of cells that its rows have, if not the header's. */
  width?: number
}

/** The rows below the header that are not empty. */
function rowsOf(text: string, header: Header, limits: Limits, lenient: Leniency = {}): Row[] {
  const delimiter = header.names.length > 1 ? header.delimiter : NO_DELIMITER
  const { marked, mark } = markEmpty(text, delimiter, header)
  // The parser expects the width of its first record, and any other costs it an error, also where it lets that pass.
  const [pattern, above] = lenient.width ? [`x${delimiter.repeat(lenient.width - 1)}\n`, 2] : ['', 1]
  const rowAfter = (records: unknown, skipped: unknown): number =>
    header.row + Number(records) + Number(skipped) - above
  const rows: Row[] = []
  let usual: number | undefined
  const options: Options = {
    ...{ ...PARSING, delimiter, relax_quotes: lenient.quotes, trim: isPadded(header), skip_empty_lines: true },
    on_record(record: string[], { records, empty_lines: skipped, invalid_field_length: uneven }) {
      if (records <= above) return null
      if (records > limits.items + above) throw tooMany(limits)
      const cells = record.map((cell) => (cell === mark ? '' : cell || null))
      if (cells.some((cell) => cell !== null && !/^ +$/.test(cell)))
        rows.push({ number: rowAfter(records, skipped), cells })
      if (uneven <= MOST_UNEVEN) return null
      checkWidths(rows, header)
      usual = lenient.width ? undefined : cells.length
      throw faultAt(
        new Fault('syntax', `has over ${MOST_UNEVEN} rows of other lengths than the rest`),
        rowAfter(records, skipped),
      )
    },
  }
  try {
    parse(pattern + marked, options)
    return rows
  } catch (error) {
    if (usual) return rowsOf(text, header, limits, { ...lenient, width: usual })
    if (!(error instanceof CsvError)) throw error
    if (error.code === 'INVALID_OPENING_QUOTE') return rowsOf(text, header, limits, { ...lenient, quotes: true })
    const reason = error.code === 'CSV_QUOTE_NOT_CLOSED' ? 'a quote that is not closed' : 'text after a closing quote'
    const row = rowAfter(error.records, error.empty_lines) + 1
    throw faultAt(new Fault('syntax', `has ${reason}`), row, header.names[Number(error.index)])
  }
}

/** A cell too many or too few may have shifted the others. Empty ones at the end are let by where all rows have them. */
function checkWidths(rows: Row[], { names }: Header): void {
  const width = names.findLastIndex((name) => name.trim() !== '') + 1
  const usual = Math.max(
    width,
    rows.reduce((least, { cells }) => Math.min(least, cells.length), Infinity),
  )
  for (const { number, cells } of rows) {
    const isEven = cells.length === usual || cells.length === names.length
    if (isEven && cells.slice(width).every((cell) => !cell)) continue
    const hint = cells.length > width ? '; a cell with the delimiter in it needs quotes' : ''
    throw faultAt(
      new Fault('syntax', `has ${cells.length} cell${cells.length > 1 ? 's' : ''} under a header of ${width}${hint}`),
      number,
    )
  }
}

/** Makes the reader of tables with these columns. */
export function tableReader(columns: Column[]): (text: string, limits: Limits) => Table {
  const findHeader = headerFinder(columns)
  return (text, limits) => {
    const header = findHeader(text)
    const places = placesOf(header, columns)
    const rows = rowsOf(text.slice(header.offset), header, limits)
    checkWidths(rows, header)
    return { places, rows, delimiter: header.names.length > 1 ? header.delimiter : undefined }
  }
}
