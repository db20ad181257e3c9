// The members that a query may name, with their types and the way to read them from a row.
import type { Contract, Member } from '../../schemas/contract/contract.js'
import { parseDate } from '../../schemas/values/dates.js'
import { parseDecimal } from '../../schemas/values/digits.js'
import { cached, take } from '../../schemas/values/objects.js'
import { bare, heldBy } from '../../schemas/contract/traits.js'
import { generate, js } from '../../schemas/values/generate.js'
import type { MemberNode, ValueType } from './tree.js'

export type Read = (holder: unknown) => unknown

const BY_KIND: Partial<Record<Contract['kind'], ValueType>> = {
  ...({
    null: 'null',
    boolean: 'boolean',
    integer: 'integer',
    int64: 'integer',
    decimal: 'decimal',
    number: 'number',
  } as const),
  ...({ date: 'date', list: 'list', object: 'object', variants: 'object' } as const),
}
const BY_FORMAT = new Map<unknown, ValueType>([
  ['uuid', 'guid'],
  ['date-time', 'date'],
  ['date', 'date'],
])

/** What has no type of its own in a query, such as bytes, can still be compared with null. */
export function valueTypeOf(contract: Contract): ValueType {
  const inner = bare(contract)
  if (heldBy(inner)) return 'object'
  if (inner.kind === 'string') return BY_FORMAT.get(inner.facets.format) ?? 'string'
  if (inner.kind !== 'enum') return BY_KIND[inner.kind] ?? 'object'
  const [type, ...others] = new Set(inner.values.map((value) => typeof value))
  return others.length > 0 || !type ? 'object' : (type as ValueType)
}

const textOf = (value: unknown): string => (value instanceof Date ? value.toISOString() : String(value))

// A database driver may give digits for an integer or a Date for a string. The reply would take those, so a query must.
const COERCIONS: Partial<Record<ValueType, Read>> = {
  boolean: (value) => (typeof value === 'string' ? value === 'true' || value === '1' : Boolean(value)),
  integer: (value) =>
    typeof value === 'string' && !Number.isSafeInteger(Number(value))
      ? BigInt(value)
      : typeof value === 'bigint'
        ? value
        : Number(value),
  number: Number,
  decimal: (value) => parseDecimal(textOf(value)) ?? null,
  string: textOf,
  guid: (value) => textOf(value).toLowerCase(),
  date: (value) => (value instanceof Date ? value : parseDate(textOf(value)))?.getTime() ?? null,
}
const AS_IT_IS: Partial<Record<ValueType, string>> = {
  boolean: 'boolean',
  integer: 'number',
  number: 'number',
  string: 'string',
}

/** The JavaScript type that needs no coercion, if there is one. */
function usualType(contract: Contract): string {
  return contract.conversion || bare(contract).conversion ? '' : (AS_IT_IS[valueTypeOf(contract)] ?? '')
}

/** From what the handler has to a query's value. A transformed value is queried as it is on the wire. */
export function coercionOf(contract: Contract, fallback?: unknown): Read {
  const coerce = COERCIONS[valueTypeOf(contract)] ?? ((value) => value)
  const inner = contract.kind === 'nullable' ? contract.of.conversion : undefined
  const usual = usualType(contract)
  return (given) => {
    if (typeof given === usual) return given
    if (given === undefined) return fallback === undefined || fallback === null ? null : coerce(fallback)
    const outer = contract.conversion ? contract.conversion.encode(given) : given
    const value = inner && outer !== null ? inner.encode(outer) : outer
    return value === null || value === undefined ? null : coerce(value)
  }
}

const readers = new WeakMap<Member, Read>()

/** Generated from the contract alone, once. A constant key is what keeps a filter close to a hand-written one. */
export function readerOf(member: Member): Read {
  const { name, contract } = member
  const isPlainList = bare(contract).kind === 'list' && !contract.conversion && !bare(contract).conversion
  const isUsual = isPlainList ? js`Array.isArray(value)` : js`typeof value === ${usualType(contract)}`
  return cached(readers, member, () =>
    generate<Read>(
      (use) => js`function (holder) {
        if (holder === null || holder === undefined) return null
        if (typeof holder.toJSON === 'function') holder = holder.toJSON()
        const value = ${name in Object.prototype ? js`${use(take)}(holder, ${name})` : js`holder[${name}]`}
        return ${isUsual} ? value : ${use(coercionOf(contract, member.default))}(value)
      }`,
    ),
  )
}

/** What the tree leaves out, to stay plain data: the contract that a node starts from, and its members. */
export const origins = new WeakMap<MemberNode, { start: Contract; members: Member[] }>()

export function memberNode(level: number, start: Contract, members: Member[]): MemberNode {
  const node: MemberNode = {
    kind: 'member',
    type: valueTypeOf(members.at(-1)?.contract ?? start),
    level,
    path: members.map(({ name }) => name),
  }
  origins.set(node, { start, members })
  return node
}
