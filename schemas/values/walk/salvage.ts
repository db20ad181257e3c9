// Decodes as much as fits of a value that departs from its contract.
import type { Contract, ObjectContract } from '../../contract/contract.js'
import { extraFor, isConverted, isScalar, nonNull, partsOf } from '../../contract/traits.js'
import { isValueFault, mismatch, missing, type Fault } from '../fault.js'
import { Mistake } from '../mistakes.js'
import { cached, isComposite, isObject, put, take, type Members } from '../objects.js'
import { brokenFacet } from '../scalars/facets.js'
import { parsedOptionFilter } from '../unions/narrow-parsed.js'
import { checker } from './check.js'
import { decoder } from './decode.js'
import { convert } from './encode.js'
import { findVariant, type Step } from './steps.js'

type Path = (string | number)[]

/** Is told of each place that does not fit, with what stood there. */
export type Report = (fault: Fault, path: Path, given: unknown) => void

const decoders = new WeakMap<Contract, Step>()

/** Whether the handler's value is a string. */
function isText(given: Contract): boolean {
  const contract = nonNull(given)
  if (given.conversion || isConverted(contract)) return false
  if (contract.kind === 'enum') return contract.values.some((value) => typeof value === 'string')
  return contract.kind === 'union'
    ? contract.options.some(isText)
    : contract.kind === 'string' || contract.kind === 'decimal'
}

const hasMistake = (value: unknown): boolean =>
  value instanceof Mistake || (isComposite(value) && Object.values(value).some(hasMistake))

/** The decoded value. A part that does not fit keeps its text if it is a string, and is otherwise left out. */
export function salvage(root: Contract, plain: unknown, report: Report): unknown {
  function refused(fault: Fault, contract: Contract, given: unknown, path: Path): unknown {
    report(fault, [...path, ...fault.path], given)
    return typeof given === 'string' && isText(contract) ? given : undefined
  }

  function whole(contract: Contract, value: unknown, path: Path): unknown {
    try {
      const violation = hasMistake(value) ? () => mismatch('a value of its type', value) : checker(contract)(value)
      if (violation) throw violation()
      return cached(decoders, contract, () => decoder(contract, { defaults: true }))(value)
    } catch (error) {
      if (!isValueFault(error)) throw error
      return refused(error, contract, value, path)
    }
  }

  function members(contract: ObjectContract, value: Members, path: Path): Members {
    const result: Members = {}
    for (const { name, wireName, required, contract: type, default: fallback } of contract.members) {
      const given = take(value, wireName) === undefined ? structuredClone(fallback) : value[wireName]
      if (given === undefined && required) report(missing(), [...path, wireName], undefined)
      const kept = given === undefined ? given : walk(type, given, [...path, wireName])
      if (kept !== undefined) put(result, name, kept)
    }
    const isOther = (key: string): boolean =>
      !contract.members.some(({ name, wireName }) => key === wireName || key === name)
    return entries(value, (key) => (isOther(key) ? extraFor(contract, key) : undefined), path, result)
  }

  function entries(
    value: Members,
    typeOf: (key: string) => Contract | undefined,
    path: Path,
    result: Members = {},
  ): Members {
    for (const key of Object.keys(value)) {
      const type = typeOf(key)
      const kept = type && walk(type, value[key], [...path, key])
      if (kept !== undefined) put(result, key, kept)
    }
    return result
  }

  /** It is `undefined` unless the value has the contract's shape, so that its parts can be looked at one by one. */
  function parts(contract: Contract, value: unknown, path: Path): unknown {
    if (contract.kind === 'list' && Array.isArray(value) && !contract.isStreamed)
      return value.map((item, at) => walk(contract.item, item, [...path, at])).filter((item) => item !== undefined)
    if (!isObject(value) || !isComposite(value)) return undefined
    if (contract.kind === 'record') return entries(value, () => contract.value, path)
    if (contract.kind === 'object')
      return contract.choice && Object.keys(value).length !== 1 ? undefined : members(contract, value, path)
    if (contract.kind !== 'variants') return undefined
    const variant = contract.variants[findVariant(contract, take(value, contract.discriminator))]
    return variant && { [contract.discriminator]: variant.tag, ...(walk(variant.contract, value, path) as Members) }
  }

  /** The option that a value's members point to. */
  function optionOf(contract: Contract, value: unknown): Contract | undefined {
    if (contract.kind === 'nullable') return value === null ? undefined : contract.of
    if (contract.kind !== 'union' || !isObject(value) || (!hasMistake(value) && !checker(contract)(value)))
      return undefined
    const [only, second] = parsedOptionFilter(contract)(value).candidates
    return only && !second ? partsOf(contract)[only.index] : undefined
  }

  function walk(contract: Contract, value: unknown, path: Path): unknown {
    if (value instanceof Mistake) return refused(value.facts.fault, contract, value.facts.given, path)
    if (isScalar(contract) || contract.branches) return whole(contract, value, path)
    const option = optionOf(contract, value)
    const result = option ? walk(option, value, path) : parts(contract, value, path)
    if (result === undefined) return option ? undefined : whole(contract, value, path)
    // A choice has lost its option.
    if (contract.kind === 'object' && contract.choice && Object.keys(result as Members).length === 0) return undefined
    const broken = brokenFacet(contract.facets, value)
    const fault = broken ? mismatch(broken, value) : contract.facets.rule?.testOf(contract)(value)
    if (fault) report(fault, path, undefined)
    try {
      return contract.conversion ? convert(contract.conversion, 'decode', result) : result
    } catch (error) {
      return refused(error as Fault, contract, undefined, path)
    }
  }

  return plain === undefined ? void report(missing(), [], undefined) : walk(root, plain, [])
}
