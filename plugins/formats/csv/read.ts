// From a table's rows to plain values, by the contract.
import { platform } from '#platform'
import type { Contract, Member } from '../../../schemas/contract/contract.js'
import { fieldsOf } from '../../../schemas/contract/selection.js'
import { allowsNull, bare, mayBeAbsent } from '../../../schemas/contract/traits.js'
import { hasEmptyText } from '../../../schemas/values/blank.js'
import { Fault, missing, within } from '../../../schemas/values/fault.js'
import { lazy, put, type Members } from '../../../schemas/values/objects.js'
import { variantIndex } from '../../../schemas/values/walk.js'
import { decodeText, wideCharset } from '../charset.js'
import type { Reader } from '../format.js'
import { cellReader, sheetOf, type Sheet } from './cells.js'
import { columnsOf, type Column, type Group, type Layout } from './columns.js'
import { unguarded } from './formulas.js'
import { faultAt } from './header.js'
import type { CsvOptions } from './options.js'
import { tableReader, type Cell, type Row } from './table.js'

/** Gives `undefined` for a member that is absent. */
type Read = (row: Row, sheet: Sheet) => unknown

function cellOf(column: Column, { cells }: Row, { table }: Sheet): Cell {
  return cells[table.places.get(column) ?? -1] ?? null
}

/** Makes the test of whether a row says nothing in these columns. */
function blankTest(part: Column | Group): (row: Row, sheet: Sheet) => boolean {
  const columns = columnsOf(part).map((column) => ({ column, takesBlanks: hasEmptyText(column.contract) }))
  return (row, sheet) =>
    columns.every(({ column, takesBlanks }) => {
      const cell = cellOf(column, row, sheet)
      return cell === null || (!takesBlanks && cell.trim() === '')
    })
}

/** Gives a fault in the step the column's path and place. */
function at<T>(column: Column, row: Row, step: () => T): T {
  try {
    return step()
  } catch (error) {
    if (!(error instanceof Fault)) throw error
    error.path.unshift(...column.path)
    throw faultAt(error, row.number, column.name)
  }
}

function columnReader(column: Column, contract: Contract): Read {
  const [read, isBlank] = [cellReader(column, contract), blankTest(column)]
  return (row, sheet) =>
    at(column, row, () => {
      if (!isBlank(row, sheet)) return read(unguarded(cellOf(column, row, sheet) as string), sheet)
      if (!sheet.table.places.has(column)) throw missing()
      if (bare(contract).kind === 'list') return []
      if (hasEmptyText(contract)) return ''
      throw missing()
    })
}

/** Blank cells are null where that is allowed, or else an absent member, and only then an empty value. */
function partReader(part: Column | Group, contract: Contract, isOptional: boolean): Read {
  const read = 'parts' in part ? groupReader(part, contract) : columnReader(part, contract)
  const [isBlank, isNullable, columns] = [blankTest(part), allowsNull(contract), columnsOf(part)]
  if (!isNullable && !isOptional) return read
  return (row, sheet) => {
    if (!isBlank(row, sheet)) return read(row, sheet)
    return isNullable && (!isOptional || columns.some((column) => sheet.table.places.has(column))) ? null : undefined
  }
}

/** `tag` is a variant's discriminator, with its value. */
function objectReader({ parts }: Group, members: Member[], tag?: [string, string]): Read {
  const readers = members.map((member): [string, Read] => [
    member.wireName,
    partReader(parts.get(member.wireName) as Column | Group, member.contract, mayBeAbsent(member)),
  ])
  const others = [...parts]
    .filter(([name]) => name !== tag?.[0] && !members.some(({ wireName }) => wireName === name))
    .flatMap(([, part]) => columnsOf(part))
    .map((column) => ({ column, isBlank: blankTest(column) }))
  return (row, sheet) => {
    const object: Members = {}
    if (tag) put(object, ...tag)
    for (const [name, read] of readers) {
      const value = read(row, sheet)
      if (value !== undefined) put(object, name, value)
    }
    const stray = others.find(({ isBlank }) => !isBlank(row, sheet))?.column
    if (!stray) return object
    return at(stray, row, () => {
      throw new Fault('value', "must be empty, since the row's type has no such member")
    })
  }
}

function groupReader(group: Group, contract: Contract): Read {
  const inner = bare(contract)
  if (inner.kind !== 'variants') return objectReader(group, fieldsOf(inner))
  const { discriminator, variants } = inner
  const column = group.parts.get(discriminator) as Column | undefined
  const readers = variants.map(({ tag, contract }) => objectReader(group, contract.members, [discriminator, tag]))
  return (row, sheet) => {
    const tag = column && cellOf(column, row, sheet)?.trim()
    const choose = (): number => variantIndex(inner, tag ? unguarded(tag) : undefined)
    const index = column ? at({ ...column, path: column.path.slice(0, -1) }, row, choose) : choose()
    return (readers[index] as Read)(row, sheet)
  }
}

export function csvReader({ item, row, columns }: Layout, options: CsvOptions): Reader {
  const readTable = lazy(() => tableReader(columns))
  const readRow = lazy(() => partReader(row, item, false))
  return (body, context) => {
    const isLegacy = options.charset !== undefined && !wideCharset(body) && !platform.isUtf8(body)
    const text = decodeText(body, context.charset ?? (isLegacy ? options.charset : undefined))
    if (text.trim() === '') return []
    const sheet = sheetOf(readTable()(text, context.limits), options, context)
    return sheet.table.rows.map((each, index) => {
      try {
        return readRow()(each, sheet)
      } catch (error) {
        throw within(error, index)
      }
    })
  }
}
