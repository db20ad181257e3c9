// XML does not say which option of a union it holds, so each is tried and the one that loses least is taken.
import { checker, type Check } from '../../../../schemas/values/check.js'
import { remembering } from '../../../../schemas/values/compile.js'
import type { Contract, UnionContract } from '../../../../schemas/contract/contract.js'
import { isValueFault, type Fault } from '../../../../schemas/values/fault.js'
import { cached } from '../../../../schemas/values/objects.js'
import { textReader } from '../../../../schemas/values/text.js'
import { isTextual } from '../../../../schemas/contract/traits.js'
import type { Cursor } from '../syntax/cursor.js'
import type { UnionContent } from '../layout/layout.js'
import { XSD } from '../syntax/names.js'
import { noteNonFinite, type Read, type Reading } from './context.js'
import { builtInType } from '../layout/type-names.js'

interface Attempt {
  read: Read
  check: Check
}

type Outcome = { value: unknown; end: number; losses: number; fits: boolean } | { fault: Fault }

/** The options that are a piece of text, as one union. */
export function textOptions(contract: UnionContract): UnionContract {
  return { ...contract, options: contract.options.filter(isTextual) }
}

/** Where either was read, the one that fits and loses less. Else the fault of the one that got further. */
function better(a: Outcome | undefined, b: Outcome): Outcome {
  if (!a) return b
  if ('fault' in a) return 'fault' in b && (b.fault.offset ?? 0) <= (a.fault.offset ?? 0) ? a : b
  if ('fault' in b) return a
  return (b.fits === a.fits ? b.losses < a.losses : b.fits) ? b : a
}

export function unionReader({ contract, options }: UnionContent, reading: Reading): Read {
  const readText = textReader(textOptions(contract), reading.spelling)
  const readScalar: Read = (cursor) => noteNonFinite(cursor, readText(cursor.text()))
  const attemptOf = (read: Read, type: Contract): Attempt => ({ read, check: checker(type) })
  const attempts = options
    .filter((option) => !isTextual(option.contract))
    .map((option) => attemptOf(reading.readerOf(option), option.contract))
  if (attempts.length < options.length) attempts.push(attemptOf(readScalar, contract))

  // An xsi:type of XML Schema's narrows the choice to the scalars of that type.
  const marked = new Map<string, Attempt[]>()
  for (const option of options) {
    const { content } = option
    if (content.kind !== 'scalar') continue
    for (const name of new Set([builtInType(content.contract, true), builtInType(content.contract, false)])) {
      cached(marked, name, () => []).push(attemptOf(reading.readerOf(option), option.contract))
    }
  }
  const onlyText = isTextual(contract)

  // Nested unions come back to an element once for each option above it; the first visit's outcome serves them all.
  const outcomes = new WeakMap<Cursor, Map<number, Outcome>>()

  return (cursor) => {
    const type = cursor.typeName()
    const narrowed = type?.namespace === XSD ? marked.get(type.local) : undefined
    if (narrowed) return settle(cursor, best(cursor, narrowed))
    if (onlyText) return readScalar(cursor)
    const known = cached(outcomes, cursor, () => new Map<number, Outcome>())
    return settle(
      cursor,
      cached(known, cursor.start, () => remembering(() => best(cursor, attempts))),
    )
  }
}

/** Leaves the cursor on the start tag. */
function best(cursor: Cursor, attempts: Attempt[]): Outcome {
  const bookmark = cursor.bookmark()
  const { losses } = cursor
  cursor.ends ??= new Map()
  let result: Outcome | undefined
  for (const { read, check } of attempts) {
    try {
      const value = read(cursor)
      result = better(result, { value, end: cursor.position, losses: cursor.losses - losses, fits: !check(value) })
    } catch (error) {
      if (!isValueFault(error)) throw error
      result = better(result, { fault: error })
    }
    cursor.rewind(bookmark)
    cursor.losses = losses
    if ('fits' in result && result.fits && result.losses === 0) break
  }
  return result as Outcome
}

function settle(cursor: Cursor, outcome: Outcome): unknown {
  if ('fault' in outcome) throw outcome.fault.again()
  cursor.jump(outcome.end)
  cursor.losses += outcome.losses
  return outcome.value
}
