// From whatever a parser gave to the plain value. What is missing, or merely of the wrong type, is left to the validator.
import type { Branches, Contract, ObjectContract, RecordContract } from '../../contract/contract.js'
import type { ScalarContract, UnionContract } from '../../contract/contract.js'
import {
  allowsNull,
  nonNull,
  extraFor,
  hasBranches,
  isOwnItem,
  isRich,
  isScalar,
  isTextual,
  keepsUntyped,
  mayBeAbsent,
  isImpliedNull,
} from '../../contract/traits.js'
import { refuse } from '../mistakes.js'
import { countStepsIfTrying, tryOption } from '../unions/backtracking.js'
import { parsedOptionFilter } from '../unions/narrow-parsed.js'
import { checker } from './check.js'
import { compiler, oncePerValue } from '../generate/compile.js'
import { Identifier, REFUSED, refusal, scalarStep, isWholeText, type ParserRules } from '../scalars/from-parser.js'
import { ExactNumber } from '../scalars/digits.js'
import { Fault, mismatch, repeated, withPathStep } from '../fault.js'
import { generate, js } from '../generate/code.js'
import type { Candidate } from '../unions/narrow.js'
import { isObject, isPlainObject, put, take, type Members } from '../objects.js'
import { expectation } from '../scalars/parse.js'
import { getCode, setCode, withinKey } from '../generate/members.js'
import { textParser, textReader } from '../scalars/text.js'
import { branchAt, optionChooser, fitTest, optionTrier } from '../unions/for-requests.js'
import { unmarkedChecker } from '../unions/variants.js'
import {
  asObject,
  mapItems,
  mapList,
  mapMembers,
  stepInto,
  tupleSteps,
  unchanged,
  variantsStep,
  findVariant,
} from './steps.js'
import type { Step } from './steps.js'

const isContainer = (value: unknown): value is Members =>
  isObject(value) && !(value instanceof ExactNumber || value instanceof Date || value instanceof Uint8Array)

function untyped(value: unknown): unknown {
  if (value instanceof ExactNumber) return Number(value.text)
  if (value instanceof Identifier) return value.text
  countStepsIfTrying(1)
  if (Array.isArray(value)) return value.map(untyped)
  return isPlainObject(value) ? mapMembers(value, () => untyped) : value
}

function orMistake<Value>(step: (value: Value) => unknown, value: Value): unknown {
  try {
    return step(value)
  } catch (error) {
    return refuse(error, () => untyped(value))
  }
}

/** For a blank or a null where a value is needed. */
const lacking = (contract: Contract, given: unknown): unknown =>
  refuse(mismatch(expectation(contract), undefined), () => given)

function recordOfPairs(pairs: unknown[], key: Step): Members {
  const record: Members = {}
  mapItems(pairs, () => (item) => {
    const pair = asObject(item)
    const name = stepInto('Key', key, pair.Key ?? pair.key)
    if (typeof name === 'object' || name === undefined)
      throw withPathStep(mismatch('a string or a number', name), 'Key')
    if (Object.hasOwn(record, name as string)) throw withPathStep(repeated(), 'Key')
    put(record, name as string, pair.Value ?? pair.value ?? null)
  })
  return record
}

