// What the fast paths of JSON and BSON share. A fast path reads a body that is just as its contract says, in one pass.
// At anything else it gives up, and the general reader starts again. So only the general reader reports errors.
import { platform } from '#platform'
import type { Contract, ScalarContract } from '../../schemas/contract/contract.js'
import { containsTest } from '../../schemas/contract/traits.js'
import { js, type Code, type UseValue } from '../../schemas/values/generate/code.js'
import type { Limits } from '../../schemas/values/limits.js'
import { REFUSED, scalarStep, type ParserRules } from '../../schemas/values/scalars/from-parser.js'
import { LONGEST_SHORT_TEXT, shortText } from './short-text.js'

const GIVEN_UP = new Error('the body needs the general reader')
/** A function with more members is too long for V8 to optimise. */
const MOST_MEMBERS = 200

/** Ends a fast path. */
export function giveUp(): never {
  throw GIVEN_UP
}

/** The result of a fast path, or `undefined` if it gives up. */
export function attempt<Source>(read: (source: Source) => unknown, source: Source): unknown {
  try {
    return read(source)
  } catch (error) {
    // A RangeError is a look beyond the end, or a full stack.
    if (error === GIVEN_UP || error instanceof RangeError) return undefined
    throw error
  }
}

const hasIrregular = containsTest(
  (contract) =>
    contract.branches !== undefined ||
    ['unknown', 'tuple', 'record', 'union', 'variants'].includes(contract.kind) ||
    (contract.kind === 'object' &&
      (contract.members.length > MOST_MEMBERS ||
        contract.members.some(({ wireName }) => wireName in Object.prototype))),
)

/** Whether the contract has only objects, lists and scalars. */
export const hasFastPath = (contract: Contract): boolean => !hasIrregular(contract)

/** A place in a body. */
export class ByteSource {
  readonly bytes: Uint8Array
  readonly view: DataView
  readonly limits: Limits
  at = 0
  end = 0

  constructor(bytes: Uint8Array, limits: Limits) {
    this.bytes = bytes
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length)
    this.limits = limits
    this.end = bytes.length
  }

  /** The text of some bytes. `isAscii` says that none of them is above 127. */
  textOf(start: number, end: number, isAscii: boolean): string {
    if (isAscii && end - start <= LONGEST_SHORT_TEXT) return shortText(this.bytes, start, end)
    const text = platform.toText(this.bytes, isAscii ? 'latin1' : 'utf8', start, end)
    return !isAscii && text.includes('\uFFFD') ? giveUp() : text
  }
}

/** The test of whether these bytes stand at `at`. The code around it declares `at`, `end`, `bytes` and `view`. */
export function matchCode(expected: Uint8Array): Code {
  const { length } = expected
  const words = new DataView(Uint8Array.from(expected).buffer)
  const tests = [js`at + ${length} <= end`]
  for (let offset = 0; offset < length; offset += length < 4 ? 1 : 4) {
    const start = length < 4 ? offset : Math.min(offset, length - 4)
    tests.push(
      length < 4
        ? js`&& bytes[at + ${start}] === ${words.getUint8(start)}`
        : js`&& view.getInt32(at + ${start}, true) === ${words.getInt32(start, true)}`,
    )
  }
  return js`${tests}`
}

/** Makes the plain value of the scalar in `value`, by the same step as the general reader. */
export function scalarCode(contract: ScalarContract, rules: ParserRules, use: UseValue): Code {
  return js`if ((value = ${use(scalarStep(contract, rules))}(value)) === ${use(REFUSED)}) ${use(giveUp)}();`
}
