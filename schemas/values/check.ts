// Whether a value fits a contract. This picks a union's option and guards `codec()`; routes use the app's validator.
import { compiler, oncePerValue, refuseCycles } from './compile.js'
import type { Contract, Facets, Member, ObjectContract, ScalarContract, UnionContract } from '../contract/contract.js'
import { spend } from './backtracking.js'
import { chosenMember } from './choice.js'
import { ExactNumber } from './digits.js'
import { cluesOf, narrower, shapeOf, type Candidate, type Narrowed } from './narrow.js'
import { isValidDate } from './dates.js'
import { Fault, mismatch, missing, within } from './fault.js'
import { isObject, applyToJson, take, type Members } from './objects.js'
import { formTest } from './strings.js'
import { expectation, oneOf, scalarParser } from './scalars.js'
import {
  allowsNull,
  bare,
  extraFor,
  hasBranches,
  heldBy,
  isConverted,
  isScalar,
  mayBeAbsent,
} from '../contract/traits.js'

/**
 * - `plain`: what readers give and writers take.
 * - `certain`: the same, but a contract with rules that are not checked here fits nothing.
 * - `handler`: what a handler returns, with its own member names, dates and bigints.
 */
export type Standard = 'plain' | 'certain' | 'handler'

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

function scalarTest(contract: ScalarContract, standard: Standard): (value: unknown) => boolean {
  const { kind } = contract
  if (kind === 'enum') return (value) => contract.values.includes(value as string)
  if (kind === 'null') return (value) => value === null
  if (kind === 'integer') {
    const [, unsigned, bits = Infinity] = /^(u?)int(\d+)$/.exec(contract.facets.format ?? '') ?? []
    const end = 2 ** (Number(bits) - (unsigned ? 0 : 1))
    return (value) => Number.isInteger(value) && (value as number) < end && (value as number) >= (unsigned ? 0 : -end)
  }
  if (kind === 'boolean' || kind === 'number') return (value) => typeof value === kind
  const hasForm = formTest(contract)
  if (kind === 'string')
    return (value) =>
      (typeof value === 'string' && hasForm?.(value) !== false) || (standard === 'handler' && isValidDate(value))
  if (standard === 'handler' && kind === 'date') return isValidDate
  if (standard === 'handler' && kind === 'int64') return (value) => typeof value === 'bigint'
  if (standard === 'handler' && kind === 'bytes') return (value) => value instanceof Uint8Array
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

function objectCheck(
  contract: ObjectContract,
  standard: Standard,
  checkOf: (contract: Contract) => Check,
  tag?: string,
) {
  const members = contract.members
    .map((member) => ({
      key: standard === 'handler' ? member.name : member.wireName,
      check: checkOf(member.contract),
      optional: mayBeAbsent(member),
      nullIsAbsent: standard === 'handler' && !allowsNull(member.contract),
      cheap: isScalar(bare(member.contract)),
    }))
    .sort((a, b) => Number(b.cheap) - Number(a.cheap))
  const declared = new Set([tag, ...members.map((member) => member.key)])
  const extras = new Map(contract.extras.map((extra) => [extra.contract, checkOf(extra.contract)]))
  const closed = contract.closed && standard === 'certain'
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

function checks(standard: Standard): (contract: Contract) => Check {
  const checkOf: (contract: Contract) => Check = compiler(build, refuseCycles)

  function shape(contract: Contract): Check {
    const wrong = (value: unknown): Violation => {
      return () => mismatch(expectation(contract), value)
    }
    const ofObjects = (check: (value: Members) => Violation | undefined): Check => {
      return (given) => {
        const value = standard === 'handler' ? applyToJson(given) : given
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
        const narrow = optionNarrower(contract, standard)
        const check: Check = (value) => {
          const { candidates, isSettled } = narrow(value)
          if (isSettled) return options[(candidates[0] as Candidate).index]?.(value)
          return candidates.some(({ index }) => !options[index]?.(value)) ? undefined : wrong(value)
        }
        return contract.options.some(hasBranches) ? oncePerValue(check) : check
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
          objectCheck({ ...contract, kind: 'object', members: [], extras, closed: false }, standard, checkOf),
        )
      }
      case 'object': {
        const check = objectCheck(contract, standard, checkOf)
        if (!contract.choice) return ofObjects(check)
        const choose = chosenMember(contract, standard === 'handler' ? 'name' : 'wireName')
        return ofObjects((value) => (choose(value) instanceof Fault ? () => choose(value) as Fault : check(value)))
      }
      case 'variants': {
        const { discriminator, variants } = contract
        const tags = variants.map((variant) => variant.tag)
        const options = variants.map((variant) => objectCheck(variant.contract, standard, checkOf, discriminator))
        return ofObjects((value) => {
          const tag = take(value, discriminator) ?? (contract.abstract ? undefined : tags[0])
          const check = options[tags.indexOf(tag as string)]
          return check ? check(value) : at(() => mismatch(oneOf(tags), tag), discriminator)
        })
      }
      default: {
        const test = scalarTest(contract, standard)
        return (value) => (test(value) ? undefined : wrong(value))
      }
    }
  }

  function build(contract: Contract): Check {
    const { facets, conversion } = contract
    if (standard === 'certain' && facets.opaque) return (value) => () => mismatch('checked by the validator', value)
    const held = standard === 'handler' ? heldBy(contract) : undefined
    const ofShape = held ? checkOf(held) : shape(contract)
    const check: Check = (value) => {
      const broken = brokenFacet(facets, value)
      return broken ? () => mismatch(broken, value) : ofShape(value)
    }
    if (standard !== 'handler' || !conversion) return Object.keys(facets).length > 0 ? check : ofShape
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

const checkers = { plain: checks('plain'), certain: checks('certain'), handler: checks('handler') }

/** Makes the check of whether a value fits. */
export function checker(contract: Contract, standard: Standard = 'plain'): Check {
  return checkers[standard](contract)
}

const FOR_OBJECTS = new Set(['object', 'record', 'variants', 'union', 'unknown'])

/** Narrows a union to the options that a parsed value, or a handler's, can be. `alsoFor` are more kinds that take objects. */
export function optionNarrower(
  contract: UnionContract,
  standard: Standard,
  alsoFor?: string,
): (value: unknown) => Narrowed {
  const isHandlers = standard === 'handler'
  // Nothing is known of what a transform is given.
  const isOpaque = contract.options.map((option) => isHandlers && (isConverted(option) || isConverted(bare(option))))
  const keyOf = (member: Member): string => (isHandlers ? member.name : member.wireName)
  const shapes = contract.options.map((option, index) => (isOpaque[index] ? undefined : shapeOf(option, keyOf)))
  const narrow = narrower(shapes)
  const kinds = contract.options.map((option) => bare(option).kind)
  const takesObjects = kinds.map((kind, index) => isOpaque[index] || FOR_OBJECTS.has(kind) || kind === alsoFor)
  const isEligible = (index: number): boolean => takesObjects[index] === true
  const candidates = shapes.flatMap((shape, index) => (shape ? [] : [{ index, unknown: 0 }]))
  const others = { candidates, isSettled: false, steps: 0 }
  return (given) => {
    if (typeof given !== 'object' || given === null || given instanceof Date || ArrayBuffer.isView(given)) return others
    const value = isHandlers ? applyToJson(given) : given
    if (!isObject(value) || value instanceof ExactNumber) return others
    const narrowed = narrow(cluesOf(value), isEligible)
    spend(narrowed.steps)
    return narrowed
  }
}
