// From a form's tree to the plain value, led by the contract.
import { compiler } from '../../../../schemas/values/generate/compile.js'
import type { Contract, RecordContract } from '../../../../schemas/contract/contract.js'
import { Fault, mismatch, repeated, withPathStep } from '../../../../schemas/values/fault.js'
import { tooDeep } from '../../../../schemas/values/limits.js'
import { put, type Members } from '../../../../schemas/values/objects.js'
import { expectation, requireValue } from '../../../../schemas/values/scalars/parse.js'
import { textReader } from '../../../../schemas/values/scalars/text.js'
import { allowsNull, nonNull, isTextual } from '../../../../schemas/contract/traits.js'
import { branchAt } from '../../../../schemas/values/unions/for-requests.js'
import { tupleSteps } from '../../../../schemas/values/walk/steps.js'
import { unescapeKey } from '../keys.js'
import { readAny } from './any.js'
import { groupReader, unfilledTest } from './groups.js'
import { objectReader, variantsReader } from './object.js'
import { enter, isBlank, readPart, skip, type Read, type Tally } from './context.js'
import { unionReader } from './union.js'
import { itemsFinder } from './items.js'
import type { FormNode } from './tree.js'

function scalarReader(contract: Contract): Read {
  const read = textReader(contract, { checkboxes: true })
  const isBoolean = nonNull(contract).kind === 'boolean'
  return (node) => {
    if (node.size > 0) throw mismatch(expectation(contract), node.isList ? [] : {})
    if (node.valueCount === 1) return read(node.value ?? '')
    const { values } = node
    // ASP.NET and Rails pair a checkbox with a hidden field that says false.
    if (isBoolean && values.length === 2 && read(values[0] ?? '') !== read(values[1] ?? '')) return true
    // Rails puts a blank before radio buttons, so that the member is sent when none is chosen.
    if (values.length === 2 && values[0] === '') return read(values[1] ?? '')
    throw values.length === 0 ? mismatch(expectation(contract), undefined) : repeated()
  }
}

function recordReader({ value, pattern }: RecordContract, readOf: (contract: Contract) => Read): Read {
  const read = readOf(value)
  const flat = isTextual(value)

  function add(record: Members, node: FormNode, prefix: string, depth: number, tally: Tally): void {
    if (node.valueCount > 0 || !flat) {
      const leaf = flat && node.size > 0 && node.valueCount === 1 ? node.leaf(node.value ?? null) : node
      if (Object.hasOwn(record, prefix)) throw withPathStep(repeated(), prefix)
      if (pattern?.test(prefix) === false) skip(leaf, depth, tally)
      else put(record, prefix, readPart(read, leaf, depth, tally, prefix, value))
    }
    if (!flat) return
    // Scalars have no members, so further dots belong to the key, as in `hits.example.org`.
    if (node.hasAppended) throw withPathStep(mismatch(expectation(value), []), prefix)
    for (const child of node.children) {
      const { step } = child
      if (depth >= node.limits.depth) throw tooDeep(node.limits)
      tally.losses++
      add(record, child, `${prefix}${step.startsWith('#') ? '' : '.'}${unescapeKey(step)}`, depth + 1, tally)
    }
  }

  return (node, depth, tally) => {
    enter(node, depth, 'an object')
    const record: Members = {}
    for (const child of node.children) add(record, child, unescapeKey(child.step), depth + 1, tally)
    return record
  }
}

/** Puts something around the reader of each contract. */
export type ReaderWrapper = (contract: Contract, read: Read) => Read

/** Makes the reader of a form's tree. */
export function nodeReader(root: Contract, around?: ReaderWrapper): Read {
  const readOf: (contract: Contract) => Read = compiler((contract: Contract): Read => {
    const own = isTextual(contract) ? scalarReader(contract) : containerReader(contract)
    const read = around?.(contract, own) ?? own
    if (!allowsNull(contract)) return read
    return (node, depth, tally) => (isBlank(node) && node.value === null ? null : read(node, depth, tally))
  })

  function containerReader(contract: Contract): Read {
    const { branches } = contract
    if (branches)
      return (node, depth, tally) =>
        readOf(branchAt(branches, (probe) => readOf(probe)(node, depth, { losses: 0 })))(node, depth, tally)
    switch (contract.kind) {
      case 'nullable':
        return readOf(contract.of)
      case 'list':
      case 'tuple': {
        const partOf = (type: Contract): { type: Contract; read: Read } => ({
          type,
          read: groupReader(type, readOf(type), false),
        })
        const item = contract.kind === 'list' ? partOf(contract.item) : undefined
        const partAt = contract.kind === 'tuple' ? tupleSteps(contract, partOf) : () => item
        const find = itemsFinder(contract)
        // A page may show more rows than the user fills in.
        const isSpare = item && !allowsNull(item.type) ? unfilledTest(item.type, item.read) : undefined
        return (node, depth, tally) => {
          if (depth >= node.limits.depth) throw tooDeep(node.limits)
          const children = find(node, depth, tally)
          return (isSpare ? children.filter((child) => !isSpare(child, depth + 1)) : children).map((child, index) => {
            const part = partAt(index)
            if (!part) throw new Fault('value', `must have at most ${index} items`)
            return readPart(part.read, child, depth + 1, tally, index, part.type)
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
  return (node, depth, tally) => requireValue(read(node, depth, tally), root)
}
