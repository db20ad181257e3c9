// Whether a plain value fits a contract. This picks a union's option and guards `codec()`; routes use the app's validator.
import { compiler, oncePerValue, refuseCycles } from '../generate/compile.js'
import type { Contract, Facets, ObjectContract, ScalarContract, UnionContract } from '../../contract/contract.js'
import { spend } from '../unions/backtracking.js'
import { chosenMember } from '../unions/choice.js'
import { ExactNumber } from '../scalars/digits.js'
import { cluesOf, narrower, shapeOf, type Candidate, type Narrowed } from '../unions/narrow.js'
import { Fault, mismatch, missing, within } from '../fault.js'
import { isComposite, isObject, take, type Members } from '../objects.js'
import { formTest } from '../scalars/lexical-forms.js'
import { expectation, oneOf, scalarParser } from '../scalars/parse.js'
import { bare, extraFor, hasBranches, isScalar, mayBeAbsent } from '../../contract/traits.js'
import { findVariant } from './steps.js'

/**
 * - `plain`: the value is valid, as far as the contract tells.
 * - `certain`: the same, but a contract with rules that are not checked here fits nothing.
 * - `whole`: the contract has a place and a type for all that is in the value. Bounds and missing members do not count.
 */
export type Standard = 'plain' | 'certain' | 'whole'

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
  if (kind === 'integer' && standard === 'whole') return Number.isInteger
  if (kind === 'integer') {
    const [, unsigned, bits = Infinity] = /^(u?)int(\d+)$/.exec(contract.facets.format ?? '') ?? []
    const end = 2 ** (Number(bits) - (unsigned ? 0 : 1))
    return (value) => Number.isInteger(value) && (value as number) < end && (value as number) >= (unsigned ? 0 : -end)
  }
  if (kind === 'boolean' || kind === 'number') return (value) => typeof value === kind
  const hasForm = formTest(contract)
  if (kind === 'string') return (value) => typeof value === 'string' && hasForm?.(value) !== false
  const parse = scalarParser(standard === 'whole' ? { ...contract, facets: {} } : contract)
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
      key: member.wireName,
      check: checkOf(member.contract),
      optional: mayBeAbsent(member) || standard === 'whole',
      cheap: isScalar(bare(member.contract)),
    }))
    .sort((a, b) => Number(b.cheap) - Number(a.cheap))
  const declared = new Set([tag, ...members.map((member) => member.key)])
  const extras = new Map(contract.extras.map((extra) => [extra.contract, checkOf(extra.contract)]))
  const closed = (contract.closed && standard === 'certain') || standard === 'whole'
  return (value: Members): Violation | undefined => {
    for (const { key, check, optional } of members) {
      const member = take(value, key)
      const violation = member === undefined ? (optional ? undefined : missing) : check(member)
      if (violation) return at(violation, key)
    }
    if (!closed && extras.size === 0) return undefined
    for (const key of Object.keys(value)) {
      if (declared.has(key)) continue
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
      return (value) => (isObject(value) && isComposite(value) ? check(value) : wrong(value))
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
        const narrow = optionNarrower(contract)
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
        const rest = contract.rest ? checkOf(contract.rest) : standard === 'whole' ? wrong : undefined
        return (value) => (Array.isArray(value) ? firstViolation(value, (at) => items[at] ?? rest) : wrong(value))
      }
      case 'record': {
        const extras = [{ pattern: contract.pattern, contract: contract.value }]
        return ofObjects(
          objectCheck({ ...contract, kind: 'object', members: [], extras, closed: false }, standard, checkOf),
        )
      }
      case 'object': {
        const check = objectCheck(contract, standard, checkOf)
        if (!contract.choice || standard === 'whole') return ofObjects(check)
        const choose = chosenMember(contract, 'wireName')
        return ofObjects((value) => (choose(value) instanceof Fault ? () => choose(value) as Fault : check(value)))
      }
      case 'variants': {
        const { discriminator, variants } = contract
        const tags = variants.map((variant) => variant.tag)
        const options = variants.map((variant) => objectCheck(variant.contract, standard, checkOf, discriminator))
        return ofObjects((value) => {
          const tag = take(value, discriminator)
          const check = options[findVariant(contract, tag)]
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
    const { facets, branches } = contract
    if (standard === 'certain' && facets.opaque) return (value) => () => mismatch('checked by the validator', value)
    if (branches && standard === 'plain') return (value) => checkOf(branches.select(value, 'plain', 'request'))(value)
    const ofShape = shape(contract)
    if (standard === 'whole' || Object.keys(facets).length === 0) return ofShape
    return (value) => {
      const broken = brokenFacet(facets, value)
      return broken ? () => mismatch(broken, value) : ofShape(value)
    }
  }

  return checkOf
}

const checkers = { plain: checks('plain'), certain: checks('certain'), whole: checks('whole') }

/** Makes the check of whether a value fits. */
export function checker(contract: Contract, standard: Standard = 'plain'): Check {
  return checkers[standard](contract)
}

const FOR_OBJECTS = new Set(['object', 'record', 'variants', 'union', 'unknown'])

/** Narrows a union to the options that a parsed value can be. `alsoFor` is one more kind that takes objects. */
export function optionNarrower({ options }: UnionContract, alsoFor?: string): (value: unknown) => Narrowed {
  const shapes = options.map((option) => shapeOf(option, ({ wireName }) => wireName))
  const narrow = narrower(shapes)
  const takesObjects = options.map((option) => FOR_OBJECTS.has(bare(option).kind) || bare(option).kind === alsoFor)
  const isEligible = (index: number): boolean => takesObjects[index] === true
  const candidates = shapes.flatMap((shape, index) => (shape ? [] : [{ index, unknown: 0 }]))
  const others = { candidates, isSettled: false, steps: 0 }
  return (value) => {
    if (!isObject(value) || !isComposite(value) || value instanceof ExactNumber) return others
    const narrowed = narrow(cluesOf(value), isEligible)
    spend(narrowed.steps)
    return narrowed
  }
}
