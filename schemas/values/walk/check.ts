// Whether a plain value fits a contract. This picks a union's option and guards `codec()`; routes use the app's validator.
import { compiler, oncePerValue, refuseCycles } from '../generate/compile.js'
import type { Contract, ObjectContract } from '../../contract/contract.js'
import { scalarTest, brokenFacet } from '../scalars/facets.js'
import { chosenMember } from '../unions/choice.js'
import { parsedOptionFilter } from '../unions/narrow-parsed.js'
import type { Candidate } from '../unions/narrow.js'
import { Fault, mismatch, missing, withPathStep } from '../fault.js'
import { isComposite, isObject, take, type Members } from '../objects.js'
import { expectation, oneOf } from '../scalars/parse.js'
import { nonNull, extraFor, hasBranches, isScalar, mayBeAbsent } from '../../contract/traits.js'
import { findVariant } from './steps.js'

/**
 * - `plain`: the value is valid, as far as the contract tells.
 * - `certain`: the same, but a contract with rules that are not checked here fits nothing.
 * - `whole`: the contract has a place and a type for all that is in the value. Bounds and missing members do not count.
 */
export type Standard = 'plain' | 'certain' | 'whole'

/** Says what is wrong. It is a function because most violations are only asked about, never shown. */
type Violation = () => Fault
/** Gives `undefined` for a value that fits, and else what is wrong with it. */
export type Check = (value: unknown) => Violation | undefined

const at = (violation: Violation | undefined, step: string | number): Violation | undefined =>
  violation && (() => withPathStep(violation(), step))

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
      cheap: isScalar(nonNull(member.contract)),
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
        const narrow = parsedOptionFilter(contract)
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
        const test = scalarTest(contract, standard === 'whole')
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
    const test = facets.rule?.testOf(contract)
    return (value) => {
      const broken = brokenFacet(facets, value)
      const violation = broken ? () => mismatch(broken, value) : ofShape(value)
      const fault = violation ? undefined : test?.(value)
      return fault ? () => fault.again() : violation
    }
  }

  return checkOf
}

const checkers = { plain: checks('plain'), certain: checks('certain'), whole: checks('whole') }

/** Makes the check of whether a value fits. */
export function checker(contract: Contract, standard: Standard = 'plain'): Check {
  return checkers[standard](contract)
}
