// The rows below a header, and the rules on their shape.
import { Fault, quote } from '../../../schemas/values/fault.js'
import { isTolerant } from '../../../schemas/values/mistakes.js'
import { isDate, isNumber, type Column } from './columns.js'
import { faultAt, isPadded, placesOf, type Header } from './header.js'
import { DELIMITERS, type CsvOptions } from './options.js'
import { RecordScanner, type Cell } from './records.js'

/** One row of a file. */
export interface Row {
  /** As a spreadsheet counts it. */
  number: number
  cells: Cell[]
  /** What is wrong with the row as a whole. The rows after it can still be read. */
  fault?: Fault
}

const plainName = (name: string): string => name.replace('\uFEFF', '').trim().toLowerCase()
const isEmpty = (cell: Cell): boolean => cell === null || (cell.charCodeAt(0) === 0x20 && /^ +$/.test(cell))

/** One file's table. */
export class Table {
  /** Undefined where there is only one column. */
  readonly delimiter?: string
  /** Where each column that the file has is among a row's cells. */
  readonly places: Map<Column, number>
  /** The same for all columns in their order, with -1 for those that the file lacks. */
  readonly indexes: number[]
  /** The columns that the contract does not have. */
  readonly others: { name: string; at: number }[]
  readonly scanner: RecordScanner
  readonly #header: Header
  readonly #width: number
  /** A row with fewer cells lacks one that it must have. */
  readonly #least: number
  readonly #names: Set<string>
  readonly #isHeaderQuoted: boolean
  /** In a file of one column, the characters that would make a second cell. */
  readonly #splitters: readonly string[] = []
  #number: number
  #first?: Row

  /** `text` has the header. */
  constructor(header: Header, text: string, columns: Column[], options: CsvOptions) {
    const { names, found } = (this.#header = header)
    this.places = placesOf(header, columns)
    this.indexes = columns.map((column) => this.places.get(column) ?? -1)
    this.others = names.flatMap((name, at) => (found[at] ? [] : { name: name.trim() || `column ${at + 1}`, at }))
    this.delimiter = names.length > 1 ? header.delimiter : undefined
    this.scanner = new RecordScanner(this.delimiter ?? '', isPadded(header))
    this.#isHeaderQuoted = text[header.offset] === '"'
    if (this.#isHeaderQuoted && !/[",;|\t]/.test(names[0] ?? '')) this.scanner.empty = null
    this.#width = names.findLastIndex((name) => name.trim() !== '') + 1
    this.#least = found.findLastIndex((column) => column?.isRequired && column.contract.kind !== 'nullable') + 1
    this.#names = new Set(names.filter((_, at) => found[at]).map(plainName))
    this.#number = header.row
    const only = this.delimiter ? undefined : found[0]
    // A number may have a decimal comma, and a date a comma before its year.
    if (only && !isNumber(only.contract) && !isDate(only.contract))
      this.#splitters = options.delimiter ? [options.delimiter] : DELIMITERS
  }

  /** The next row that is not empty, from the scanner's place. It is `undefined` if no more is complete. */
  next(text: string, isLast: boolean): Row | undefined {
    const { scanner } = this
    while (scanner.at < text.length) {
      const isQuoted = text.charCodeAt(scanner.at) === 0x22
      const cells = scanner.read(text, isLast)
      if (!cells) break
      const number = ++this.#number
      if (scanner.problem)
        throw faultAt(new Fault('syntax', `has ${scanner.problem}`), number, this.#header.names[cells.length])
      // A file that does not double its quotes cannot be trusted to close them.
      if (scanner.hasBareQuote && scanner.hasLineEnd)
        throw faultAt(
          new Fault(
            'syntax',
            'has a cell of several lines and a quote that is not doubled, so a quote may not be closed',
          ),
          number,
        )
      if (cells.every(isEmpty)) continue
      const row: Row = { number, cells, fault: undefined }
      this.#first ??= row
      const problem = this.#widthProblem(cells, isQuoted) ?? this.#repeatProblem(cells, isQuoted)
      // A tolerant reading lists the faults of values, and goes on.
      if (problem) row.fault = faultAt(new Fault(isTolerant() ? 'value' : 'syntax', problem), number)
      return row
    }
    return undefined
  }

  /** A cell too many or too few may have shifted the others. Empty ones at the end are let by where all rows have them. */
  #widthProblem(cells: Cell[], isQuoted: boolean): string | undefined {
    const [{ length }, width, first] = [cells, this.#width, this.#first as Row]
    const splitter = isQuoted ? undefined : this.#splitters.find((each) => cells[0]?.includes(each))
    if (splitter)
      return `has ${quote(splitter)} under a header of one column; a cell with a delimiter in it needs quotes`
    const named = this.#header.names.length
    if (first.cells.length > named && !first.fault && length < first.cells.length)
      return `has ${length} cells, but row ${first.number} has ${first.cells.length}`
    if (length === width) return undefined
    const other = length === 1 ? DELIMITERS.find((each) => cells[0]?.split(each).length === width) : undefined
    if (other && !isQuoted)
      return `has ${quote(other)} between its cells, but the header has ${quote(this.delimiter ?? '')}`
    const isEven = length <= named || length === first.cells.length
    if (length < width ? length >= this.#least : isEven && cells.slice(width).every((cell) => !cell)) return undefined
    const hint = length > width ? '; a cell with the delimiter in it needs quotes' : ''
    return `has ${length} cell${length > 1 ? 's' : ''} under a header of ${width}${hint}`
  }

  /** Files that were joined have a header each. The writer puts quotes on a row that looks like one. */
  #repeatProblem(cells: Cell[], isQuoted: boolean): string | undefined {
    const { names, found } = this.#header
    const cell = cells[found.findIndex(Boolean)]
    if (!cell || cell.charCodeAt(0) < 0x41 || (isQuoted && !this.#isHeaderQuoted) || !this.#names.has(plainName(cell)))
      return undefined
    const given = new Set(cells.map((each) => plainName(each ?? '')))
    const isRepeat =
      this.#names.size > 1
        ? [...this.#names].every((name) => given.has(name))
        : names.every((name, at) => name === (cells[at] ?? '').replace('\uFEFF', ''))
    return isRepeat ? 'has its header a second time' : undefined
  }
}
