// From whatever a parser gave to the plain value. What is missing, or merely of the wrong type, is left to the validator.
import { checker, chooser } from './check.js'
import { compiler, oncePerValue } from './compile.js'
import type { Contract, ObjectContract, RecordContract, ScalarContract, UnionContract } from '../contract/contract.js'
import { isValidDate } from './dates.js'
import { ExactNumber, parseDecimal } from './digits.js'
import { scalarEncoder } from './encode.js'
import { Fault, isValueFault, mismatch, repeated, within } from './fault.js'
import { isObject, isPlainObject, put, take, type Members } from './objects.js'
import { expectation, present, scalarParser } from './scalars.js'
import { textReader } from './text.js'
import { allowsNull, extraFor, isEndless, isRich, isTextual, mayBeAbsent } from '../contract/traits.js'
import { asObject, mapItems, mapMembers, stepInto, variantsStep, type Step } from './walk.js'

/** How a format's parser spells things. */
export interface Dialect {
  /** Any scalar may arrive as text, and null may stand for an absent member. */
  loose?: boolean
  /** An object where a list is declared is a list of one. A scalar always is. */
  singleAsList?: boolean
  readDate?: (value: string | number) => Date | undefined
  enumNumbers?: boolean
  /** A number may be the string `INF`, `-INF` or `NaN`. */
  nonFinite?: boolean
  /** A record may be a list of `{ Key, Value }`. */
  pairs?: boolean
  /** A member that names the variant before a colon, as `__type` does. */
  typeMember?: string
}

export const LOOSE: Dialect = { loose: true, singleAsList: true }

const isContainer = (value: unknown): value is Members =>
  isObject(value) && !(value instanceof ExactNumber || value instanceof Date || value instanceof Uint8Array)

function untyped(value: unknown): unknown {
  if (value instanceof ExactNumber) return Number(value.text)
  if (Array.isArray(value)) return value.map(untyped)
  return isPlainObject(value) ? mapMembers(value, () => untyped) : value
}

function basicScalar(contract: ScalarContract, dialect: Dialect): Step {
  const { kind } = contract
  const encode = scalarEncoder(contract)
  const parse = kind === 'number' && dialect.nonFinite ? scalarParser(contract, { nonFinite: true }) : undefined
  const numbers = contract.kind === 'enum' && dialect.enumNumbers ? contract.numbers : undefined
  const names = new Map<unknown, string>([...(numbers ?? [])].reverse().map(([name, number]) => [number, name]))
  return (given) => {
    const digits = given instanceof ExactNumber ? given.text : typeof given === 'bigint' ? String(given) : undefined
    if (kind === 'string') return digits ?? (given instanceof Date ? encode(given) : given)
    if (parse && typeof given === 'string' && /^(-?INF|NaN)$/.test(given)) return parse(given) ?? given
    const value = digits === undefined ? given : Number(digits)
    if (kind === 'integer' && Math.abs(Number(typeof value === 'object' ? 0 : value)) > Number.MAX_SAFE_INTEGER) {
      throw new Fault('value', `must be ${expectation(contract)}: a larger one would be rounded`)
    }
    const plain = names.get(value) ?? value
    // Not every validator knows an Enumeration's names.
    if (contract.kind === 'enum' && contract.numbers?.has(plain as string) === false) {
      throw mismatch(expectation(contract), value)
    }
    return plain
  }
}

function richScalar(contract: ScalarContract, dialect: Dialect): Step {
  const { kind } = contract
  const parse = scalarParser(contract)
  const encode = scalarEncoder(contract)
  const isByte = (item: unknown): boolean => typeof item === 'number' && (item & 0xff) === item

  function customDate(value: unknown): string | undefined {
    if (typeof value !== 'string' && typeof value !== 'number') return undefined
    try {
      const date = dialect.readDate?.(value)
      return isValidDate(date) ? date.toISOString() : undefined
    } catch {
      // The standard spellings are still tried, and the fault then names the member.
      return undefined
    }
  }

  function textOf(value: unknown): unknown {
    if (kind === 'date') return customDate(untyped(value)) ?? (isValidDate(value) ? value.toISOString() : value)
    if (kind === 'bytes') {
      const bytes = Array.isArray(value) && value.every(isByte) ? Buffer.from(value as number[]) : value
      return bytes instanceof Uint8Array ? encode(bytes) : value
    }
    const exact = typeof value === 'bigint' || (typeof value === 'number' && Math.abs(value) <= Number.MAX_SAFE_INTEGER)
    const digits = value instanceof ExactNumber ? value.text : exact ? String(value) : undefined
    if (digits === undefined) return value
    return kind === 'int64' ? parseDecimal(digits)?.replace(/\.0+$/, '') : digits
  }

  return (value) => {
    const text = textOf(value)
    const plain = typeof text === 'string' ? parse(text) : undefined
    if (plain === undefined) throw mismatch(expectation(contract), value instanceof ExactNumber ? value.text : value)
    return plain
  }
}

