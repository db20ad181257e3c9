// From a table's rows to plain values, by the contract.
import type { Branches, Contract, Member, ObjectContract, UnionContract } from '../../../schemas/contract/contract.js'
import { possibleMembers } from '../../../schemas/contract/members.js'
import { allowsNull, nonNull, isChoice, isTextual, mayBeAbsent } from '../../../schemas/contract/traits.js'
import { generate, js } from '../../../schemas/values/generate/code.js'
import { resultCode, setCode } from '../../../schemas/values/generate/members.js'
import { refuse } from '../../../schemas/values/mistakes.js'
import { countSteps } from '../../../schemas/values/unions/backtracking.js'
import { hasEmptyText } from '../../../schemas/values/scalars/blank.js'
import { compiler } from '../../../schemas/values/generate/compile.js'
import { Fault, missing } from '../../../schemas/values/fault.js'
import { optionFilter, objectOptionOf, type Clues } from '../../../schemas/values/unions/narrow.js'
import { put, type Members } from '../../../schemas/values/objects.js'
import { hasEmptyValue } from '../../../schemas/values/scalars/parse.js'
import { branchAt, optionTrier } from '../../../schemas/values/unions/for-requests.js'
import { variantIndex } from '../../../schemas/values/walk/steps.js'
import { cellReader, nameFinder, usualCellReader, type Sheet } from './cells.js'
import { columnsOf, type Column, type Group, type Layout } from './columns.js'
import { unescapeFormula } from './formulas.js'
import { faultAt, placeAt } from './header.js'
import type { CsvOptions } from './options.js'
import type { Cell } from './records.js'
import type { Row } from './table.js'

/** Gives `undefined` for a member that is absent. */
export type Read = (row: Row, sheet: Sheet) => unknown

/** With each column's index in the layout. */
type Options = CsvOptions & { indexes: Map<Column, number> }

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

function columnReader(column: Column, contract: Contract, options: Options): Read {
  const [read, isBlank] = [cellReader(column, contract, options), blankTest(column)]
  function readCell(row: Row, sheet: Sheet): unknown {
    if (!isBlank(row, sheet)) return read(unescapeFormula(cellOf(column, row, sheet) as string), sheet)
    if (!sheet.table.places.has(column)) throw missing()
    if (nonNull(contract).kind === 'list') return []
    if (hasEmptyText(contract)) return ''
    throw missing()
  }
  return (row, sheet) => {
    try {
      return readCell(row, sheet)
    } catch (error) {
      const given = (): string => cellOf(column, row, sheet) ?? ''
      return at(column, row, () => refuse(error, given, () => placeAt(row.number, column.name)))
    }
  }
}

/** Blank cells are null where that is allowed, or else an absent member, and only then an empty value. */
function partReader(part: Column | Group, contract: Contract, isOptional: boolean, options: Options): Read {
  const read = 'parts' in part ? groupReader(part, contract, options) : columnReader(part, contract, options)
  const [isBlank, isNullable, columns] = [blankTest(part), allowsNull(contract), columnsOf(part)]
  if (!isNullable && !isOptional) return read
  return (row, sheet) => {
    if (!isBlank(row, sheet)) return read(row, sheet)
    return isNullable && (!isOptional || columns.some((column) => sheet.table.places.has(column))) ? null : undefined
  }
}

/** Puts the cells of unknown columns into a closed object, for the validator to remove or refuse as it does in JSON. */
function othersKeeper({ parts, columns, depth }: Group): (row: Row, sheet: Sheet, object: Members) => void {
  const prefix = (columns[0]?.path ?? [])
    .slice(0, depth)
    .map((step) => `${step}.`)
    .join('')
  return ({ cells }, { table }, object) => {
    for (const { name, at } of table.others) {
      const key = name.slice(prefix.length)
      if (cells[at] && name.startsWith(prefix) && !parts.has(key.split('.', 1)[0] as string))
        put(object, key, cells[at])
    }
  }
}

/** `tag` is a variant's discriminator, with its value. */
function objectReader(
  group: Group,
  contract: Contract,
  members: Member[],
  options: Options,
  tag?: [string, string],
): Read {
  const { parts } = group
  const others = [...parts]
    .filter(([name]) => name !== tag?.[0] && !members.some(({ wireName }) => wireName === name))
    .flatMap(([, part]) => columnsOf(part))
    .map((column) => ({ column, isBlank: blankTest(column) }))
  const noteStrays = (row: Row, sheet: Sheet): void => {
    for (const { column, isBlank } of others) if (!isBlank(row, sheet)) sheet.strays.push(column)
  }
  return generate<Read>((use) => {
    const steps = members.flatMap((member) => {
      const part = parts.get(member.wireName)
      if (!part) return []
      const usual = 'parts' in part ? undefined : usualCellReader(part, member.contract)
      const index = options.indexes.get(part as Column) as number
      const quick = usual && js`(at = indexes[${index}]) >= 0 && (text = cells[at]) ? ${use(usual)}(text) : undefined`
      return js`value = ${quick ?? js`undefined`}
        if (value === undefined) value = ${use(partReader(part, member.contract, mayBeAbsent(member), options))}(row, sheet)
        if (value !== undefined) ${setCode(member.wireName, use)}`
    })
    const isObject = contract.kind === 'object'
    return js`function (row, sheet) {
      const { cells } = row, { indexes } = sheet.table, result = ${isObject ? resultCode(contract, use) : js`{}`}
      let at, text, value = ${tag?.[1] ?? ''}
      ${tag ? setCode(tag[0], use) : js``}
      ${steps}
      ${others.length > 0 ? js`${use(noteStrays)}(row, sheet)` : js``}
      ${isObject && contract.closed ? js`${use(othersKeeper(group))}(row, sheet, result)` : js``}
      return result
    }`
  })
}

