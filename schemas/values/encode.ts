// From what a handler returns to the plain value: declared members only, under their wire names.
import { chooser } from './check.js'
import { compiler, refuseCycles } from './compile.js'
import type {
  Contract,
  Conversion,
  Member,
  ObjectContract,
  ScalarContract,
  UnionContract,
} from '../contract/contract.js'
import { isValidDate } from './dates.js'
import { Fault, isValueFault, mismatch, missing, within } from './fault.js'
import { isObject, put, applyToJson, take, type Members } from './objects.js'
import { expectation, scalarParser } from './scalars.js'
import { allowsNull, anywhere, extraFor, isTextual } from '../contract/traits.js'
import { asList, asObject, mapItems, mapMembers, stepInto, variantsStep, type Step } from './walk.js'

function base64(bytes: Uint8Array): string {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength).toString('base64')
}

// Fastify's JSON writes a date or a time of day in the server's zone; the other formats must agree with it.
function dateAsString(date: Date, format: string | undefined): string {
  if (format !== 'date' && format !== 'time') return date.toISOString()
  const local = new Date(date.getTime() - date.getTimezoneOffset() * 60_000).toISOString()
  return format === 'date' ? local.slice(0, 10) : local.slice(11, 19)
}

function textOf(value: unknown, contract: ScalarContract): string | undefined {
  if (typeof value === 'string') return value
  if (typeof value === 'number' || typeof value === 'bigint' || typeof value === 'boolean') return String(value)
  if (value instanceof Date) return isValidDate(value) ? dateAsString(value, contract.facets.format) : undefined
  if (value instanceof Uint8Array && contract.kind === 'bytes') return base64(value)
  // Ids and decimals from database drivers say what they are through toString.
  if (!isObject(value) || typeof value.toString !== 'function') return undefined
  return value.toString === Object.prototype.toString ? undefined : (value as { toString(): string }).toString()
}

/** Takes what Fastify's serializer takes, such as a number for a string, short of changing the value. */
export function scalarEncoder(contract: ScalarContract): Step {
  const { kind } = contract
  const parse = scalarParser({ ...contract, facets: {} })
  return (value) => {
    if (kind === 'null') return null
    if (typeof value === kind || (kind === 'integer' && Number.isInteger(value))) return value
    if (kind === 'date' && isValidDate(value)) return value.toISOString()
    const rounded = kind === 'int64' && typeof value === 'number' && !Number.isSafeInteger(value)
    const text = rounded ? undefined : textOf(value, contract)
    const plain = text === undefined ? undefined : parse(text)
    if (plain === undefined) throw mismatch(expectation(contract), value)
    return plain
  }
}

/** Any value as JSON would show it, but with bytes as base64, bigints as digits, and dates left to the format. */
export const encodeUnknown: Step = refuseCycles((given): unknown => {
  if (given instanceof Uint8Array) return base64(given)
  if (isValidDate(given)) return given
  const value = applyToJson(given)
  if (Array.isArray(value)) return mapItems(value, () => (item) => encodeUnknown(item) ?? null)
  if (isObject(value)) return mapMembers(value, () => encodeUnknown)
  if (typeof value === 'bigint') return String(value)
  return typeof value === 'function' || typeof value === 'symbol' ? undefined : value
})

/** Whether null in this member counts as leaving it out, as databases give it. */
export function nullIsAbsent({ contract, required }: Member): boolean {
  return !allowsNull(contract) && !(required && contract.conversion)
}

/** The plain value to write for a member that the handler left out. */
export function fallback(member: Member): unknown {
  if (member.required && member.default === undefined) throw missing()
  return member.default
}

/** Runs a transform, which is the app's code and may throw anything. */
export function convert(conversion: Conversion, direction: keyof Conversion, value: unknown): unknown {
  try {
    return conversion[direction](value)
  } catch (error) {
    throw new Fault('value', `cannot be converted: ${error instanceof Error ? error.message : String(error)}`)
  }
}

function objectEncoder(contract: ObjectContract, stepOf: (contract: Contract) => Step): Step {
  const members = contract.members.map((member) => ({
    member,
    step: stepOf(member.contract),
    skipsNull: nullIsAbsent(member),
  }))
  const declared = new Set(contract.members.flatMap((member) => [member.name, member.wireName]))
  const extras = new Map(contract.extras.map((extra) => [extra.contract, stepOf(extra.contract)]))
  const extraStep = (key: string): Step | undefined =>
    declared.has(key) ? undefined : extras.get(extraFor(contract, key) as Contract)
  return (given) => {
    const source = asObject(applyToJson(given))
    const result: Members = {}
    for (const { member, step, skipsNull } of members) {
      try {
        const value = take(source, member.name)
        const plain = value === undefined || (value === null && skipsNull) ? fallback(member) : step(value)
        if (plain !== undefined) put(result, member.wireName, plain)
      } catch (error) {
        throw within(error, member.wireName)
      }
    }
    return extras.size > 0 ? mapMembers(source, extraStep, result) : result
  }
}

const hasChoice = anywhere((contract) => contract.kind === 'union' && !isTextual(contract))

function unionEncoder(contract: UnionContract, stepOf: (contract: Contract) => Step): Step {
  const choose = chooser(contract, 'handler')
  const steps = contract.options.map(stepOf)
  // A value that fits nothing as it is may still convert. Trying that through nested unions would not end soon.
  const lenient = contract.options.filter((option) => !hasChoice(option)).map(stepOf)
  return (value) => {
    const step = steps[choose(value)]
    if (step) return step(value)
    for (const attempt of lenient) {
      try {
        return attempt(value)
      } catch (error) {
        if (!isValueFault(error)) throw error
      }
    }
    throw mismatch(expectation(contract), value)
  }
}

export function encoder(root: Contract): Step {
  const stepOf: (contract: Contract) => Step = compiler((contract: Contract): Step => {
    const { conversion } = contract
    const step = shape(contract)
    return conversion ? (value) => step(convert(conversion, 'encode', value)) : step
  }, refuseCycles)

  function shape(contract: Contract): Step {
    switch (contract.kind) {
      case 'unknown':
        return encodeUnknown
      case 'nullable': {
        const step = stepOf(contract.of)
        return (value) => (value === null || value === undefined ? null : step(value))
      }
      case 'list': {
        const step = stepOf(contract.item)
        return (value) => mapItems(asList(value), () => step)
      }
      case 'tuple': {
        const steps = contract.items.map(stepOf)
        return (value) => steps.slice(0, asList(value).length).map((step, at) => stepInto(at, step, asList(value)[at]))
      }
      case 'record': {
        const step = stepOf(contract.value)
        const stepAt = (key: string): Step | undefined => (contract.pattern?.test(key) === false ? undefined : step)
        return (value) => mapMembers(asObject(applyToJson(value)), stepAt)
      }
      case 'object':
        return objectEncoder(contract, stepOf)
      case 'union':
        return unionEncoder(contract, stepOf)
      case 'variants': {
        const step = variantsStep(contract, stepOf)
        return (value) => step(applyToJson(value))
      }
      default:
        return scalarEncoder(contract)
    }
  }

  return stepOf(root)
}
