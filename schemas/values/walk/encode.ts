// From what a handler returns to the plain value: declared members only, under their wire names.
import { branchOf, isGuarded, nullableApplier, unionApplier } from '../unions/for-replies.js'
import { compiler, refuseCycles, withOutcomeCache } from '../generate/compile.js'
import type { Contract, Conversion, Member, ObjectContract } from '../../contract/contract.js'
import { toBase64 } from '../scalars/base64.js'
import { choiceStep } from '../unions/choice.js'
import { stringifyJsonText } from './json-text.js'
import { formGuard } from '../scalars/lexical-forms.js'
import { isValidDate } from '../scalars/dates.js'
import { scalarEncoder } from '../scalars/encode.js'
import { generate, js, type Code, type UseValue } from '../generate/code.js'
import { getCode, isAlwaysThere, setCode, sourceCode, withinKey, writtenDefault } from '../generate/members.js'
import { missing, faultWithDetail } from '../fault.js'
import { dotnetDefault } from '../scalars/dotnet.js'
import { isDeepEqual, isObject, applyToJson } from '../objects.js'
import { purpose } from '../unions/purpose.js'
import { unionStep } from '../unions/for-requests.js'
import { allowsNull, extraFor, jsonContentOf, isConverted } from '../../contract/traits.js'
import { asList, asObject, declaredItems, mapItems, mapList, mapMembers, tupleSteps, variantsStep } from './steps.js'
import type { Step } from './steps.js'

const toJsonOf = (value: object = {}): unknown => (value as { toJSON?: unknown }).toJSON
const STANDARD_TO_JSON = new Set([undefined, toJsonOf(Date.prototype), toJsonOf(globalThis.Buffer?.from([]))])

/** A subclass of `Date` or of bytes may say for itself what it shows. */
const overridesToJson = (value: object): boolean => !STANDARD_TO_JSON.has(toJsonOf(value))

/** Any value as JSON would show it, but with bytes as base64, bigints as digits, and dates left to the format. */
export const encodeUnknown: Step = refuseCycles((given): unknown => {
  if (given instanceof Uint8Array && !overridesToJson(given)) return toBase64(given)
  if (isValidDate(given) && !overridesToJson(given)) return given
  const value = applyToJson(given)
  if (Array.isArray(value)) return mapItems(value, () => (item) => encodeUnknown(item) ?? null)
  if (isObject(value)) return mapMembers(value, () => encodeUnknown)
  if (typeof value === 'bigint') return String(value)
  return typeof value === 'function' || typeof value === 'symbol' ? undefined : value
})

function refuseMissing(): never {
  throw missing()
}

/** Tests whether a handler's value is the default of its type. */
function defaultTest({ contract, default: own }: Member): (value: unknown) => boolean {
  const zero = dotnetDefault(contract) ?? own ?? null
  const isZeroDigits = (plain: unknown): boolean => contract.kind === 'decimal' && Number(plain) === 0
  return (value) => {
    if (value === undefined || value === null) return true
    const plain = allowsNull(contract) || zero === null ? value : encoder(contract)(value)
    return isDeepEqual(plain, zero) || isZeroDigits(plain)
  }
}

/**
 * An `if` that puts the member's default, or `undefined`, into a `value` that is absent. Null counts as absent where the
 * member cannot be null, as databases give it.
 */
export function absenceCode(member: Member, use: UseValue): Code {
  const { contract, required } = member
  const skipsNull = !allowsNull(contract) && !(required && isConverted(contract))
  const fallback =
    writtenDefault(member) !== undefined
      ? use(member.default)
      : isAlwaysThere(member)
        ? js`${use(refuseMissing)}()`
        : js`undefined`
  if (member.omitDefault) return js`if (${use(defaultTest(member))}(value)) value = undefined`
  return js`if (value === undefined ${skipsNull ? js`|| value === null` : js``}) value = ${fallback}`
}

/** Runs a transform, which is the app's code and may throw anything. */
export function convert(conversion: Conversion, direction: keyof Conversion, value: unknown): unknown {
  try {
    return conversion[direction](value)
  } catch (error) {
    throw faultWithDetail('cannot be converted', `: ${error instanceof Error ? error.message : String(error)}`, error)
  }
}

/** What a writer does with each member that the contract allows without naming it. `entryFor` is called once a type. */
export function extrasOf<Entry>(
  contract: ObjectContract,
  entryFor: (type: Contract) => Entry,
  discriminator?: string,
): (key: string) => Entry | undefined {
  const declared = new Set([discriminator, ...contract.members.flatMap((member) => [member.name, member.wireName])])
  const entries = new Map(contract.extras.map((extra) => [extra.contract, entryFor(extra.contract)]))
  return (key) => (declared.has(key) ? undefined : entries.get(extraFor(contract, key) as Contract))
}

function objectEncoder(contract: ObjectContract, stepOf: (contract: Contract) => Step): Step {
  return generate<Step>((use) => {
    const steps = contract.members.map(
      (member) => js`key = ${member.wireName}; value = ${getCode(member.name, use)}
        ${absenceCode(member, use)}
        else value = ${use(stepOf(member.contract))}(value)
        if (value !== undefined) ${setCode(member.wireName, use)}`,
    )
    const others = js`${use(mapMembers)}(source, ${use(extrasOf(contract, stepOf))}, result)`
    return js`function (given) {
      ${sourceCode(use)}
      const result = {}
      let key, value
      ${withinKey(steps, use)}
      return ${contract.extras.length > 0 ? others : js`result`}
    }`
  })
}

/** Makes the step from a handler's value to the plain one. */
export const encoder: (contract: Contract) => Step = compiler((contract: Contract): Step => {
  const { conversion, branches } = contract
  const step = branches
    ? refuseCycles((value) => withOutcomeCache(() => encoder(branchOf(branches, value))(value)))
    : shape(contract)
  return conversion ? (value) => step(convert(conversion, 'encode', value)) : step
}, refuseCycles)

function shape(contract: Contract): Step {
  switch (contract.kind) {
    case 'unknown':
      return (value) => encodeUnknown(purpose() === 'request' ? value : (contract.constant ?? value))
    case 'nullable': {
      const step = isGuarded(contract)
        ? unionStep({ ...contract, kind: 'union', options: [contract.of] }, encoder, nullableApplier(contract))
        : encoder(contract.of)
      return (value) => (value === null || value === undefined ? null : step(value))
    }
    case 'list': {
      const step = encoder(contract.item)
      return (value) => mapList(asList(value), step)
    }
    case 'tuple': {
      const stepAt = tupleSteps(contract, encoder) as (index: number) => Step
      return (value) => mapItems(declaredItems(contract, value), stepAt)
    }
    case 'record': {
      const step = encoder(contract.value)
      const stepAt = (key: string): Step | undefined => (contract.pattern?.test(key) === false ? undefined : step)
      return (value) => mapMembers(asObject(applyToJson(value)), stepAt)
    }
    case 'object':
      return contract.choice ? choiceStep(contract, 'name', encoder) : objectEncoder(contract, encoder)
    case 'union':
      return unionStep(contract, encoder, unionApplier(contract))
    case 'variants': {
      const step = variantsStep(contract, encoder)
      return (value) => step(applyToJson(value))
    }
    default: {
      const content = jsonContentOf(contract)
      const [step, guard] = [content ? encoder(content) : scalarEncoder(contract), formGuard(contract)]
      if (content) return (value) => stringifyJsonText(content, step(value))
      return guard ? (value) => guard(step(value)) : step
    }
  }
}