function cluesOf({ parts }: Group, row: Row, sheet: Sheet): Clues {
  const isFilled = (part: Column | Group): boolean => columnsOf(part).some((column) => cellOf(column, row, sheet))
  return {
    get(key) {
      const part = parts.get(key)
      if (!part || !isFilled(part)) return undefined
      return 'parts' in part || !isTextual(part.contract) ? part : unescapeFormula(cellOf(part, row, sheet) as string)
    },
    keys: () => [...parts].flatMap(([name, part]) => (isFilled(part) ? name : [])),
    within(path) {
      const inner = path.reduce<Column | Group | undefined>(
        (part, name) => (part && 'parts' in part ? part.parts.get(name) : undefined),
        { parts, columns: [], depth: 0 },
      )
      return inner && 'parts' in inner ? cluesOf(inner, row, sheet) : undefined
    },
  }
}

/** A row does not say which option it is. Its filled cells and its literals rule most out, and the others are tried. */
function unionReader(group: Group, contract: UnionContract, options: Options): Read {
  const readerOf = compiler((type: Contract) => groupReader(group, type, options))
  // A blank cell is a value of every other type.
  const isRequired = (member: Member): boolean =>
    !mayBeAbsent(member) && !allowsNull(member.contract) && !hasEmptyValue(member.contract)
  const narrow = optionFilter(
    contract.options.map((type) => objectOptionOf(type, ({ wireName }) => wireName, isRequired)),
  )
  const tryOptions = optionTrier(contract)
  return (row, sheet) => {
    const { candidates, steps } = narrow(cluesOf(group, row, sheet), () => true)
    countSteps(steps)
    const best = tryOptions(candidates, (type) => {
      const strays: Column[] = []
      return { value: readerOf(type)(row, { ...sheet, strays }), losses: strays.length, strays }
    })
    if (best instanceof Fault) throw best
    sheet.strays.push(...best.strays)
    return best.value
  }
}

function conditionalReader(group: Group, branches: Branches, options: Options): Read {
  const readerOf = compiler((type: Contract) => groupReader(group, type, options))
  return (row, sheet) =>
    readerOf(branchAt(branches, (probe) => readerOf(probe)(row, { ...sheet, strays: [] })))(row, sheet)
}

/** A choice has one member, so an empty cell is null only if all are empty. */
function choiceReader(group: Group, contract: ObjectContract, options: Options): Read {
  const { members } = contract
  const read = objectReader(
    group,
    contract,
    members.map((member) => ({ ...member, contract: nonNull(member.contract) })),
    options,
  )
  const nullable = members.find(({ contract }) => allowsNull(contract))
  return (row, sheet) => {
    const object = read(row, sheet) as Members
    if (nullable && Object.keys(object).length === 0) put(object, nullable.wireName, null)
    return object
  }
}

function groupReader(group: Group, contract: Contract, options: Options): Read {
  const inner = nonNull(contract)
  if (inner.branches) return conditionalReader(group, inner.branches, options)
  if (inner.kind === 'union') return unionReader(group, inner, options)
  if (isChoice(inner)) return choiceReader(group, inner, options)
  if (inner.kind !== 'variants') return objectReader(group, inner, possibleMembers(inner), options)
  const { discriminator, variants } = inner
  const column = group.parts.get(discriminator) as Column | undefined
  const findTag = nameFinder(variants.map(({ tag }) => tag))
  const readers = variants.map(({ tag, contract }) =>
    objectReader(group, contract, contract.members, options, [discriminator, tag]),
  )
  return (row, sheet) => {
    const tag = column && cellOf(column, row, sheet)?.trim()
    const choose = (): number => variantIndex(inner, tag ? findTag(unescapeFormula(tag)) : undefined)
    const index = column ? at({ ...column, path: column.path.slice(0, -1) }, row, choose) : choose()
    return (readers[index] as Read)(row, sheet)
  }
}

/** Makes the reader of one row with this layout. */
export function rowReader({ item, row: part, columns }: Layout, options: CsvOptions): Read {
  const read = partReader(part, item, false, {
    ...options,
    indexes: new Map(columns.map((column, index) => [column, index])),
  })
  return (row, sheet) => {
    if (row.fault) return refuse(row.fault, () => row.cells)
    const value = read(row, sheet)
    const [stray] = sheet.strays
    if (!stray) return value
    sheet.strays = []
    const fault = faultAt(
      new Fault('value', "must be empty, since the row's type has no such member"),
      row.number,
      stray.name,
    )
    fault.path.push(...stray.path)
    return refuse(fault, () => value)
  }
}
