// How a list's rows lie in a table. A column is a member's dotted path, and what has no fixed members is JSON in a cell.
import type { Contract, Member } from '../../../schemas/contract/contract.js'
import { possibleMembers } from '../../../schemas/contract/members.js'
import { allowsNull, nonNull, isTextual, mayBeAbsent } from '../../../schemas/contract/traits.js'
import { cached } from '../../../schemas/values/objects.js'

/** A value that has one cell. */
export interface Column {
  name: string
  /** Wire names, from the row. */
  path: string[]
  contract: Contract
  /** Every row has this member. */
  isRequired: boolean
}

/** An object whose members have cells, by their wire names. */
export interface Group {
  parts: Map<string, Column | Group>
  columns: Column[]
  /** The number of objects around it, within the row. */
  depth: number
}

/** A table's layout. */
export interface Layout {
  /** The contract of a row. */
  item: Contract
  row: Column | Group
  columns: Column[]
}

/** As many as a sheet has. Types that refer to each other could multiply far beyond that. */
const MOST_COLUMNS = 16_384

/** The columns of a group, or the one column itself. */
export const columnsOf = (part: Column | Group): Column[] => ('parts' in part ? part.columns : [part])

/** Whether every value is an object, with only named members unless `mayBeOpen`. */
function isObjects(contract: Contract, mayBeOpen: boolean): boolean {
  const inner = nonNull(contract)
  if (inner.kind === 'union') return inner.options.every((option) => isObjects(option, mayBeOpen))
  return inner.kind === 'variants' || (inner.kind === 'object' && (mayBeOpen || inner.extras.length === 0))
}

const hasFields = (contract: Contract, mayBeOpen: boolean): boolean =>
  isObjects(contract, mayBeOpen) && possibleMembers(contract).length > 0

function arrange(list: Contract): Layout | undefined {
  if (list.kind !== 'list') return undefined
  const { item } = list
  let count = 0

  function group(contract: Contract, path: string[], isRequired: boolean, above: Contract[]): Group {
    const [fields, within] = [possibleMembers(contract), [...above, nonNull(contract)]]
    const partOf = (member: Member): Column | Group => {
      const [own, isNeeded] = [[...path, member.wireName], isRequired && !mayBeAbsent(member)]
      const clashes = fields.some(({ wireName }) => wireName.startsWith(`${member.wireName}.`))
      const spreads = hasFields(member.contract, false) && !clashes && !within.includes(nonNull(member.contract))
      if (spreads && count <= MOST_COLUMNS)
        return group(member.contract, own, isNeeded && !allowsNull(member.contract), within)
      count++
      return { name: own.join('.'), path: own, contract: member.contract, isRequired: isNeeded }
    }
    const parts = new Map(fields.map((member) => [member.wireName, partOf(member)]))
    return { parts, columns: [...parts.values()].flatMap(columnsOf), depth: path.length }
  }

  if (!isTextual(item) && !hasFields(item, true)) return undefined
  const row = isTextual(item)
    ? { name: nonNull(item).name ?? 'value', path: [], contract: item, isRequired: true }
    : group(item, [], true, [])
  return count > MOST_COLUMNS ? undefined : { item, row, columns: columnsOf(row) }
}

const layouts = new WeakMap<Contract, Layout | undefined>()

/** Undefined for a contract that is no list, or whose rows have no fixed columns. */
export const layoutOf = (list: Contract): Layout | undefined => cached(layouts, list, () => arrange(list))

/** Whether a column holds numbers of any type. */
export const isNumber = (contract: Contract): boolean => /^(integer|int64|number|decimal)$/.test(nonNull(contract).kind)

/** Whether a column holds dates, as a `DateTime` or as strings. */
export const isDate = (contract: Contract): boolean =>
  nonNull(contract).kind === 'date' || /^date(-time)?$/.test(nonNull(contract).facets.format ?? '')
