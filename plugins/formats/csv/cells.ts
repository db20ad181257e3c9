// From one cell's text to its plain value.
import type { Contract } from '../../../schemas/contract/contract.js'
import { nonNull, isTextual } from '../../../schemas/contract/traits.js'
import { parseTime } from '../../../schemas/values/scalars/dates.js'
import { Fault, mismatch } from '../../../schemas/values/fault.js'
import { cached, lazy } from '../../../schemas/values/objects.js'
import { expectation } from '../../../schemas/values/scalars/parse.js'
import { textParser } from '../../../schemas/values/scalars/text.js'
import type { ReadContext } from '../format.js'
import { jsonTextReader } from '../json/read.js'
import type { Column } from './columns.js'
import { isoDate, ordersIn, type DateClues } from './dates.js'
import { marksIn, plainNumber, type NumberClues } from './numbers.js'
import type { CsvOptions } from './options.js'
import type { Table } from './table.js'

/** One file, as it is being read. */
export interface Sheet {
  table: Table
  context: ReadContext
  /** The filled cells of the current row for which its type has no member. */
  strays: Column[]
  /** What the file's other cells tell of a column's. They are looked at only for a cell that is in doubt. */
  cluesFor: (column: Column) => { numbers: NumberClues; dates: DateClues }
}

/** Gives the plain value of a cell that is not empty. */
export type ReadCell = (text: string, sheet: Sheet) => unknown

const WORDS = new Map(Object.entries({ true: 'true', yes: 'true', false: 'false', no: 'false' }))

const isNumber = (contract: Contract): boolean => /^(integer|int64|number|decimal)$/.test(nonNull(contract).kind)
const isDate = (contract: Contract): boolean =>
  nonNull(contract).kind === 'date' || /^date(-time)?$/.test(nonNull(contract).facets.format ?? '')

/** Starts the reading of a table. */
export function sheetOf(table: Table, options: CsvOptions, context: ReadContext): Sheet {
  const { dateOrder, delimiter = ',' } = options
  // A file with commas between its cells is not from the region that the settings are for.
  const isStandard = table.delimiter === ',' && delimiter !== ','
  const decimal = isStandard ? undefined : options.decimal
  const textsOf = (test: (column: Column) => boolean): string[] =>
    [...table.places].flatMap(([column, at]) =>
      test(column) ? table.rows.flatMap(({ cells }) => cells[at] ?? []) : [],
    )
  const allMarks = lazy(() => marksIn(textsOf(({ contract }) => isNumber(contract))))
  const allOrders = lazy(() => ordersIn(textsOf(({ contract }) => isDate(contract))))
  const isUsual = isStandard || (table.delimiter ?? delimiter) === delimiter
  const clues = new Map<Column, ReturnType<Sheet['cluesFor']>>()
  const cluesOf = (column: Column): ReturnType<Sheet['cluesFor']> => {
    const texts = (): string[] => textsOf((each) => each === column)
    return {
      numbers: { decimal, isUsual, inColumn: lazy(() => marksIn(texts())), inFile: allMarks },
      dates: { dateOrder, inColumn: lazy(() => ordersIn(texts())), inFile: allOrders },
    }
  }
  return { table, context, strays: [], cluesFor: (column) => cached(clues, column, () => cluesOf(column)) }
}

/** From the way that people write a type to the way that the other formats do. Undefined is no value of it. */
function respelling(column: Column, contract: Contract): (text: string, sheet: Sheet) => string | undefined {
  const { kind, facets } = nonNull(contract)
  if (kind === 'boolean') return (text) => WORDS.get(text.trim().toLowerCase()) ?? text
  if (kind === 'decimal')
    return (text, sheet) => {
      if (!/\dE\+\d/i.test(text)) return plainNumber(text, false, sheet.cluesFor(column).numbers)
      throw mismatch('written in full, since a spreadsheet has rounded it', text)
    }
  if (isNumber(contract))
    return (text, sheet) => plainNumber(text, kind === 'integer' || kind === 'int64', sheet.cluesFor(column).numbers)
  if (!isDate(contract)) return (text) => text
  return (text, sheet) => {
    const iso = isoDate(text, sheet.cluesFor(column).dates)
    if (kind === 'date') return iso
    if (Number.isNaN(parseTime(iso))) return undefined
    if (facets.format === 'date') return /^(.{10})(?:T00:00:00(?:\.0+)?Z)?$/.exec(iso)?.[1]
    return iso.includes('T') ? iso : `${iso}T00:00:00Z`
  }
}

function jsonCell(contract: Contract): ReadCell {
  const read = jsonTextReader(contract, {})
  return (text, { context }) => {
    try {
      return read(text, context)
    } catch (error) {
      if (error instanceof Fault) throw error
      if (nonNull(contract).kind === 'unknown' && !/^\s*[[{"]/.test(text)) return text
      throw mismatch(`${expectation(contract)}, as JSON`, text)
    }
  }
}

/** `contract` is the column's own, or that of the one variant that is being read. */
export function cellReader(column: Column, contract: Contract, { nonFinite, dateOrder }: CsvOptions): ReadCell {
  if (!isTextual(column.contract)) return jsonCell(contract)
  const [respell, parse] = [respelling(column, contract), textParser(contract, { nonFinite })]
  const spelled = { dmy: ' or 29/02/2024', mdy: ' or 02/29/2024', none: '' }[dateOrder ?? 'none']
  const expected = isDate(contract) ? `a date such as 2024-02-29${spelled}` : expectation(nonNull(contract))
  return (text, sheet) => {
    const plain = respell(text, sheet)
    const value = plain === undefined ? undefined : parse(plain)
    if (value === undefined) throw mismatch(expected, text)
    if (typeof value === 'number' && !Number.isFinite(value)) sheet.context.nonFinite = true
    return value
  }
}
