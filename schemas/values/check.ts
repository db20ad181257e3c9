// Whether a value fits a contract. This picks a union's option and guards `codec()`; routes use the app's validator.
import { compiler, oncePerValue, refuseCycles } from './compile.js'
import type { Contract, Facets, ObjectContract, ScalarContract, UnionContract } from '../contract/contract.js'
import { isValidDate } from './dates.js'
import { Fault, mismatch, missing, within } from './fault.js'
import { cached, isObject, applyToJson, take, type Members } from './objects.js'
import { expectation, oneOf, scalarParser } from './scalars.js'
import { allowsNull, bare, extraFor, isScalar, mayBeAbsent } from '../contract/traits.js'

/**
 * - `plain`: what readers give and writers take.
 * - `certain`: the same, but a contract with rules that are not checked here fits nothing.
 * - `handler`: what a handler returns, with its own member names, dates and bigints.
 */
export type Side = 'plain' | 'certain' | 'handler'

/** Says what is wrong. It is a function because most violations are only asked about, never shown. */
type Violation = () => Fault
export type Check = (value: unknown) => Violation | undefined

const at = (violation: Violation | undefined, step: string | number): Violation | undefined =>
  violation && (() => within(violation(), step))

function brokenFacet(facets: Facets, value: unknown): string | undefined {
  const outside = (size: number, least = -Infinity, most = Infinity, unit = ''): string | undefined =>
    size < least ? `at least ${least}${unit}` : size > most ? `at most ${most}${unit}` : undefined
  if (Array.isArray(value)) return outside(value.length, facets.minItems, facets.maxItems, ' items long')
  if (typeof value === 'number') {
    if (value <= (facets.exclusiveMinimum ?? NaN)) return `more than ${facets.exclusiveMinimum}`
    if (value >= (facets.exclusiveMaximum ?? NaN)) return `less than ${facets.exclusiveMaximum}`
    return outside(value, facets.minimum as number, facets.maximum as number)
  }
  if (typeof value !== 'string') return undefined
  if (facets.pattern?.test(value) === false) return `a match for ${facets.pattern.source}`
  if (facets.minLength === undefined && facets.maxLength === undefined) return undefined
  return outside([...value].length, facets.minLength, facets.maxLength, ' characters long')
}

function scalarTest(contract: ScalarContract, side: Side): (value: unknown) => boolean {
  const { kind } = contract
  if (kind === 'enum') return (value) => contract.values.includes(value as string)
  if (kind === 'null') return (value) => value === null
  if (kind === 'integer') return Number.isInteger
  if (kind === 'boolean' || kind === 'number') return (value) => typeof value === kind
  if (kind === 'string') return (value) => typeof value === 'string' || (side === 'handler' && isValidDate(value))
  if (side === 'handler' && kind === 'date') return isValidDate
  if (side === 'handler' && kind === 'int64') return (value) => typeof value === 'bigint'
  if (side === 'handler' && kind === 'bytes') return (value) => value instanceof Uint8Array
  const parse = scalarParser(contract)
  return (value) => typeof value === 'string' && parse(value) === value
}

function firstViolation(items: unknown[], checkAt: (index: number) => Check | undefined): Violation | undefined {
  for (let index = 0; index < items.length; index++) {
    const violation = checkAt(index)?.(items[index])
    if (violation) return at(violation, index)
  }
  return undefined
}

function objectCheck(contract: ObjectContract, side: Side, checkOf: (contract: Contract) => Check, tag?: string) {
  const members = contract.members
    .map((member) => ({
      key: side === 'handler' ? member.name : member.wireName,
      check: checkOf(member.contract),
      optional: mayBeAbsent(member),
      nullIsAbsent: side === 'handler' && !allowsNull(member.contract),
      cheap: isScalar(bare(member.contract)),
    }))
    .sort((a, b) => Number(b.cheap) - Number(a.cheap))
  const declared = new Set([tag, ...members.map((member) => member.key)])
  const extras = new Map(contract.extras.map((extra) => [extra.contract, checkOf(extra.contract)]))
  const closed = contract.closed && side === 'certain'
  return (value: Members): Violation | undefined => {
    for (const { key, check, optional, nullIsAbsent } of members) {
      const member = take(value, key)
      const absent = member === undefined || (member === null && nullIsAbsent)
      const violation = absent ? (optional ? undefined : missing) : check(member)
      if (violation) return at(violation, key)
    }
    if (!closed && extras.size === 0) return undefined
    for (const key of Object.keys(value).filter((name) => !declared.has(name))) {
      const check = extras.get(extraFor(contract, key) as Contract)
      const violation = check ? check(value[key]) : closed ? () => mismatch('absent', value[key]) : undefined
      if (violation) return at(violation, key)
    }
    return undefined
  }
}

