// Finds a file's header below any title, and with it the delimiter.
import { parse, type Options } from 'csv-parse/sync'
import { Fault, excerpt } from '../../../schemas/values/fault.js'
import { cached } from '../../../schemas/values/objects.js'
import type { Column } from './columns.js'
import { unescapeFormula } from './formulas.js'
import { DELIMITERS } from './options.js'

/** A file's header row: where it is, its names, and the column for each name. */
export interface Header {
  offset: number
  row: number
  delimiter: string
  names: string[]
  found: (Column | undefined)[]
}

/** A header is looked for in so many lines, and may be this much longer than ours. */
const [MOST_TITLE_LINES, MOST_OTHER_NAMES] = [30, 16_384]
/** The options of csv-parse that hold for every file. */
export const PARSING: Options = { record_delimiter: ['\r\n', '\n', '\r'], relax_column_count: true }

/** A row or a cell, as a spreadsheet shows it. */
export const placeAt = (row: number, column?: string): string =>
  `row ${row}${column === undefined ? '' : `, column ${excerpt(column, 100)}`}`

/** The fault, with its place. */
export function faultAt(fault: Fault, row: number, column?: string): Fault {
  fault.place = placeAt(row, column)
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
    const name = unescapeFormula(given)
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

/** Whether the file has a space after each delimiter. */
export const isPadded = ({ names }: Header): boolean =>
  names.length > 1 && names.slice(1).every((name) => /^( |$)/.test(name))
const scoreOf = (header: Header | undefined): number => new Set(header?.found.filter(Boolean)).size

/** Makes the search for the line that names the most columns. */
export function headerFinder(columns: Column[]): (text: string) => Header {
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
    if (best) return best
    throw new Fault('value', `has no header that names its columns, which are ${listed(columns)}`)
  }
}

/** Where each column is among a row's cells. It throws for a header that lacks a required one. */
export function placesOf({ found, row }: Header, columns: Column[]): Map<Column, number> {
  const places = new Map<Column, number>()
  for (const [place, column] of found.entries()) {
    if (column && places.has(column)) throw faultAt(new Fault('value', 'has a column twice'), row, column.name)
    if (column) places.set(column, place)
  }
  const lacking = columns.filter((column) => column.isRequired && !places.has(column))
  if (lacking.length > 0) throw faultAt(new Fault('value', `has no column for ${listed(lacking)}`), row)
  return places
}
