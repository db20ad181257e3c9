// From a form's tree to the plain value, led by the contract.
import { checker } from '../../../../schemas/values/check.js'
import { compiler, remembering } from '../../../../schemas/values/compile.js'
import type { Contract, RecordContract, UnionContract } from '../../../../schemas/contract/contract.js'
import { Fault, isValueFault, mismatch, repeated, within } from '../../../../schemas/values/fault.js'
import { tooDeep } from '../../../../schemas/values/limits.js'
import { unescapeName } from '../../../../schemas/contract/names.js'
import { cached, put, type Members } from '../../../../schemas/values/objects.js'
import { expectation, present } from '../../../../schemas/values/scalars.js'
import { textReader } from '../../../../schemas/values/text.js'
import { allowsNull, bare, isEndless, isTextual, partsOf } from '../../../../schemas/contract/traits.js'
import { itemName } from '../keys.js'
import { readAny } from './any.js'
import { objectReader, variantsReader } from './object.js'
import { enter, isBlank, readPart, skip, stepsOf, type Read, type Tally } from './context.js'
import { INDEX, NUMBERED } from './steps.js'
import type { FormNode } from './tree.js'

function scalarReader(contract: Contract): Read {
  const read = textReader(contract, { checkboxes: true })
  const isBoolean = bare(contract).kind === 'boolean'
  return (node) => {
    if (node.size > 0) throw mismatch(expectation(contract), node.isList ? [] : {})
    if (node.valueCount === 1) return read(node.value ?? '')
    const { values } = node
    // ASP.NET and Rails pair a checkbox with a hidden field that says false.
    if (isBoolean && values.length === 2 && read(values[0] ?? '') !== read(values[1] ?? '')) return true
    throw values.length === 0 ? mismatch(expectation(contract), undefined) : repeated()
  }
}

function mayHaveDigitKeys(contract: Contract): boolean {
  if (contract.kind === 'object')
    return contract.extras.length > 0 || [...stepsOf(contract)].some((step) => /^\d+$/.test(step))
  if (contract.kind === 'list' || contract.kind === 'tuple') return false
  return contract.kind === 'record' || contract.kind === 'unknown' || partsOf(contract).some(mayHaveDigitKeys)
}

/** A list's items, with or without the item's name in their keys. */
function itemsFinder(name: string, list: Contract): (node: FormNode, tally: Tally) => FormNode[] {
  const isAlsoMember = list.kind === 'list' && stepsOf(list.item).has(name)
  const index = partsOf(list).some(mayHaveDigitKeys) ? NUMBERED : INDEX
  const mayBeOne = !isEndless(list)
  return (node, tally) => {
    if (isBlank(node)) return []
    const named = node.size === 1 && node.valueCount === 0 ? node.child(name) : undefined
    if (named && !(isAlsoMember && named.size === 0 && named.value)) return named.items(index)
    if (!mayBeOne && (node.valueCount === 1 || !node.isList)) throw mismatch('a list', node.value ?? {})
    tally.losses++
    return node.items()
  }
}

function recordReader({ value, pattern }: RecordContract, readOf: (contract: Contract) => Read): Read {
  const read = readOf(value)
  const flat = isTextual(value)

  function add(record: Members, node: FormNode, prefix: string, depth: number, tally: Tally): void {
    if (node.valueCount > 0 || !flat) {
      const leaf = flat && node.size > 0 && node.valueCount === 1 ? node.leaf(node.value ?? null) : node
      if (Object.hasOwn(record, prefix)) throw within(repeated(), prefix)
      if (pattern?.test(prefix) === false) skip(leaf, depth, tally)
      else put(record, prefix, readPart(read, leaf, depth, tally, prefix, value))
    }
    if (!flat) return
    // Scalars have no members, so further dots belong to the key, as in `hits.example.org`.
    if (node.hasAppended) throw within(mismatch(expectation(value), []), prefix)
    for (const child of node.children) {
      const { step } = child
      if (depth >= node.limits.depth) throw tooDeep(node.limits)
      tally.losses++
      add(record, child, `${prefix}${step.startsWith('#') ? '' : '.'}${unescapeName(step)}`, depth + 1, tally)
    }
  }

  return (node, depth, tally) => {
    enter(node, depth, 'an object')
    const record: Members = {}
    for (const child of node.children) add(record, child, unescapeName(child.step), depth + 1, tally)
    return record
  }
}

type Outcome = { value: unknown; losses: number; fits: boolean } | Fault

function unionReader(contract: UnionContract, readOf: (contract: Contract) => Read): Read {
  const scalars: Contract = { ...contract, options: contract.options.filter(isTextual) }
  const options = [
    ...(scalars.options.length > 0 ? [scalars] : []),
    ...contract.options.filter((option) => !isTextual(option)),
  ]
  const attempts = options.map((option) => ({ read: readOf(option), check: checker(option) }))

  function best(node: FormNode, depth: number): Outcome {
    let result: Outcome | undefined
    for (const { read, check } of attempts) {
      try {
        const tally = { losses: 0 }
        const value = read(node, depth, tally)
        const fits = !check(value)
        const isBetter =
          !result || result instanceof Fault || (fits === result.fits ? tally.losses < result.losses : fits)
        if (isBetter) result = { value, fits, losses: tally.losses }
        if (fits && tally.losses === 0) break
      } catch (error) {
        if (!isValueFault(error)) throw error
        if (!result || (result instanceof Fault && error.path.length > result.path.length)) result = error
      }
    }
    return result as Outcome
  }

  // Nested unions come back to a node once for each option above it; the first visit's outcome serves them all.
  const outcomes = new WeakMap<FormNode, Outcome>()
  return (node, depth, tally) => {
    const outcome = cached(outcomes, node, () => remembering(() => best(node, depth)))
    if (outcome instanceof Fault) throw outcome.again()
    tally.losses += outcome.losses
    return outcome.value
  }
}

export function nodeReader(root: Contract): Read {
  const readOf: (contract: Contract) => Read = compiler((contract: Contract): Read => {
    const read = isTextual(contract) ? scalarReader(contract) : containerReader(contract)
    if (!allowsNull(contract)) return read
    return (node, depth, tally) => (isBlank(node) && node.value === null ? null : read(node, depth, tally))
  })

  function containerReader(contract: Contract): Read {
    switch (contract.kind) {
      case 'nullable':
        return readOf(contract.of)
      case 'list':
      case 'tuple': {
        const types = contract.kind === 'list' ? [contract.item] : contract.items
        const reads = types.map(readOf)
        const item = contract.kind === 'list' ? contract.item : undefined
        const find = itemsFinder(item ? itemName(item) : 'item', contract)
        return (node, depth, tally) => {
          if (depth >= node.limits.depth) throw tooDeep(node.limits)
          return find(node, tally).map((child, index) => {
            const [read, type] = [reads[item ? 0 : index], types[item ? 0 : index]]
            if (!read || !type) throw new Fault('value', `must have at most ${types.length} items`)
            return readPart(read, child, depth + 1, tally, index, type)
          })
        }
      }
      case 'record':
        return recordReader(contract, readOf)
      case 'object':
        return objectReader(contract, readOf)
      case 'variants':
        return variantsReader(contract, readOf)
      case 'union':
        return unionReader(contract, readOf)
      default:
        return readAny
    }
  }

  const read = readOf(root)
  return (node, depth, tally) => present(read(node, depth, tally), root)
}
