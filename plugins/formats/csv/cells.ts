// From one cell's text to its plain value.
import type { Contract } from '../../../schemas/contract/contract.js'
import { isScalar, isTextual, nonNull } from '../../../schemas/contract/traits.js'
import { parseTime } from '../../../schemas/values/scalars/dates.js'
import { Fault, mismatch } from '../../../schemas/values/fault.js'
import { cached } from '../../../schemas/values/objects.js'
import { expectation } from '../../../schemas/values/scalars/parse.js'
import { textParser } from '../../../schemas/values/scalars/text.js'
import type { ReadContext } from '../format.js'
import { jsonTextReader } from '../json/read.js'
import { isDate, isNumber, type Column } from './columns.js'
import { isoDate } from './dates.js'
import type { Evidence } from './evidence.js'
import { CLEAR_NUMBER, plainNumber } from './numbers.js'
import type { CsvOptions } from './options.js'
import type { Table } from './table.js'

/** One file, as it is being read. */
export interface Sheet {
  table: Table
  context: ReadContext
  /** The filled cells of the current row for which its type has no member. */
  strays: Column[]
  evidence: Evidence
}

/** Gives the plain value of a cell that is not empty. */
export type ReadCell = (text: string, sheet: Sheet) => unknown

/** As spreadsheets and databases write them, in the languages that spreadsheets are most often set to. */
const WORDS = new Map([
  ...'true t yes y on wahr ja vrai oui verdadero sí si sì vero verdadeiro sim waar sant sann sand tosi prawda tak pravda igaz doğru истина да'
    .split(' ')
    .map((word) => [word, 'true'] as const),
  ...'false f no n off falsch nein faux non falso não onwaar nee falskt usann falsk nej nei epätosi fałsz nie nepravda hamis yanlış ложь нет'
    .split(' ')
    .map((word) => [word, 'false'] as const),
])

/** Makes the step that gives a name the letter case that it has among the names, if only one name fits. */
export function nameFinder(names: unknown[]): (text: string) => string {
  const byKey = new Map<string, string[]>()
  const keyOf = (name: string): string => name.trim().toLowerCase()
  for (const name of names) if (typeof name === 'string') cached(byKey, keyOf(name), () => []).push(name)
  return (text) => {
    const found = byKey.get(keyOf(text))
    return found?.length === 1 ? (found[0] as string) : text
  }
}

/** From the way that people write a type to the way that the other formats do. Undefined is no value of it. */
function respelling(column: Column, contract: Contract): (text: string, sheet: Sheet) => string | undefined {
  const { kind, facets } = nonNull(contract)
  if (kind === 'boolean') return (text) => WORDS.get(text.trim().toLowerCase()) ?? text
  const inner = nonNull(contract)
  if (inner.kind === 'enum') return nameFinder(inner.values)
  if (kind === 'decimal')
    return (text, sheet) => {
      if (!/\dE\+\d/i.test(text)) return plainNumber(text, false, sheet.evidence.cluesFor(column).numbers)
      throw mismatch('written in full, since a spreadsheet has rounded it', text)
    }
  if (isNumber(contract))
    return (text, sheet) =>
      plainNumber(text, kind === 'integer' || kind === 'int64', sheet.evidence.cluesFor(column).numbers)
  if (!isDate(contract)) return (text) => text
  return (text, sheet) => {
    const iso = isoDate(text, sheet.evidence.cluesFor(column).dates)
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

/** Makes the reader of a cell that is spelled as in the other formats, as most are. Any other cell gives `undefined`. */
export function usualCellReader(column: Column, contract: Contract): ((text: string) => unknown) | undefined {
  const inner = nonNull(contract)
  if (!isScalar(inner) || !isTextual(column.contract)) return undefined
  const parse = textParser(contract, {})
  if (isNumber(inner)) return (text) => (CLEAR_NUMBER.test(text) ? parse(text) : undefined)
  if (inner.kind === 'date')
    return (text) => (text.charCodeAt(10) === 0x54 && text.charCodeAt(4) === 0x2d ? parse(text) : undefined)
  if (isDate(inner)) return undefined
  // A cell that starts lower may be blank, or may have an apostrophe before a formula.
  return (text) => (text.charCodeAt(0) > 0x27 && text.charCodeAt(0) < 0x7f ? parse(text) : undefined)
}
