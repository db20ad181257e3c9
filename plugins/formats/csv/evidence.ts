// What a file's cells show of its decimal mark and of its order of day and month.
import { Fault, quote } from '../../../schemas/values/fault.js'
import { isDate, isNumber, type Column } from './columns.js'
import { orderIn, type DateClues, type DateOrder } from './dates.js'
import { faultAt } from './header.js'
import { CLEAR_NUMBER, otherThan, spellingOf, type Marks, type NumberClues } from './numbers.js'
import type { CsvOptions } from './options.js'
import type { Row, Table } from './table.js'

/** What is known of one column. */
export interface ColumnClues {
  column: Column
  at: number
  isDate: boolean
  numbers: NumberClues
  dates: DateClues
  currency?: string
}

const noMarks = (): Marks => ({ decimal: new Set(), grouping: new Set() })
const FIRST = { dmy: 'day', mdy: 'month' }

/** The evidence of one file. */
export class Evidence {
  /** The first part of the file is over. A cell that contradicts that part is now refused. */
  isFinal = false
  /** A cell could be read in two ways, so its row must wait for the rest of the first part. */
  hasDoubt = false
  readonly #all: ColumnClues[] = []
  readonly #byColumn = new Map<Column, ColumnClues>()
  readonly #typed: ColumnClues[]

  constructor({ delimiter: found, places }: Table, options: CsvOptions) {
    const { dateOrder, delimiter = ',' } = options
    // A file with commas between its cells is not from the region that the settings are for.
    const isStandard = found === ',' && delimiter !== ','
    const numbers = {
      decimal: isStandard ? undefined : options.decimal,
      isUsual: isStandard || (found ?? delimiter) === delimiter,
      inFile: noMarks(),
    }
    const dates = { dateOrder, inFile: new Set<DateOrder>(), withPoints: { dmy: 0, mdy: 0, both: 0 } }
    for (const [column, at] of places) {
      const clues = {
        column,
        at,
        isDate: isDate(column.contract),
        numbers: { ...numbers, inColumn: noMarks() },
        dates: { ...dates, inColumn: new Set<DateOrder>() },
      }
      this.#all.push(clues)
      this.#byColumn.set(column, clues)
    }
    this.#typed = this.#all.filter((clues) => (clues.isDate ? !dateOrder : isNumber(clues.column.contract)))
  }

  /** The clues for a column that the file has. */
  cluesFor(column: Column): ColumnClues {
    return this.#byColumn.get(column) as ColumnClues
  }

  /** Takes in a row. If the row contradicts the file, it gets a fault. */
  note(row: Row): void {
    for (const clues of this.#typed) {
      const text = row.cells[clues.at]
      if (!text || row.fault) continue
      const problem = clues.isDate ? this.#noteDate(text, clues) : this.#noteNumber(text, clues)
      if (!problem) continue
      row.fault = faultAt(new Fault('value', `is ambiguous: ${quote(text)} ${problem}`), row.number, clues.column.name)
      row.fault.path.push(...clues.column.path)
    }
  }

  #noteNumber(text: string, clues: ColumnClues): string | undefined {
    const { inColumn, inFile } = clues.numbers
    if (!text.includes('.') || inColumn.decimal.has('.')) if (CLEAR_NUMBER.test(text)) return undefined
    const { decimal, grouping, doubtful, currency } = spellingOf(text)
    // The sign is dropped, so all amounts must have the same.
    if (currency && currency !== (clues.currency ??= currency))
      return `is in another currency than ${clues.currency} above it`
    if (doubtful) this.hasDoubt = true
    if (decimal && this.isFinal && !inColumn.decimal.has(decimal)) {
      const reliesOnIt = ({ numbers }: ColumnClues): boolean =>
        numbers.assumed === otherThan(decimal) && (numbers === clues.numbers || numbers.inColumn.decimal.size === 0)
      if (inColumn.decimal.size > 0 || this.#all.some(reliesOnIt))
        return `has the decimal mark "${decimal}", but the rows above were read with the other; correct it, or set csv.decimal`
    }
    for (const marks of [inColumn, inFile]) {
      if (decimal) marks.decimal.add(decimal)
      if (grouping) marks.grouping.add(grouping)
    }
    return undefined
  }

  #noteDate(text: string, { dates }: ColumnClues): string | undefined {
    const own = text.charCodeAt(4) === 0x2d && text.charCodeAt(7) === 0x2d ? undefined : orderIn(text)
    if (!own) return undefined
    const { order, hasPoints } = own
    if (hasPoints) dates.withPoints[order]++
    if (order === 'both' || (order === 'mdy' && hasPoints)) this.hasDoubt = true
    if (order === 'both' || dates.inColumn.has(order)) return undefined
    const other = order === 'dmy' ? 'mdy' : 'dmy'
    const reliesOnIt = (each: ColumnClues): boolean => each.dates.assumed === other && each.dates.inColumn.size === 0
    if (dates.inColumn.has(other) || this.#all.some(reliesOnIt))
      return `has its ${FIRST[order]} first, but the rows above have their ${FIRST[other]} first; correct it, or set csv.dateOrder`
    // A date with points that may be mistyped is no evidence for other dates.
    if (!hasPoints || order === 'dmy') for (const orders of [dates.inColumn, dates.inFile]) orders.add(order)
    return undefined
  }
}
