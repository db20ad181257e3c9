import { platform } from '#platform'
import type { Contract } from '../../../schemas/contract/contract.js'
import { checkLimits } from '../../../schemas/values/limits.js'
import { normalizer } from '../../../schemas/values/walk/normalize.js'
import { lazy } from '../../../schemas/values/objects.js'
import { containsTest, hasInteger, isRich } from '../../../schemas/contract/traits.js'
import { decodeText, isSingleByte } from '../charset.js'
import type { ReadContext, Reader } from '../format.js'
import { markNumbers, reviveNumbers } from '../../../schemas/values/scalars/exact-numbers.js'
import { TYPE_MEMBER, type JsonOptions } from './options.js'

const hasLongNumbers = containsTest(({ kind }) => kind === 'int64' || kind === 'decimal')
const hasNumbers = containsTest(({ kind }) => kind === 'number')

type Finish = (parsed: unknown, context: ReadContext, marked?: boolean) => unknown

/** From the engine's result to the plain value. Most contracts need the limits and nothing else. */
export function jsonFinisher(contract: Contract, options: JsonOptions, onNumberForString?: () => void): Finish {
  const { dates, singleAsList } = options
  const impliesNull = options.omitted === 'null'
  const pairs = options.records === 'pairs'
  const typeMember = options.typeHints === undefined ? undefined : TYPE_MEMBER
  const converts =
    isRich(contract) || singleAsList || impliesNull || pairs || options.numbers === 'dotnet' || typeMember !== undefined
  const integers = hasInteger(contract)
  const normalize = lazy(() =>
    normalizer(contract, {
      singleAsList,
      onNumberForString,
      wcfDates: dates === 'wcf',
      pairs,
      impliesNull,
      typeMember,
      nonFinite: options.numbers === 'dotnet',
      enumNumbers: options.enums === 'number',
      readDate: typeof dates === 'object' ? (value) => dates.read?.(value) : undefined,
    }),
  )
  return (parsed, { limits }, marked) => {
    const mayRound = checkLimits(parsed, limits)
    if (converts) return normalize()(marked ? reviveNumbers(parsed) : parsed)
    // Only for the fault that names an integer which is too large.
    if (mayRound && integers) normalize()(parsed)
    return parsed
  }
}

/** JSON is UTF-8, and many HTTP libraries label it ISO-8859-1. Text in such a charset is hardly ever valid UTF-8. */
function realCharset(body: Uint8Array, claimed: string | undefined): string | undefined {
  return claimed !== undefined && isSingleByte(claimed) && platform.isUtf8(body) ? 'utf-8' : claimed
}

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

/** Makes the reader of JSON bodies. */
export function jsonReader(contract: Contract, options: JsonOptions): Reader {
  const read = jsonTextReader(contract, options)
  return (body, context) => read(decodeText(body, realCharset(body, context.charset)), context)
}
