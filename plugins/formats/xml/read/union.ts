// XML does not say which option of a union it holds. The element's xsi:type, names and literals rule most out, and
// those that are left are tried.
import type { Contract, Member } from '../../../../schemas/contract/contract.js'
import { withOptions } from '../../../../schemas/contract/reshape.js'
import { isTextual, mayBeAbsent, allowsNull } from '../../../../schemas/contract/traits.js'
import { isTrying, countSteps } from '../../../../schemas/values/unions/backtracking.js'
import { withOutcomeCache } from '../../../../schemas/values/generate/compile.js'
import { Fault } from '../../../../schemas/values/fault.js'
import {
  optionFilter,
  objectOptionOf,
  type Candidate,
  type ObjectOption,
} from '../../../../schemas/values/unions/narrow.js'
import { cached } from '../../../../schemas/values/objects.js'
import { trim } from '../../../../schemas/values/scalars/parse.js'
import { textParser, textReader } from '../../../../schemas/values/scalars/text.js'
import { branchAt, optionTrier, type Attempt } from '../../../../schemas/values/unions/for-requests.js'
import {
  hasText,
  isChild,
  isNamed,
  optionNames,
  type Conditional,
  type Content,
  type Field,
  type Slot,
  type UnionContent,
} from '../layout/layout.js'
import { builtInType } from '../layout/type-names.js'
import type { Cursor } from '../syntax/cursor.js'
import { XSD } from '../syntax/names.js'
import { noteNonFinite, type Read, type ReaderContext } from './context.js'
import { ElementPreview, lookAhead } from './survey.js'

function objectOptionIn({ contract, content }: Slot): ObjectOption | undefined {
  if (content.kind !== 'object') return undefined
  const fieldOf = (member: Member): Field => content.fields.find((field) => field.member === member) as Field
  const keyOf = (member: Member): string => (isChild(fieldOf(member)) ? '' : '@') + fieldOf(member).local
  const isRequired = (member: Member): boolean => {
    const { place } = fieldOf(member)
    return !mayBeAbsent(member) && (place === 'element' || (place === 'attribute' && !allowsNull(member.contract)))
  }
  const option = objectOptionOf(
    contract,
    (member) => (isNamed(fieldOf(member)) ? keyOf(member) : undefined),
    isRequired,
  )
  return (
    option && {
      ...option,
      of: (member) => (fieldOf(member).place === 'element' ? objectOptionIn(fieldOf(member)) : undefined),
    }
  )
}

function takesText(content: Content): boolean {
  if (content.kind === 'variants') return content.options.some((option) => takesText(option.content))
  if (content.kind === 'object' || content.kind === 'choices') return hasText(content)
  return content.kind !== 'record' && content.kind !== 'dictionary' && content.kind !== 'tuple'
}

/** Reads an element as the option that it is. */
export function unionReader(content: UnionContent, context: ReaderContext): Read {
  const { contract, options } = content
  const scalars = withOptions(contract, isTextual)
  const [readText, parseText] = [textReader(scalars, context.spelling), textParser(scalars, context.spelling)]
  const readScalar: Read = (cursor) => noteNonFinite(cursor, readText(cursor.text()))
  // Each option by itself, and last all those that are text as one.
  const types = [...contract.options, scalars]
  const reads = [...options.map((option) => context.readerOf(option)), readScalar]
  const tryOptions = optionTrier(contract, types)
  const asText = options.length
  const isText = options.map((option) => isTextual(option.contract))
  const narrow = optionFilter([...options.map(objectOptionIn), undefined], context.spelling)
  const mayHaveText = options.map(({ content }) => takesText(content))
  const everyOption = types.flatMap((_, index) =>
    (index === asText ? scalars.options.length === 0 : isText[index]) ? [] : [{ index, unknown: 0 }],
  )

  const [builtIn, named] = [new Map<string, Candidate[]>(), optionNames(content)]
  options.forEach(({ content }, index) => {
    if (content.kind !== 'scalar') return
    for (const name of new Set([builtInType(content.contract, true), builtInType(content.contract, false)]))
      cached(builtIn, name, () => []).push({ index, unknown: 0 })
  })

  function candidatesAt(cursor: Cursor, typed: number[] | undefined): Candidate[] {
    if (typed?.length === 1) return typed.map((index) => ({ index, unknown: 0 }))
    const survey = lookAhead(cursor, () => new ElementPreview(cursor))
    const hasWords = trim(survey.text) !== ''
    const { candidates, steps } = narrow(survey, (index) => {
      if (typed) return typed.includes(index)
      if (index < asText) return !isText[index] && (!hasWords || mayHaveText[index] === true)
      return (
        scalars.options.length > 0 && survey.children.size === 0 && (!hasWords || parseText(survey.text) !== undefined)
      )
    })
    countSteps(steps)
    return candidates.length > 0 ? candidates : everyOption
  }

  function attempt(cursor: Cursor, type: Contract): Attempt & { end: number } {
    const read = reads[types.indexOf(type)] ?? context.readerOf(content.arrange(type))
    return lookAhead(cursor, () => {
      const { losses } = cursor
      const value = read(cursor)
      return { value, end: cursor.position, losses: cursor.losses - losses }
    })
  }

  // Nested unions come back to an element once for each option above it; the first visit's outcome serves them all.
  const outcomes = new WeakMap<Cursor, Map<number, ReturnType<typeof attempt> | Fault>>()

  return (cursor, name) => {
    const type = cursor.typeName()
    const marked = type?.namespace === XSD ? builtIn.get(type.local) : undefined
    if (!marked && scalars.options.length === options.length) return readScalar(cursor)
    let outcome = outcomes.get(cursor)?.get(cursor.start)
    if (!outcome) {
      const candidates = marked ?? candidatesAt(cursor, named.get(type?.local ?? name ?? ''))
      if (candidates.length === 1) return reads[(candidates[0] as Candidate).index]?.(cursor)
      outcome = withOutcomeCache(() => tryOptions(candidates, (type) => attempt(cursor, type)))
      if (isTrying()) cached(outcomes, cursor, () => new Map()).set(cursor.start, outcome)
    }
    if (outcome instanceof Fault) throw outcome.again()
    cursor.jump(outcome.end)
    cursor.losses += outcome.losses
    return outcome.value
  }
}

/** Reads an element by the branches of `if` that hold for it. */
export function conditionalReader({ branches, arrange }: Conditional, readerOf: (content: Content) => Read): Read {
  const readAs = (contract: Contract, cursor: Cursor): unknown => readerOf(arrange(contract).content)(cursor)
  return (cursor) =>
    readAs(
      branchAt(branches, (probe) => lookAhead(cursor, () => readAs(probe, cursor))),
      cursor,
    )
}
