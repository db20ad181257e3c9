// The members that a query may name, with their types and the way to read them from a row.
import type { Contract, Member } from '../../schemas/contract/contract.js'
import { commonMembers, possibleMembers } from '../../schemas/contract/members.js'
import { parseDate } from '../../schemas/values/scalars/dates.js'
import { parseDecimal } from '../../schemas/values/scalars/digits.js'
import { scalarEncoder, scalarJsonOf } from '../../schemas/values/scalars/encode.js'
import { cached, take } from '../../schemas/values/objects.js'
import { allowsNull, nonNull, jsonContentOf } from '../../schemas/contract/traits.js'
import { generate, js } from '../../schemas/values/generate/code.js'
import type { Expression, MemberNode, ValueType } from './tree.js'

/** Gives a value from the row or item that holds it. */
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
/** By `format`, or by `xml.type`. */
const BY_FORMAT = new Map<unknown, ValueType>([
  ['uuid', 'guid'],
  ['guid', 'guid'],
  ['dateTime', 'date'],
  ['date-time', 'date'],
  ['date', 'date'],
])

/** What has no type of its own in a query, such as a record, can still be compared with null. */
export function valueTypeOf(contract: Contract): ValueType {
  const inner = nonNull(contract)
  if (jsonContentOf(inner)) return 'object'
  if (inner.kind === 'bytes' && inner.xml.type !== 'hexBinary') return 'bytes'
  if (inner.kind === 'string') return BY_FORMAT.get(inner.facets.format ?? inner.xml.type) ?? 'string'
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
  bytes: (value) =>
    (value instanceof Uint8Array ? Buffer.from(value) : Buffer.from(textOf(value), 'base64')).toString('hex'),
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
  return (contract.conversion ?? nonNull(contract).conversion ?? nonNull(contract).constant) !== undefined
    ? ''
    : (AS_IT_IS[valueTypeOf(contract)] ?? '')
}

/** From a plain value, or a handler's that needs no transform, to a query's. */
export function valueReader(contract: Contract): Read {
  const [plain, ofType] = [nonNull(contract), COERCIONS[valueTypeOf(contract)] ?? ((value: unknown) => value)]
  // A Date for a day or a time is shown in the server's zone.
  const show = plain.kind === 'string' ? scalarEncoder(plain) : undefined
  const shown = (value: unknown): unknown => (show && value instanceof Date ? show(value) : scalarJsonOf(plain, value))
  return (value) => (value === null || value === undefined ? null : ofType(shown(value)))
}

/** From what the handler has to a query's value. A transformed value is queried as it is on the wire. */
export function coercionOf(contract: Contract, fallback?: unknown): Read {
  const [read, usual, { constant }] = [valueReader(contract), usualType(contract), nonNull(contract)]
  const inner = contract.kind === 'nullable' ? contract.of.conversion : undefined
  return (given) => {
    if (typeof given === usual) return given
    if (given === undefined) return read(fallback)
    const outer = contract.conversion ? contract.conversion.encode(given) : given
    const value = inner && outer !== null ? inner.encode(outer) : outer
    return read(value === null || value === undefined ? value : (constant ?? value))
  }
}

const readers = new WeakMap<Member, Read>()

/** Generated from the contract alone, once. A constant key is what keeps a filter close to a hand-written one. */
export function readerOf(member: Member): Read {
  const { name, contract } = member
  const isPlainList = nonNull(contract).kind === 'list' && !contract.conversion && !nonNull(contract).conversion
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

/** The node for a path of members. `level` is 0 for the row, and else the depth of `any` or `all`. */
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

/** The contract of a node that is a member, without its null. */
export function contractOfNode(node: Expression): Contract | undefined {
  const origin = node.kind === 'member' ? origins.get(node) : undefined
  return origin && nonNull(origin.members.at(-1)?.contract ?? origin.start)
}

const known = new WeakMap<Contract, Member[]>()

/** The members of a contract that a query can name. A discriminator is an enum of its tags. */
export function membersOf(contract: Contract): Member[] {
  const inner = nonNull(contract)
  return cached(known, inner, () => {
    if (inner.kind === 'object') return inner.members
    const [[first, ...others], fields] = [commonMembers(inner), possibleMembers(inner)]
    if (!first) return []
    const tags = inner.kind === 'variants' ? fields[0]?.contract : undefined
    // Options may differ in an enum's values, and in what may be null.
    const widened = (member: Member): Member => {
      const { contract: own, required } = fields.find(({ name }) => name === member.name) ?? member
      const types = own.kind === 'union' ? own.options : [own]
      const values = types.map(nonNull).flatMap((type) => (type.kind === 'enum' ? type.values : []))
      const kept = nonNull(member.contract)
      const contract =
        kept.kind === 'enum' && types.length > 1 ? { ...kept, values, constant: undefined } : member.contract
      return { ...member, contract, required: required && !allowsNull(own) }
    }
    return [tags ? { ...first, contract: tags } : widened(first), ...others.map(widened)]
  })
}

const all = new WeakMap<Contract, Member[]>()

/** Those too that only some variants or options have. In the others such a member is null, whatever the row holds. */
export function allMembersOf(contract: Contract): Member[] {
  const inner = nonNull(contract)
  return cached(all, inner, () => {
    const common = membersOf(inner)
    const others = possibleMembers(inner).filter(({ name }) => !common.some((member) => member.name === name))
    return [...common, ...others]
  })
}
