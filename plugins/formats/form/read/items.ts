// Which of the keys under a list are its items. Every framework has a way of its own.
import type { Contract, ListContract, TupleContract } from '../../../../schemas/contract/contract.js'
import { nonNull, isOwnItem, isTextual, objectsOf, partsOf } from '../../../../schemas/contract/traits.js'
import { isNeverBlank } from '../../../../schemas/values/scalars/blank.js'
import { Fault, mismatch, quote } from '../../../../schemas/values/fault.js'
import { tooMany } from '../../../../schemas/values/limits.js'
import { LENIENT } from '../../../../schemas/values/unions/for-requests.js'
import { escapeKey, itemName } from '../keys.js'
import { isBlank, skip, stepsOf, type Tally } from './context.js'
import { APPEND, INDEX, NUMBERED } from './steps.js'
import type { FormNode } from './tree.js'

/** ASP.NET lists a collection's keys in fields of this name. */
const KEYS = ['Index', 'index']

function mayHaveDigitKeys(contract: Contract): boolean {
  if (contract.kind === 'object')
    return contract.extras.length > 0 || [...stepsOf(contract)].some((step) => /^\d+$/.test(step))
  if (contract.kind === 'list' || contract.kind === 'tuple') return false
  return contract.kind === 'record' || contract.kind === 'unknown' || partsOf(contract).some(mayHaveDigitKeys)
}

/** Whether all keys that a value of it can have are known. */
function isClosed(contract: Contract): boolean {
  const inner = nonNull(contract)
  if (inner.kind === 'union') return inner.options.every((option) => isTextual(option) || isClosed(option))
  return objectsOf(inner).length > 0 && objectsOf(inner).every(({ extras }) => extras.length === 0)
}

/** Finds a list's items, with or without the item's name in their keys. `depth` is the list's. */
export function itemsFinder(
  list: ListContract | TupleContract,
): (node: FormNode, depth: number, tally: Tally) => FormNode[] {
  const item = list.kind === 'list' ? list.item : undefined
  const name = item ? itemName(item) : 'item'
  const steps = item ? stepsOf(item) : new Set<string>()
  const index = partsOf(list).some(mayHaveDigitKeys) ? NUMBERED : INDEX
  const mayBeOne = !isOwnItem(list)
  const hasRows = item !== undefined && !isTextual(item) && isClosed(item)
  const dropsBlanks = item !== undefined && isNeverBlank(item)
  const inner = item && nonNull(item)
  const tags = new Set(inner?.kind === 'variants' ? inner.variants.map(({ tag }) => escapeKey(tag)) : [])

  const isMember = ({ step }: FormNode): boolean => steps.has(step)
  const isIndexed = ({ step }: FormNode): boolean => step === APPEND || INDEX.test(step)
  const isRow = (child: FormNode): boolean => hasRows && !isMember(child) && child.children.some(isMember)

  /** Where an item has a member of its own name, what is under the name tells which is meant. */
  function namedIn(node: FormNode): FormNode | undefined {
    const named = node.valueCount === 0 ? node.child(name) : undefined
    if (!named) return undefined
    if (!steps.has(name)) return node.size === 1 || (hasRows && !node.children.some(isOtherItem)) ? named : undefined
    if (node.size > 1) return undefined
    if (named.size === 0) return named.value ? undefined : named
    return !hasRows || named.children.some((child) => isMember(child) || isIndexed(child)) ? named : undefined
  }
  const isOtherItem = (child: FormNode): boolean =>
    child.step !== name && (isMember(child) || isIndexed(child) || isRow(child))

  /** Items under keys that are words, or that an `Index` field lists: in that field's order, and then in the form's. */
  function keyed(node: FormNode, listed: Set<string | null>): FormNode[] | undefined {
    const isItem = (child: FormNode): boolean => listed.has(child.step) || isIndexed(child) || isRow(child)
    const rows = node.children.filter(isItem)
    const worded = rows.find((row) => !isIndexed(row))
    if (!worded && listed.size === 0) return undefined
    const member = node.children.find((child) => isMember(child) && !isItem(child))
    if (worded && member)
      throw new Fault('value', `may be one item, for its ${quote(member.step)}, or a list with ${quote(worded.step)}`)
    if (member || node.values.some(Boolean)) return undefined
    if (rows.length > node.limits.items) throw tooMany(node.limits)
    const places = new Map([...listed].map((key, place) => [key, place]))
    const placeOf = ({ step }: FormNode): number => places.get(step) ?? places.size
    return rows.sort((a, b) => placeOf(a) - placeOf(b)).map((row) => (tags.has(row.step) ? row.wrapped : row))
  }

  function unnamed(node: FormNode): FormNode[] {
    const keys = KEYS.filter((key) => !steps.has(key) && (hasRows || (item && isTextual(item))))
    const found = keyed(node, new Set(keys.flatMap((key) => node.child(key)?.values ?? [])))
    if (found) return found
    const items = node.items(INDEX, hasRows ? isMember : undefined)
    // Rails puts a blank before the items, so that a list of none is sent too.
    const isPlaceholder = (each: FormNode): boolean => (each.step === '' || each.step === APPEND) && isBlank(each)
    return dropsBlanks || (hasRows && nonNull(item).kind !== 'union')
      ? items.filter((each) => !isPlaceholder(each))
      : items
  }

  return (node, depth, tally) => {
    if (isBlank(node)) return []
    const named = namedIn(node)
    if (named && node.size === 1) return named.items(index)
    if (!mayBeOne && (node.valueCount === 1 || !node.isList)) throw mismatch('a list', node.value ?? {})
    tally.losses += LENIENT
    const items = named ? named.items(index) : unnamed(node)
    const isSkipped = (child: FormNode): boolean => child !== named && !isOtherItem(child) && !isRow(child)
    if (hasRows) for (const child of node.children.filter(isSkipped)) skip(child, depth + 1, tally)
    return items
  }
}