/** Makes the step from what a parser gave to the plain value. */
export function normalizer(root: Contract, rules: ParserRules): Step {
  const stepOf: (contract: Contract) => Step = compiler((contract: Contract): Step => {
    const step = contract.branches ? conditional(contract.branches) : shape(contract)
    if (!rules.loose) return step
    const fromText = isTextual(contract) ? textReader(contract, { checkboxes: true }) : step
    const nullable = allowsNull(contract)
    const inner = nonNull(contract)
    const takesBytes = (inner.kind === 'union' ? inner.options.map(nonNull) : [inner]).some(
      ({ kind }) => kind === 'bytes',
    )
    const takesText = isTextual(contract) && !takesBytes
    return (value) => {
      if (typeof value === 'string') return orMistake(fromText, value)
      if (typeof value !== 'object') return step(value)
      return value === null && !nullable
        ? undefined
        : takesText && value instanceof Identifier
          ? fromText(value.text)
          : step(value)
    }
  })

  function conditional(branches: Branches): Step {
    const peek = (probe: Contract, value: unknown): unknown => {
      if (probe.kind !== 'object' || !isContainer(value)) return stepOf(probe)(value)
      const isAsked = (key: string): boolean =>
        keepsUntyped(probe, key) || probe.members.some(({ wireName }) => wireName === key)
      return stepOf(probe)(mapMembers(value, (key) => (isAsked(key) ? unchanged : undefined)))
    }
    return (value) => stepOf(branchAt(branches, (probe) => peek(probe, value)))(value)
  }

  function required(contract: Contract): Step {
    const step = stepOf(contract)
    return (given) => {
      const value = step(given)
      return value === undefined ? lacking(contract, given) : value
    }
  }

  function object(contract: ObjectContract): Step {
    const extras = new Map(contract.extras.map((extra) => [extra.contract, stepOf(extra.contract)]))
    const other = (key: string, value: unknown): unknown =>
      key === rules.typeMember || value === undefined
        ? undefined
        : (extras.get(extraFor(contract, key) as Contract) ?? untyped)(value)
    return generate<Step>((use) => {
      const cases = contract.members.map(
        (member) => js`case ${member.wireName}:
          if ((value = ${getCode(member.wireName, use)}) === undefined) break
          value = ${use(stepOf(member.contract))}(value)
          ${mayBeAbsent(member) ? js`` : js`if (value === undefined) value = ${use(lacking)}(${use(member.contract)}, source[key])`}
          if (value !== undefined) ${setCode(member.wireName, use)}
          break`,
      )
      const nulls = contract.members
        .filter((member) => rules.impliesNull && isImpliedNull(member))
        .map(
          ({ wireName }) =>
            js`if (${getCode(wireName, use)} === undefined) { value = null; ${setCode(wireName, use)} }`,
        )
      const loop = js`for (key of keys) switch (key) {
        ${cases}
        default: if ((value = ${use(other)}(key, source[key])) !== undefined) ${use(put)}(result, key, value)
      }`
      return js`function (source) {
        if (!${use(isContainer)}(source)) return ${use(untyped)}(source)
        const keys = Object.keys(source), result = {}
        let key, value
        ${use(countStepsIfTrying)}(keys.length)
        ${withinKey([loop], use)}
        ${nulls}
        return result
      }`
    })
  }

  function record(contract: RecordContract): Step {
    const step = required(contract.value)
    const key = stepOf(contract.key)
    return (given) => {
      const value = rules.pairs && Array.isArray(given) ? recordOfPairs(given, key) : given
      if (!isContainer(value)) return untyped(value)
      return mapMembers(value, (name) => (contract.pattern?.test(name) === false ? untyped : step))
    }
  }

  /** Tries a scalar option with no exception for a miss. */
  function scalarAttempt(contract: ScalarContract, step: Step): Step {
    const [strict, parse] = [scalarStep(contract, rules), textParser(contract, { checkboxes: true })]
    if (!rules.loose) return strict
    return (value) =>
      typeof value === 'string'
        ? (parse(value) ?? REFUSED)
        : value instanceof Identifier
          ? tryOption(() => step(value))
          : strict(value)
  }

  function union(contract: UnionContract): Step {
    const { options } = contract
    const listsToo = rules.singleAsList ? 'list' : undefined
    const [narrow, choose, tryOptions] = [
      parsedOptionFilter(contract, listsToo),
      optionChooser(contract),
      optionTrier(contract),
    ]
    const attempts = options.map((option) => {
      const [step, inner] = [stepOf(option), nonNull(option)]
      const attempt: Step = isScalar(inner) ? scalarAttempt(inner, step) : (value) => tryOption(() => step(value))
      return { step, attempt, fits: fitTest(contract, option) }
    })
    const attemptAt = ({ index }: Candidate) => attempts[index] as (typeof attempts)[number]

    /** Gives `undefined` if the value converts to no option. */
    function converted(value: unknown, candidates: Candidate[]): unknown {
      if (isContainer(value) && candidates.length > 1) {
        const best = tryOptions(candidates, (option) => {
          const plain = stepOf(option)(value)
          return { value: plain, losses: checker(option, 'whole')(plain) ? Object.keys(value).length + 1 : 0 }
        })
        return best instanceof Fault || checker(contract)(best.value) ? undefined : best.value
      }
      for (const { attempt, fits } of candidates.map(attemptAt)) {
        const plain = attempt(value)
        if (plain !== REFUSED && !(plain instanceof Fault) && fits(plain)) return plain
      }
      return undefined
    }

    const tried: Step = (value) => {
      // A number is a number if it can be, though an option for strings would take its digits.
      const fitting = choose(value instanceof ExactNumber && !isRich(contract) ? untyped(value) : value)
      const isFinal = fitting && (!isContainer(value) || !checker(fitting, 'whole')(value))
      const plain = isFinal ? undefined : converted(value, narrow(value).candidates)
      if (plain !== undefined) return plain
      if (fitting) return stepOf(fitting)(value)
      if (isRich(contract)) return refuse(mismatch(expectation(contract), value), () => untyped(value))
      return untyped(value)
    }
    const triedOnce = options.some(hasBranches) ? oncePerValue(tried) : tried
    return (value) => {
      const { candidates, isSettled } = narrow(value)
      return isSettled ? attemptAt(candidates[0] as Candidate).step(value) : triedOnce(value)
    }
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
        const mayBeOne = !isOwnItem(contract)
        const flags = rules.enumNumbers ? contract.flags : undefined
        return (value) => {
          if (flags && (typeof value === 'number' || value instanceof ExactNumber || isWholeText(value))) {
            const names = flags.namesOf(Number(untyped(value)))
            return names ?? refuse(mismatch("a sum of its flags' numbers", untyped(value)), () => untyped(value))
          }
          if (Array.isArray(value)) return (countStepsIfTrying(value.length), mapList(value, step))
          if (rules.loose && value === '') return []
          if (value === null || value === undefined) return value
          if (mayBeOne && (!isContainer(value) || rules.singleAsList)) return [stepInto(0, step, value)]
          return untyped(value)
        }
      }
      case 'tuple': {
        const stepAt = tupleSteps(contract, required)
        return (value) => (Array.isArray(value) ? mapItems(value, (index) => stepAt(index) ?? untyped) : untyped(value))
      }
      case 'record':
        return record(contract)
      case 'object':
        return object(contract)
      case 'union':
        return union(contract)
      case 'variants': {
        const step = variantsStep(contract, stepOf)
        const checkUnmarked = unmarkedChecker(contract, `"${rules.typeMember ?? contract.discriminator}"`)
        // WCF has `Circle:#Shop`, and ASMX has `Shop.Circle`.
        const tagIn = (hint: string): string =>
          hint.includes(':') || findVariant(contract, hint) >= 0
            ? (hint.split(':')[0] as string)
            : hint.slice(hint.lastIndexOf('.') + 1)
        const read: Step = (value) => {
          const object = asObject(value)
          const hint = rules.typeMember && take(object, rules.typeMember)
          if (typeof hint === 'string') return step({ ...object, [contract.discriminator]: tagIn(hint) })
          const has = (name: string): boolean => (take(object, name) ?? undefined) !== undefined
          if (!has(contract.discriminator)) checkUnmarked(has)
          return step(value)
        }
        return (value) => orMistake(read, value)
      }
      default: {
        const step = scalarStep(contract, rules)
        return (value) => {
          const plain = step(value)
          if (plain !== REFUSED) return plain
          return refuse(refusal(contract, value), () => (value instanceof ExactNumber ? value.text : untyped(value)))
        }
      }
    }
  }

  return required(root)
}