function checks(side: Side): (contract: Contract) => Check {
  const checkOf: (contract: Contract) => Check = compiler(build, refuseCycles)

  function shape(contract: Contract): Check {
    const wrong = (value: unknown): Violation => {
      return () => mismatch(expectation(contract), value)
    }
    const ofObjects = (check: (value: Members) => Violation | undefined): Check => {
      return (given) => {
        const value = side === 'handler' ? applyToJson(given) : given
        return isObject(value) && !ArrayBuffer.isView(given) ? check(value) : wrong(value)
      }
    }
    switch (contract.kind) {
      case 'unknown':
        return () => undefined
      case 'nullable': {
        const check = checkOf(contract.of)
        return (value) => (value === null ? undefined : check(value))
      }
      case 'union': {
        const options = contract.options.map(checkOf)
        return oncePerValue((value) => (options.some((check) => !check(value)) ? undefined : wrong(value)))
      }
      case 'list': {
        const check = checkOf(contract.item)
        return (value) => (Array.isArray(value) ? firstViolation(value, () => check) : wrong(value))
      }
      case 'tuple': {
        const items = contract.items.map(checkOf)
        return (value) => (Array.isArray(value) ? firstViolation(value, (index) => items[index]) : wrong(value))
      }
      case 'record': {
        const extras = [{ pattern: contract.pattern, contract: contract.value }]
        return ofObjects(
          objectCheck({ ...contract, kind: 'object', members: [], extras, closed: false }, side, checkOf),
        )
      }
      case 'object':
        return ofObjects(objectCheck(contract, side, checkOf))
      case 'variants': {
        const { discriminator, variants } = contract
        const tags = variants.map((variant) => variant.tag)
        const options = variants.map((variant) => objectCheck(variant.contract, side, checkOf, discriminator))
        return ofObjects((value) => {
          const tag = take(value, discriminator) ?? tags[0]
          const check = options[tags.indexOf(tag as string)]
          return check ? check(value) : at(() => mismatch(oneOf(tags), tag), discriminator)
        })
      }
      default: {
        const test = scalarTest(contract, side)
        return (value) => (test(value) ? undefined : wrong(value))
      }
    }
  }

  function build(contract: Contract): Check {
    const { facets, conversion } = contract
    if (side === 'certain' && facets.opaque) return (value) => () => mismatch('checked by the validator', value)
    const ofShape = shape(contract)
    const check: Check = (value) => {
      const broken = brokenFacet(facets, value)
      return broken ? () => mismatch(broken, value) : ofShape(value)
    }
    if (side !== 'handler' || !conversion) return Object.keys(facets).length > 0 ? check : ofShape
    return (value) => {
      try {
        return check(conversion.encode(value))
      } catch (error) {
        if (error instanceof Fault) throw error
        return () => mismatch('a value that its transform takes', value)
      }
    }
  }

  return checkOf
}

const known = { plain: new WeakMap(), certain: new WeakMap(), handler: new WeakMap() }

export function checker(contract: Contract, side: Side = 'plain'): Check {
  return cached<Contract, Check>(known[side], contract, () => checks(side)(contract))
}

/** Finds a value's option: of those that fit, the first that loses the fewest members. -1 if none fits. */
export function chooser(contract: UnionContract, side: Side = 'plain'): (value: unknown) => number {
  const options = contract.options.map((option) => {
    const inner = bare(option)
    const named = inner.kind === 'object' && inner.extras.length === 0
    const keys = named ? inner.members.map((member) => (side === 'handler' ? member.name : member.wireName)) : undefined
    return { check: checker(option, side), keys: keys && new Set(keys) }
  })
  return (value) => {
    let best = -1
    let fewest = Infinity
    for (let index = 0; index < options.length && fewest > 0; index++) {
      const { check, keys } = options[index] as (typeof options)[number]
      const lost = keys && isObject(value) ? Object.keys(value).filter((key) => !keys.has(key)).length : 0
      if (lost < fewest && !check(value)) [best, fewest] = [index, lost]
    }
    return best
  }
}
