// From a validated plain value to what the handler sees.
import { chooser } from './check.js'
import { compiler } from './compile.js'
import type { Contract, ObjectContract } from '../contract/contract.js'
import { convert } from './encode.js'
import { put, take, type Members } from './objects.js'
import { anywhere, extraFor, isRich } from '../contract/traits.js'
import { asList, asObject, chosen, mapItems, mapMembers, stepInto, unchanged, variantsStep, type Step } from './walk.js'

function objectDecoder(contract: ObjectContract, stepOf: (contract: Contract) => Step, defaults: boolean): Step {
  const members = contract.members.map((member) => ({ ...member, step: stepOf(member.contract) }))
  const extras = new Map(contract.extras.map((extra) => [extra.contract, stepOf(extra.contract)]))
  // A key that has a renamed member's handler name was never validated as that member, so it is dropped.
  const declared = new Set(members.flatMap((member) => [member.name, member.wireName]))
  const otherStep = (key: string): Step | undefined =>
    declared.has(key) ? undefined : (extras.get(extraFor(contract, key) as Contract) ?? unchanged)
  return (value) => {
    const source = asObject(value)
    const result: Members = {}
    for (const { name, wireName, step, default: fallback } of members) {
      let member = take(source, wireName)
      if (member === undefined && defaults) member = structuredClone(fallback)
      if (member !== undefined) put(result, name, stepInto(wireName, step, member))
    }
    return mapMembers(source, otherStep, result)
  }
}

const hasDefault = anywhere(
  (contract) => contract.kind === 'object' && contract.members.some((member) => member.default !== undefined),
)

/** `defaults` fills in absent members, which on a route is the validator's work. */
export function decoder(root: Contract, { defaults = false } = {}): Step {
  const stepOf: (contract: Contract) => Step = compiler((contract: Contract): Step => {
    if (!isRich(contract) && !(defaults && hasDefault(contract))) return unchanged
    const { conversion } = contract
    const step = shape(contract)
    return conversion ? (value) => convert(conversion, 'decode', step(value)) : step
  })

  function shape(contract: Contract): Step {
    switch (contract.kind) {
      case 'date':
        return (value) => new Date(value as string)
      case 'int64':
        return (value) => BigInt(value as string)
      case 'bytes':
        return (value) => new Uint8Array(Buffer.from(value as string, 'base64'))
      case 'nullable': {
        const step = stepOf(contract.of)
        return (value) => (value === null ? null : step(value))
      }
      case 'list': {
        const step = stepOf(contract.item)
        return (value) => mapItems(asList(value), () => step)
      }
      case 'tuple': {
        const steps = contract.items.map(stepOf)
        return (value) => mapItems(asList(value), (index) => steps[index] ?? unchanged)
      }
      case 'record': {
        const step = stepOf(contract.value)
        const stepAt = (key: string): Step => (contract.pattern?.test(key) === false ? unchanged : step)
        return (value) => mapMembers(asObject(value), stepAt)
      }
      case 'object':
        return objectDecoder(contract, stepOf, defaults)
      case 'union': {
        const choose = chooser(contract)
        const steps = contract.options.map(stepOf)
        return (value) => chosen(steps, choose(value), contract, value)(value)
      }
      case 'variants':
        return variantsStep(contract, stepOf)
      default:
        return unchanged
    }
  }

  return stepOf(root)
}