function recordOfPairs(pairs: unknown[], key: Step): Members {
  const record: Members = {}
  mapItems(pairs, () => (item) => {
    const pair = asObject(item)
    const name = stepInto('Key', key, pair.Key ?? pair.key)
    if (typeof name === 'object' || name === undefined) throw within(mismatch('a string or a number', name), 'Key')
    if (Object.hasOwn(record, name as string)) throw within(repeated(), 'Key')
    put(record, name as string, pair.Value ?? pair.value ?? null)
  })
  return record
}

export function normalizer(root: Contract, dialect: Dialect): Step {
  const stepOf: (contract: Contract) => Step = compiler((contract: Contract): Step => {
    const step = shape(contract)
    if (!dialect.loose) return step
    const fromText = isTextual(contract) ? textReader(contract, { checkboxes: true }) : step
    const nullable = allowsNull(contract)
    return (value) =>
      typeof value === 'string' ? fromText(value) : value === null && !nullable ? undefined : step(value)
  })

  function required(contract: Contract): Step {
    const step = stepOf(contract)
    return (value) => present(step(value), contract)
  }

  function object(contract: ObjectContract): Step {
    const steps = new Map(
      contract.members.map((member) => [member.wireName, (mayBeAbsent(member) ? stepOf : required)(member.contract)]),
    )
    const extras = new Map(contract.extras.map((extra) => [extra.contract, stepOf(extra.contract)]))
    const stepAt = (key: string): Step | undefined =>
      steps.get(key) ??
      (key === dialect.typeMember ? undefined : (extras.get(extraFor(contract, key) as Contract) ?? untyped))
    return (value) => (isContainer(value) ? mapMembers(value, stepAt) : untyped(value))
  }

  function record(contract: RecordContract): Step {
    const step = required(contract.value)
    const key = stepOf(contract.key)
    return (given) => {
      const value = dialect.pairs && Array.isArray(given) ? recordOfPairs(given, key) : given
      if (!isContainer(value)) return untyped(value)
      return mapMembers(value, (name) => (contract.pattern?.test(name) === false ? untyped : step))
    }
  }

  function union(contract: UnionContract): Step {
    const choose = chooser(contract)
    const options = contract.options.map((option) => ({ step: stepOf(option), check: checker(option) }))
    return oncePerValue((value) => {
      const fitting = options[choose(value)]
      if (fitting) return fitting.step(value)
      // A number is a number if it can be, though an option for strings would take its digits.
      const number = value instanceof ExactNumber && !isRich(contract) ? options[choose(untyped(value))] : undefined
      if (number) return number.step(value)
      for (const { step, check } of options) {
        try {
          const plain = step(value)
          if (!check(plain)) return plain
        } catch (error) {
          if (!isValueFault(error)) throw error
        }
      }
      if (isRich(contract)) throw mismatch(expectation(contract), value)
      return untyped(value)
    })
  }

  function shape(contract: Contract): Step {
    switch (contract.kind) {
      case 'unknown':
        return untyped
      case 'nullable': {
        const step = stepOf(contract.of)
        return (value) => (value === null ? null : step(value))
      }
      case 'list': {
        const step = required(contract.item)
        const mayBeOne = !isEndless(contract)
        return (value) => {
          if (Array.isArray(value)) return mapItems(value, () => step)
          if (dialect.loose && value === '') return []
          if (value === null || value === undefined) return value
          if (mayBeOne && (!isContainer(value) || dialect.singleAsList)) return [stepInto(0, step, value)]
          return untyped(value)
        }
      }
      case 'tuple': {
        const steps = contract.items.map(required)
        return (value) => (Array.isArray(value) ? mapItems(value, (index) => steps[index] ?? untyped) : untyped(value))
      }
      case 'record':
        return record(contract)
      case 'object':
        return object(contract)
      case 'union':
        return union(contract)
      case 'variants': {
        const step = variantsStep(contract, stepOf)
        return (value) => {
          const hint = dialect.typeMember && take(asObject(value), dialect.typeMember)
          if (typeof hint !== 'string') return step(value)
          return step({ ...asObject(value), [contract.discriminator]: hint.split(':')[0] })
        }
      }
      case 'date':
      case 'int64':
      case 'decimal':
      case 'bytes':
        return richScalar(contract, dialect)
      default:
        return basicScalar(contract, dialect)
    }
  }

  return required(root)
}
