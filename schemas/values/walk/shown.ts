// What a serializer of the app's own has shown, as a plain value. It may have left members out, added some, or both.
import { ANYTHING, type Contract } from '../../contract/contract.js'
import { possibleMembers } from '../../contract/members.js'
import { withAnyMembers } from '../../contract/reshape.js'
import { nonNull, objectsOf } from '../../contract/traits.js'
import { checker } from './check.js'
import { ExactNumber } from '../scalars/digits.js'
import { encodeUnknown } from './encode.js'
import { markNumbers, reviveNumbers } from '../scalars/exact-numbers.js'
import { Fault } from '../fault.js'
import { normalizer } from './normalize.js'
import { cached, isObject } from '../objects.js'
import { mapMembers, unchanged, type Step } from './steps.js'

function exactly(_key: string, given: unknown): unknown {
  const value = typeof given === 'string' ? reviveNumbers(given) : given
  return value instanceof ExactNumber && /^-?\d{16,}$/.test(value.text) ? BigInt(value.text) : value
}

/** Parses a serializer's text or bytes, with long numbers kept exact. It gives `undefined` if they are no JSON. */
export function parseShown(output: unknown): unknown {
  const text = output instanceof Uint8Array ? new TextDecoder().decode(output) : String(output)
  const marked = markNumbers(text)
  try {
    return marked === text ? JSON.parse(text) : JSON.parse(marked, exactly)
  } catch {
    return undefined
  }
}

const normalizers = new WeakMap<Contract, Step>()

/** What was shown, as a plain value of no contract. */
export const untypedShown: Step = (parsed) =>
  encodeUnknown(cached(normalizers, ANYTHING, () => normalizer(ANYTHING, {}))(parsed))

/** A plain value, and a contract that has a place for all of it. */
export interface Shown {
  contract: Contract
  plain: unknown
}

/** What was shown, by the contract or by the same with room for other members. `undefined` if it has other types. */
export function shownBy(contract: Contract, parsed: unknown): Shown | undefined {
  let plain: unknown
  try {
    plain = encodeUnknown(cached(normalizers, contract, () => normalizer(contract, {}))(parsed))
  } catch (error) {
    if (error instanceof Fault) return undefined
    throw error
  }
  if (!checker(contract, 'whole')(plain)) return { contract, plain }
  return checker(withAnyMembers(contract), 'whole')(plain) ? undefined : { contract: withAnyMembers(contract), plain }
}

/** The same for a place that cannot show an envelope, such as `{ data }`: the value may be one of its members. */
export function shownWithin(contract: Contract, parsed: unknown): Shown | undefined {
  const names = possibleMembers(contract).map(({ wireName }) => wireName)
  const isIt = (value: unknown): boolean =>
    !isObject(value) || names.length === 0 || Object.keys(value).length === 0 || names.some((name) => name in value)
  const inner = isObject(parsed) ? Object.values(parsed).filter((value) => value !== null) : []
  const found = (isIt(parsed) && shownBy(contract, parsed)) || undefined
  if (found) return found
  const [only, other] = inner.flatMap((value) => (isIt(value) && shownBy(contract, value)) || [])
  return other ? undefined : only
}

/** A plain value with only the members that a contract names, as after `$select`. */
export function cutTo(contract: Contract, plain: unknown): unknown {
  const inner = nonNull(contract)
  if (Array.isArray(plain)) return inner.kind === 'list' ? plain.map((item) => cutTo(inner.item, item)) : plain
  const objects = objectsOf(inner)
  if (!isObject(plain) || objects.length === 0) return plain
  const fields = new Map(possibleMembers(inner).map(({ wireName, contract: own }) => [wireName, own]))
  const other = objects.some(({ extras }) => extras.length > 0) ? unchanged : undefined
  return mapMembers(plain, (key) => (fields.has(key) ? (value) => cutTo(fields.get(key) as Contract, value) : other))
}
