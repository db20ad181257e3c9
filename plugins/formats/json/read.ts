import type { Contract } from '../../../schemas/contract/contract.js'
import { checkLimits } from '../../../schemas/values/limits.js'
import { normalizer } from '../../../schemas/values/walk/normalize.js'
import { lazy } from '../../../schemas/values/objects.js'
import { containsTest, hasInteger, isRich } from '../../../schemas/contract/traits.js'
import { decodeText, type CharsetRules } from '../charset.js'
import type { ReadContext, Reader } from '../format.js'
import { markNumbers, reviveNumbers } from '../../../schemas/values/scalars/exact-numbers.js'
import type { ParserRules } from '../../../schemas/values/scalars/from-parser.js'
import { TYPE_MEMBER, type JsonOptions } from './options.js'

const hasLongNumbers = containsTest(({ kind }) => kind === 'int64' || kind === 'decimal')
const hasNumbers = containsTest(({ kind }) => kind === 'number')

type Finish = (parsed: unknown, context: ReadContext, marked?: boolean) => unknown

/** How JSON spells its scalars under these options. */
export function rulesOf(options: JsonOptions): ParserRules {
  const { dates } = options
  return {
    singleAsList: options.singleAsList,
    wcfDates: dates === 'wcf',
    pairs: options.records === 'pairs',
    impliesNull: options.omitted === 'null',
    typeMember: options.typeHints === undefined ? undefined : TYPE_MEMBER,
    nonFinite: options.numbers === 'dotnet',
    enumNumbers: options.enums === 'number',
    readDate: typeof dates === 'object' ? (value) => dates.read?.(value) : undefined,
  }
}

/** From the engine's result to the plain value. Most contracts need the limits and nothing else. */
export function jsonFinisher(contract: Contract, options: JsonOptions, onNumberForString?: () => void): Finish {
  const rules = { ...rulesOf(options), onNumberForString }
  const converts =
    isRich(contract) || rules.singleAsList || rules.impliesNull || rules.pairs || rules.nonFinite || !!rules.typeMember
  const integers = hasInteger(contract)
  const normalize = lazy(() => normalizer(contract, rules))
  return (parsed, { limits }, marked) => {
    const mayRound = checkLimits(parsed, limits)
    if (converts) return normalize()(marked ? reviveNumbers(parsed) : parsed)
    // Only for the fault that names an integer which is too large.
    if (mayRound && integers) normalize()(parsed)
    return parsed
  }
}

/** How JSON finds its charset. */
export const JSON_CHARSET: CharsetRules = { prefersUtf8: true }

/** Reads one value from its text. */
export function jsonTextReader(
  contract: Contract,
  options: JsonOptions,
): (text: string, context: ReadContext) => unknown {
  let mayHaveLostDigits = false
  const finish = jsonFinisher(
    contract,
    options,
    options.numbers === 'dotnet' ? () => (mayHaveLostDigits = true) : undefined,
  )
  const readsNonFinite = options.numbers === 'dotnet' && hasNumbers(contract)
  const isExact = hasLongNumbers(contract)
  function read(text: string, context: ReadContext, exact: boolean): unknown {
    const parse = (text: string): unknown =>
      options.parse ? options.parse(text) : context.parseJson ? context.parseJson(text) : JSON.parse(text)
    const source = exact ? markNumbers(text, options.parse !== undefined) : text
    let parsed: unknown
    try {
      parsed = parse(source)
    } catch (error) {
      // The message must be about the client's text, and must not show the mark.
      if (source !== text) parse(text)
      throw error
    }
    if (readsNonFinite && /"(?:-?INF|NaN)"/.test(text)) context.nonFinite = true
    return finish(parsed, context, source !== text)
  }
  return (text, context) => {
    mayHaveLostDigits = false
    const plain = read(text, context, isExact)
    // Such a number is rare, so its digits are looked for only after one was met.
    return mayHaveLostDigits && !isExact ? read(text, context, true) : plain
  }
}

/** Makes the general reader of JSON bodies. */
export function jsonReader(contract: Contract, options: JsonOptions): Reader {
  const read = jsonTextReader(contract, options)
  return (body, context) => read(decodeText(body, context.charset, JSON_CHARSET), context)
}
