// From a file's text to its rows of cells. It finds the delimiter, and the header below any title.
import { CsvError, parse, type Options } from 'csv-parse/sync'
import { Fault, excerpt } from '../../../schemas/values/fault.js'
import { tooMany, type Limits } from '../../../schemas/values/limits.js'
import { cached } from '../../../schemas/values/objects.js'
import type { Column } from './columns.js'
import { unguarded } from './formulas.js'
import { DELIMITERS } from './options.js'

/** Null where it is empty. A pair of quotes with nothing in them is the empty string. */
export type Cell = string | null

export interface Row {
  /** As a spreadsheet counts it. */
  number: number
  cells: Cell[]
}

export interface Table {
  /** Undefined where there is only one column. */
  delimiter?: string
  /** Where each column that the file has is among a row's cells. */
  places: Map<Column, number>
  rows: Row[]
}

interface Header {
  offset: number
  row: number
  delimiter: string
  names: string[]
  found: (Column | undefined)[]
}

/** A header is looked for in so many lines, and may be this much longer than ours. */
const [MOST_TITLE_LINES, MOST_OTHER_NAMES] = [30, 16_384]
const NO_DELIMITER = '\uFFFF'
const PARSING: Options = { record_delimiter: ['\r\n', '\n', '\r'], relax_column_count: true }

/** A fault, with the place that a spreadsheet shows it at. */
export function faultAt(fault: Fault, row: number, column?: string): Fault {
  fault.place = `row ${row}${column === undefined ? '' : `, column ${excerpt(column, 100)}`}`
  return fault
}

function listed(columns: Column[]): string {
  return (
    columns
      .slice(0, 8)
      .map(({ name }) => excerpt(name))
      .join(', ') + (columns.length > 8 ? ', …' : '')
  )
}

/** From the strictest to the loosest, so `land code` is `Land.Code` unless a column is nearer to it. */
const SPELLINGS = [
  (name: string): string => name,
  (name: string): string => name.trim().toLowerCase().normalize(),
  (name: string): string =>
    name
      .toLowerCase()
      .normalize()
      .replace(/[\s_.-]/g, ''),
]

/** Makes the function that finds the column for a name in a header. */
function matcher(columns: Column[]): (name: string) => Column | undefined {
  const indexes = SPELLINGS.map((spelled) => {
    const index = new Map<string, Column[]>()
    for (const column of columns) cached(index, spelled(column.name), () => []).push(column)
    return (name: string) => index.get(spelled(name))
  })
  return (given) => {
    const name = unguarded(given)
    const found = indexes.reduce<Column[] | undefined>((before, index) => before ?? index(name), undefined)
    return found?.length === 1 ? found[0] : undefined
  }
}

function firstRecord(text: string, delimiter: string, trim = false): string[] {
  try {
    return parse(text, { ...PARSING, delimiter, relax_quotes: true, trim, to: 1 })[0] ?? []
  } catch {
    // A title can have any quotes.
    return []
  }
}

const isPadded = ({ names }: Header): boolean => names.length > 1 && names.slice(1).every((name) => /^( |$)/.test(name))
const scoreOf = (header: Header | undefined): number => new Set(header?.found.filter(Boolean)).size

/** Makes the search for the line that names the most columns. */
function headerFinder(columns: Column[]): (text: string) => Header | undefined {
  const match = matcher(columns)
  const longest = columns.reduce((length, { name }) => length + name.length * 2 + 4, MOST_OTHER_NAMES)
  return (text) => {
    let best: Header | undefined
    const lines = text.matchAll(/[^\r\n]*(?:\r\n?|\n)?/g)
    for (let row = 1; row <= MOST_TITLE_LINES && scoreOf(best) < columns.length; row++) {
      const { 0: line, index: offset } = lines.next().value ?? { 0: '', index: 0 }
      if (line === '') break
      for (const delimiter of DELIMITERS.filter((each) => each === ',' || line.includes(each))) {
        const start = text.slice(offset, offset + longest)
        const header: Header = { offset, row, delimiter, names: firstRecord(start, delimiter), found: [] }
        header.found = (isPadded(header) ? firstRecord(start, delimiter, true) : header.names).map(match)
        if (scoreOf(header) > scoreOf(best)) best = header
      }
    }
    return best
  }
}

function placesOf({ found, row }: Header, columns: Column[]): Map<Column, number> {
  const places = new Map<Column, number>()
  for (const [place, column] of found.entries()) {
    if (column && places.has(column)) throw faultAt(new Fault('value', 'has a column twice'), row, column.name)
    if (column) places.set(column, place)
  }
  const lacking = columns.filter((column) => column.isRequired && !places.has(column))
  if (lacking.length > 0) throw faultAt(new Fault('value', `has no column for ${listed(lacking)}`), row)
  return places
}

/** The rows below the header that are not empty. */
function rowsOf(text: string, header: Header, limits: Limits, relaxed = false): Row[] {
  const delimiter = header.names.length > 1 ? header.delimiter : NO_DELIMITER
  // Where every cell has quotes, they tell nothing. Asking for them is slow.
  const heedsQuotes = !text.startsWith(`"${header.names[0]}"`) || /[",;|\t]/.test(header.names[0] ?? '')
  const hasEmptyText = heedsQuotes && /(?:^|[,;|\t] ?)""(?:[,;|\t]|$)/m.test(text)
  const rows: Row[] = []
  const options: Options = {
    ...{ ...PARSING, delimiter, relax_quotes: relaxed, trim: isPadded(header), skip_empty_lines: true },
    cast: hasEmptyText && ((cell, { quoting }) => (cell === '' && !quoting ? null : cell)),
    on_record(record: Cell[], { records, empty_lines: skipped }) {
      if (records > limits.items + 1) throw tooMany(limits)
      const cells = hasEmptyText ? record : record.map((cell) => cell || null)
      const isEmpty = cells.every((cell) => cell === null || /^ +$/.test(cell))
      if (records > 1 && (!isEmpty || (hasEmptyText && cells.length === 1)))
        rows.push({ number: header.row + records + skipped - 1, cells })
      return null
    },
  }
  try {
    parse(text, options)
    return rows
  } catch (error) {
    if (!(error instanceof CsvError)) throw error
    // As in 5" nails.
    if (error.code === 'INVALID_OPENING_QUOTE') return rowsOf(text, header, limits, true)
    const reason = error.code === 'CSV_QUOTE_NOT_CLOSED' ? 'a quote that is not closed' : 'text after a closing quote'
    const row = header.row + Number(error.records) + Number(error.empty_lines)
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
    throw faultAt(new Fault('syntax', `has ${cells.length} cells under a header of ${width}${hint}`), number)
  }
}

/** Makes the reader of tables with these columns. */
export function tableReader(columns: Column[]): (text: string, limits: Limits) => Table {
  const findHeader = headerFinder(columns)
  return (text, limits) => {
    const header = findHeader(text)
    if (!header) throw new Fault('value', `has no header that names its columns, which are ${listed(columns)}`)
    const places = placesOf(header, columns)
    const rows = rowsOf(text.slice(header.offset), header, limits)
    checkWidths(rows, header)
    return { places, rows, delimiter: header.names.length > 1 ? header.delimiter : undefined }
  }
}
