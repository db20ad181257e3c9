// From a scalar that a handler returns to its plain value.
import type { ScalarContract, Contract } from '../../contract/contract.js'
import { bytesSpelling } from './bytes.js'
import { isValidDate, isoText } from './dates.js'
import { isCanonicalNumber } from './digits.js'
import { bigintText } from './fast-paths.js'
import { mismatch } from '../fault.js'
import { hasToString, hasToJson } from '../objects.js'
import { purpose } from '../unions/purpose.js'
import { expectation, scalarParser } from './parse.js'
import type { Step } from '../walk/steps.js'

const TAKES_JSON = new Set(['date', 'decimal', 'int64'])
const DATE_FORMATS = new Set<unknown>(['date-time', 'date', 'time'])

// Fastify's JSON writes a date or a time of day in the server's zone; the other formats must agree with it.
function dateAsString(date: Date, format: string | undefined): string {
  if (format !== 'date' && format !== 'time') return isoText(date.getTime())
  const local = new Date(date.getTime() - date.getTimezoneOffset() * 60_000).toISOString()
  return format === 'date' ? local.slice(0, 10) : local.slice(11, 19)
}

/** A date or a number from a library such as dayjs is what its `toJSON` gives. Its `toString` may be prose. */
export function scalarJsonOf({ kind }: Contract, value: unknown): unknown {
  const json = hasToJson(value) && TAKES_JSON.has(kind) && !(value instanceof Date) ? value.toJSON() : undefined
  return typeof json === 'string' || typeof json === 'number' || json instanceof Date ? json : value
}

function textOf(value: unknown, contract: ScalarContract): string | undefined {
  if (typeof value === 'string') return value
  if (typeof value === 'number' || typeof value === 'bigint' || typeof value === 'boolean') return String(value)
  // `instanceof` does not know a date from another realm, such as a test runner's.
  const date = Object.prototype.toString.call(value) === '[object Date]' ? new Date(value as Date) : undefined
  if (date) return isValidDate(date) ? dateAsString(date, contract.facets.format) : undefined
  if (value instanceof Uint8Array && contract.kind === 'bytes') return bytesSpelling(contract).write(value)
  // Fastify's JSON refuses any other object here, and its text would be prose.
  if (contract.kind === 'string' && DATE_FORMATS.has(contract.facets.format)) return undefined
  return hasToString(value) ? value.toString() : undefined
}

/** Takes what Fastify's serializer takes, such as a number for a string, short of changing the value. */
export function scalarEncoder(contract: ScalarContract): Step {
  const { kind } = contract
  const parse = scalarParser({ ...contract, facets: {} })
  const convert: Step = (given) => {
    const value = scalarJsonOf(contract, given)
    const rounded = kind === 'int64' && typeof value === 'number' && !Number.isSafeInteger(value)
    const text = rounded ? undefined : textOf(value, contract)
    const plain = text === undefined ? undefined : parse(text)
    if (plain === undefined) throw mismatch(expectation(contract), value)
    return plain
  }
  // Each kind has a function of its own for the usual value, which the compiler can then take into its caller.
  switch (kind) {
    case 'null':
      return () => null
    case 'string':
      return (value) => (typeof value === 'string' ? value : convert(value))
    case 'boolean':
      return (value) => (typeof value === 'boolean' ? value : convert(value))
    case 'number':
      return (value) => (typeof value === 'number' ? value : convert(value))
    case 'integer':
      return (value) => (Number.isInteger(value) ? value : convert(value))
    case 'date':
      return (value) => (isValidDate(value) ? isoText(value.getTime()) : convert(value))
    case 'int64':
      return (value) =>
        typeof value === 'bigint' && BigInt.asIntN(64, value) === value ? bigintText(value) : convert(value)
    case 'decimal':
      return (value) => (typeof value === 'string' && isCanonicalNumber(value, true) ? value : convert(value))
    case 'bytes':
      return (value) => (value instanceof Uint8Array ? bytesSpelling(contract).write(value) : convert(value))
    case 'enum': {
      const { constant } = contract
      return constant === undefined ? convert : (value) => (purpose() === 'request' ? convert(value) : constant)
    }
  }
}
