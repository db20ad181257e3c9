// From a validated plain value to what the handler sees.
import { unionStep } from '../unions/for-requests.js'
import { compiler } from '../generate/compile.js'
import type { Contract, ObjectContract, ScalarContract, SimpleContract } from '../../contract/contract.js'
import { convert } from './encode.js'
import { bytesSpelling } from '../scalars/bytes.js'
import { checker } from './check.js'
import { choiceStep } from '../unions/choice.js'
import { parseJsonText } from './json-text.js'
import { DEFAULT_LIMITS, type Limits } from '../limits.js'
import { normalizer } from './normalize.js'
import { lazy } from '../objects.js'
import { formGuard } from '../scalars/lexical-forms.js'
import { timeOf } from '../scalars/dates.js'
import { isCanonicalNumber } from '../scalars/digits.js'
import { shortNumber } from '../scalars/fast-paths.js'
import { mismatch } from '../fault.js'
import { generate, js } from '../generate/code.js'
import { expectation, scalarParser } from '../scalars/parse.js'
import { getCode, resultCode, setCode, withinKey } from '../generate/members.js'
import { containsTest, extraFor, isRich } from '../../contract/traits.js'
import { asRows } from './rows.js'
import {
  asList,
  asObject,
  mapItems,
  mapList,
  mapMembers,
  tupleSteps,
  unchanged,
  variantsStep,
  type Step,
} from './steps.js'

function objectDecoder(contract: ObjectContract, stepOf: (contract: Contract) => Step, defaults: boolean): Step {
  const extras = new Map(contract.extras.map((extra) => [extra.contract, stepOf(extra.contract)]))
  // A key that has a renamed member's handler name was never validated as that member, so it is dropped.
  const declared = new Set(contract.members.flatMap((member) => [member.name, member.wireName]))
  const otherStep = (key: string): Step | undefined =>
    declared.has(key) ? undefined : (extras.get(extraFor(contract, key) as Contract) ?? unchanged)
  return generate<Step>((use) => {
    const steps = contract.members.map((member) => {
      const step = stepOf(member.contract)
      const fallback = js`else value = structuredClone(${use(member.default)})`
      return js`key = ${member.wireName}; value = ${getCode(member.wireName, use)}
        if (value !== undefined) others--
        ${defaults && member.default !== undefined ? fallback : js``}
        if (value !== undefined) {
          ${step === unchanged ? js`` : js`value = ${use(step)}(value)`}
          ${setCode(member.name, use)}
        }`
    })
    return js`function (given) {
      const source = ${use(asObject)}(given), result = ${resultCode(contract, use)}
      let others = 0, key, value
      for (key in source) others++
      ${withinKey(steps, use)}
      return others === 0 ? result : ${use(mapMembers)}(source, ${use(otherStep)}, result)
    }`
  })
}

/** The readers have checked these, so the validator does not. But a `preValidation` hook may have changed them. */
function scalarDecoder(contract: ScalarContract): Step {
  const parse = scalarParser({ ...contract, facets: {} })
  const plain = (value: unknown): string => {
    const text = typeof value === 'string' ? parse(value) : undefined
    if (text === undefined) throw mismatch(expectation(contract), value)
    return text as string
  }
  switch (contract.kind) {
    case 'date':
      return (value) => {
        const time = timeOf(value)
        return new Date(Number.isNaN(time) ? plain(value) : time)
      }
    case 'int64':
      // A number is converted much faster than a string.
      return (value) =>
        BigInt(
          typeof value === 'string'
            ? (shortNumber(value, false) ?? (isCanonicalNumber(value, false) ? value : plain(value)))
            : plain(value),
        )
    case 'decimal':
      return (value) => (typeof value === 'string' && isCanonicalNumber(value, true) ? value : plain(value))
    case 'bytes':
      return (value) => bytesSpelling(contract).read(value as string)
    default:
      return formGuard(contract) ?? unchanged
  }
}

function withRule(contract: Contract, step: Step): Step {
  const test = contract.facets.rule?.testOf(contract)
  if (!test) return step
  return (value) => {
    const decoded = step(value)
    const fault = test(value)
    if (fault) throw fault
    return decoded
  }
}

const hasDefault = containsTest(
  (contract) =>
    contract.branches !== undefined ||
    (contract.kind === 'object' && contract.members.some((member) => member.default !== undefined)),
)

/** How values are decoded. */
export interface DecodeOptions {
  /** Fill in absent members, which on a route is the validator's work. */
  defaults?: boolean
  /** For what a `JsonText` holds. */
  limits?: Limits
  /** The app's validator of what a `JsonText` holds, by that schema. It gives the value, or throws a fault. */
  validatorOf?: (schema: object, contract: Contract) => Step | undefined
}

function jsonTextDecoder({ contract, schema }: NonNullable<SimpleContract['json']>, options: DecodeOptions): Step {
  const normalize = lazy(() => normalizer(contract, {}))
  const decode = lazy(() => decoder(contract, { ...options, defaults: true }))
  return (text) => {
    const parsed = typeof text === 'string' ? parseJsonText(text, options.limits ?? DEFAULT_LIMITS) : undefined
    if (parsed === undefined) throw mismatch('a string that holds JSON', text)
    const plain = normalize()(parsed)
    const validated = options.validatorOf?.(schema, contract)?.(plain)
    const violation = validated === undefined ? checker(contract)(plain) : undefined
    if (violation) throw violation()
    return decode()(validated ?? plain)
  }
}

/** Makes the step from a validated plain value to the handler's. */
export function decoder(root: Contract, options: DecodeOptions = {}): Step {
  const { defaults = false } = options
  const stepOf: (contract: Contract) => Step = compiler((contract: Contract): Step => {
    if (!isRich(contract) && !(defaults && hasDefault(contract))) return unchanged
    const { conversion, branches } = contract
    const step: Step = branches
      ? (value) => stepOf(branches.select(value, 'plain', 'request'))(value)
      : withRule(contract, shape(contract))
    return conversion ? (value) => convert(conversion, 'decode', step(value)) : step
  })

  function shape(contract: Contract): Step {
    switch (contract.kind) {
      case 'unknown':
        return unchanged
      case 'nullable': {
        const step = stepOf(contract.of)
        return (value) => (value === null ? null : step(value))
      }
      case 'list': {
        const step = stepOf(contract.item)
        if (contract.isStreamed) return (value) => asRows(contract, mapList(asList(value), step))
        return (value) => mapList(asList(value), step)
      }
      case 'tuple': {
        const stepAt = tupleSteps(contract, stepOf)
        return (value) => mapItems(asList(value), (index) => stepAt(index) ?? unchanged)
      }
      case 'record': {
        const step = stepOf(contract.value)
        const stepAt = (key: string): Step => (contract.pattern?.test(key) === false ? unchanged : step)
        return (value) => mapMembers(asObject(value), stepAt)
      }
      case 'object':
        return contract.choice ? choiceStep(contract, 'wireName', stepOf) : objectDecoder(contract, stepOf, defaults)
      case 'union':
        return unionStep(contract, stepOf)
      case 'variants':
        return variantsStep(contract, stepOf)
      default:
        return contract.kind === 'string' && contract.json
          ? jsonTextDecoder(contract.json, options)
          : scalarDecoder(contract)
    }
  }

  return stepOf(root)
}
