// A scalar as a format's parser gave it, made a plain value.
import type { ScalarContract } from '../../contract/contract.js'
import { bytesSpelling } from './bytes.js'
import { isValidDate, isoText, parseTime, withOffset, offsetIn } from './dates.js'
import { ExactNumber, numberText, parseDecimal } from './digits.js'
import { scalarEncoder } from './encode.js'
import { Fault, mismatch } from '../fault.js'
import { expectation, scalarParser } from './parse.js'
import type { Step } from '../walk/steps.js'

/** How a format's parser spells things. */
export interface ParserRules {
  /** Any scalar may arrive as text, and null may stand for an absent member. */
  loose?: boolean
  /** An object where a list is declared is a list of one. A scalar always is. */
  singleAsList?: boolean
  readDate?: (value: string | number) => Date | undefined
  enumNumbers?: boolean
  /** A number may be the string `INF`, `-INF` or `NaN`. */
  nonFinite?: boolean
  /** An xs:dateTime may be `/Date(ms+hhmm)/`. */
  wcfDates?: boolean
  /** Is called for a number where a string is declared. The parser may have changed its digits. */
  onNumberForString?: () => void
  /** A required nullable member that is left out is null. */
  impliesNull?: boolean
  /** A record may be a list of `{ Key, Value }`. */
  pairs?: boolean
  /** A member that names the variant before a colon, as `__type` does. */
  typeMember?: string
}

/** The rules for a parser that may give any scalar as text. */
export const LOOSE: ParserRules = { loose: true, singleAsList: true }

/** Bytes that also have a text, as a UUID has. They are the bytes where the contract says so, and else the text. */
export class Identifier extends Uint8Array {
  readonly text: string

  constructor(text: string, bytes: Uint8Array) {
    super(bytes)
    this.text = text
  }
}

/** What a scalar's step gives for a value that is not of its type. Unions try many, and an exception is slow. */
export const REFUSED = Symbol('refused')

/** Why a value was refused. */
export function refusal(contract: ScalarContract, value: unknown): Fault {
  if (contract.kind === 'integer')
    return new Fault('value', `must be ${expectation(contract)}: a larger one would be rounded`)
  return mismatch(expectation(contract), value instanceof ExactNumber ? value.text : value)
}

const digitsOf = (value: unknown): string | undefined =>
  value instanceof ExactNumber ? value.text : typeof value === 'bigint' ? `${value}` : undefined
const asNumber = (value: unknown): unknown =>
  typeof value === 'object' || typeof value === 'bigint'
    ? digitsOf(value) === undefined
      ? value
      : Number(digitsOf(value))
    : value

/** Whether it is the text of a whole number. */
export const isWholeText = (value: unknown): boolean => typeof value === 'string' && /^-?\d+$/.test(value)

function fromWcfDate(text: string): unknown {
  const time = parseTime(text)
  if (Number.isNaN(time)) return REFUSED
  const iso = /\d[+-]/.test(text) ? withOffset(time, offsetIn(text)) : isoText(time)
  return iso.replace(/\.000|(?<=\.\d\d?)0+(?!\d)/, '')
}

function dateStep(contract: ScalarContract, { readDate }: ParserRules): Step {
  const parse = scalarParser(contract)
  const standard: Step = (value) =>
    typeof value === 'string' ? (parse(value) ?? REFUSED) : isValidDate(value) ? isoText(value.getTime()) : REFUSED
  if (!readDate) return standard
  return (value) => {
    const given = asNumber(value)
    try {
      const date = typeof given === 'string' || typeof given === 'number' ? readDate(given) : undefined
      return standard(isValidDate(date) ? date : value)
    } catch {
      // The standard spellings are still tried, and the fault then names the member.
      return standard(value)
    }
  }
}

function digitsStep(contract: ScalarContract): Step {
  const parse = scalarParser(contract)
  const isWhole = contract.kind === 'int64'
  return (value) => {
    if (typeof value === 'string') return parse(value) ?? REFUSED
    const isExact = typeof value === 'number' && Math.abs(value) <= Number.MAX_SAFE_INTEGER
    const digits = isExact ? numberText(value + 0) : digitsOf(value)
    if (digits === undefined) return REFUSED
    // A number may spell a whole one as `1.0` or `1e3`.
    return parse(digits) ?? (isWhole ? parse(parseDecimal(digits)?.replace(/\.0+$/, '') ?? '') : undefined) ?? REFUSED
  }
}

/** What is merely of the wrong type passes, for the validator to coerce or refuse. */
export function scalarStep(contract: ScalarContract, rules: ParserRules): Step {
  switch (contract.kind) {
    case 'date':
      return dateStep(contract, rules)
    case 'int64':
    case 'decimal':
      return digitsStep(contract)
    case 'bytes': {
      const parse = scalarParser(contract)
      const isByte = (item: unknown): boolean => typeof item === 'number' && (item & 0xff) === item
      return (value) => {
        const bytes = Array.isArray(value) && value.every(isByte) ? Uint8Array.from(value as number[]) : value
        return bytes instanceof Uint8Array
          ? bytesSpelling(contract).write(bytes)
          : ((typeof value === 'string' ? parse(value) : undefined) ?? REFUSED)
      }
    }
    case 'string': {
      const encode = scalarEncoder(contract)
      const isDate = rules.wcfDates && contract.xml.type === 'dateTime'
      return (value) => {
        if (typeof value === 'string') return isDate && value.startsWith('/Date(') ? fromWcfDate(value) : value
        if (typeof value === 'number') rules.onNumberForString?.()
        return digitsOf(value) ?? (value instanceof Date ? encode(value) : value)
      }
    }
    case 'integer':
      return (given) => {
        const value = asNumber(given)
        return typeof value !== 'object' && Math.abs(Number(value)) > Number.MAX_SAFE_INTEGER ? REFUSED : value
      }
    case 'number': {
      if (!rules.nonFinite) return asNumber
      const parse = scalarParser(contract, { nonFinite: true })
      return (value) =>
        typeof value === 'string' && /^(-?INF|NaN)$/.test(value) ? (parse(value) ?? value) : asNumber(value)
    }
    case 'enum': {
      if (!contract.numbers) return asNumber
      // Not every validator knows an Enumeration's names.
      const names = new Map<unknown, string>([...contract.numbers.keys()].map((name) => [name, name]))
      for (const [name, number] of rules.enumNumbers ? contract.numbers : [])
        if (!names.has(number)) names.set(number, name)
      return (value) =>
        names.get(asNumber(value)) ?? (isWholeText(value) ? names.get(Number(value)) : undefined) ?? REFUSED
    }
    default:
      return asNumber
  }
}
