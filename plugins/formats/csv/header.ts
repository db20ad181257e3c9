// Finds a file's header below any title, and with it the delimiter.
import { Fault, excerpt } from '../../../schemas/values/fault.js'
import { cached } from '../../../schemas/values/objects.js'
import type { Column } from './columns.js'
import { unescapeFormula } from './formulas.js'
import { DELIMITERS } from './options.js'
import { RecordScanner } from './records.js'

/** A file's header row: where it is, its names, and the column for each name. */
export interface Header {
  offset: number
  /** Where the rows start. */
  end: number
  row: number
  delimiter: string
  names: string[]
  found: (Column | undefined)[]
}

/** A header is looked for in so many lines, and may be this much longer than ours. */
const [MOST_TITLE_LINES, MOST_OTHER_NAMES] = [30, 16_384]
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
export function matcher(columns: Column[]): (name: string) => Column | undefined {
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

/** A text's first record, and where it ends. It is `undefined` if more of the record may come. */
function firstRecord(
  text: string,
  isLast: boolean,
  delimiter: string,
  trims = false,
): { names: string[]; end: number } | undefined {
  const scanner = new RecordScanner(delimiter, trims)
  const cells = scanner.read(text, isLast)
  // A title can have any quotes.
  return cells && { names: scanner.problem ? [] : cells.map((cell) => cell ?? ''), end: scanner.at }
}

/** Whether the file has a space after each delimiter. */
export const isPadded = ({ names }: Pick<Header, 'names'>): boolean =>
  names.length > 1 && names.slice(1).every((name) => /^( |$)/.test(name))
const scoreOf = (header: Header | undefined): number => new Set(header?.found.filter(Boolean)).size

/** Whether a line above the header is a header too, so that the lines below it may be rows and no title. */
function isHeaderToo(line: Header, columns: Column[]): boolean {
  const [score, filled] = [scoreOf(line), line.names.filter((name) => name.trim() !== '').length]
  const isEnough = columns.every((column) => !column.isRequired || line.found.includes(column))
  return score > 1 || (score === 1 && (filled === 1 ? isEnough || line.row === 1 : isEnough))
}

/** Makes the search for the line that names the most columns. The search gives `undefined` if it needs more text. */
export function headerFinder(columns: Column[]): (text: string, isLast: boolean) => Header | undefined {
  const match = matcher(columns)
  const longest = columns.reduce((length, { name }) => length + name.length * 2 + 4, MOST_OTHER_NAMES)
  return (text, isLast) => {
    let best: Header | undefined
    let earlier: Header | undefined
    const lines = text.matchAll(/[^\r\n]*(?:\r\n?|\n)?/g)
    for (let row = 1; row <= MOST_TITLE_LINES && scoreOf(best) < columns.length; row++) {
      const { 0: line, index: offset } = lines.next().value ?? { 0: '', index: 0 }
      if (line === '' && !isLast) return undefined
      if (line === '') break
      const start = text.slice(offset, offset + longest)
      const isAll = isLast || start.length === longest
      for (const delimiter of DELIMITERS.filter((each) => each === ',' || line.includes(each))) {
        const given = firstRecord(start, isAll, delimiter)
        const record = given && isPadded(given) ? firstRecord(start, isAll, delimiter, true) : given
        if (!given || !record) return undefined
        const header = {
          offset,
          end: offset + record.end,
          row,
          delimiter,
          names: given.names,
          found: record.names.map(match),
        }
        if (scoreOf(header) <= scoreOf(best)) continue
        if (best && best.row < row && isHeaderToo(best, columns) && /[^\s,;|]/.test(text.slice(best.end, offset)))
          earlier ??= best
        best = header
      }
    }
    if (!best) throw new Fault('value', `has no header that names its columns, which are ${listed(columns)}`)
    if (!earlier) return best
    throw faultAt(
      new Fault('value', `has a second header, with more columns than the one in row ${earlier.row}`),
      best.row,
    )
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
