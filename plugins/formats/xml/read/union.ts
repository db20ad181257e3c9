// XML does not say which option of a union it holds. The element's xsi:type, names and literals rule most out, and
// those that are left are tried.
import type { Contract, Member, UnionContract } from '../../../../schemas/contract/contract.js'
import { isTextual, mayBeAbsent, allowsNull } from '../../../../schemas/contract/traits.js'
import { bestReading, isTrying, spend, type Reading as Outcome } from '../../../../schemas/values/backtracking.js'
import { checker } from '../../../../schemas/values/check.js'
import { remembering } from '../../../../schemas/values/compile.js'
import { Fault } from '../../../../schemas/values/fault.js'
import { narrower, shapeOf, type Candidate, type Shape } from '../../../../schemas/values/narrow.js'
import { cached } from '../../../../schemas/values/objects.js'
import { trim } from '../../../../schemas/values/scalars.js'
import { textParser, textReader } from '../../../../schemas/values/text.js'
import {
  hasText,
  isChild,
  isNamed,
  optionNames,
  type Content,
  type Field,
  type Slot,
  type UnionContent,
} from '../layout/layout.js'
import { builtInType } from '../layout/type-names.js'
import type { Cursor } from '../syntax/cursor.js'
import { XSD } from '../syntax/names.js'
import { noteNonFinite, type Read, type Reading } from './context.js'
import { Survey, lookAhead } from './survey.js'

/** The options that are a piece of text, as one union. */
export function textOptions(contract: UnionContract): UnionContract {
  return { ...contract, options: contract.options.filter(isTextual) }
}

function shapeIn({ contract, content }: Slot): Shape | undefined {
  if (content.kind !== 'object') return undefined
  const fieldOf = (member: Member): Field => content.fields.find((field) => field.member === member) as Field
  const keyOf = (member: Member): string => (isChild(fieldOf(member)) ? '' : '@') + fieldOf(member).local
  const isRequired = (member: Member): boolean => {
    const { place } = fieldOf(member)
    return !mayBeAbsent(member) && (place === 'element' || (place === 'attribute' && !allowsNull(member.contract)))
  }
  return shapeOf(contract, (member) => (isNamed(fieldOf(member)) ? keyOf(member) : undefined), isRequired)
}

function takesText(content: Content): boolean {
  if (content.kind === 'variants') return content.options.some((option) => takesText(option.content))
  if (content.kind === 'object' || content.kind === 'choices') return hasText(content)
  return content.kind !== 'record' && content.kind !== 'dictionary' && content.kind !== 'tuple'
}

/** Reads an element as the option that it is. */
export function unionReader(content: UnionContent, reading: Reading): Read {
  const { contract, options } = content
  const scalars = textOptions(contract)
  const [readText, parseText] = [textReader(scalars, reading.spelling), textParser(scalars, reading.spelling)]
  const readScalar: Read = (cursor) => noteNonFinite(cursor, readText(cursor.text()))
  const attemptOf = (read: Read, type: Contract) => ({ read, check: checker(type) })
  // Each option by itself, and last all those that are text as one.
  const attempts = [
    ...options.map((option) => attemptOf(reading.readerOf(option), option.contract)),
    attemptOf(readScalar, contract),
  ]
  const asText = options.length
  const isText = options.map((option) => isTextual(option.contract))
  const narrow = narrower([...options.map(shapeIn), undefined], reading.spelling)
  const mayHaveText = options.map(({ content }) => takesText(content))
  const everyOption = attempts.flatMap((_, index) =>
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
    const survey = lookAhead(cursor, () => new Survey(cursor))
    const isWordy = trim(survey.text) !== ''
    const { candidates, steps } = narrow(survey, (index) => {
      if (typed) return typed.includes(index)
      if (index < asText) return !isText[index] && (!isWordy || mayHaveText[index] === true)
      return (
        scalars.options.length > 0 && survey.children.size === 0 && (!isWordy || parseText(survey.text) !== undefined)
      )
    })
    spend(steps)
    return candidates.length > 0 ? candidates : everyOption
  }

  function attempt(cursor: Cursor, index: number): Outcome & { end: number } {
    const { read, check } = attempts[index] as (typeof attempts)[number]
    return lookAhead(cursor, () => {
      const { losses } = cursor
      const value = read(cursor)
      return { value, end: cursor.position, losses: cursor.losses - losses, fits: !check(value) }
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
      if (candidates.length === 1) return attempts[(candidates[0] as Candidate).index]?.read(cursor)
      outcome = remembering(() => bestReading(candidates, (index) => attempt(cursor, index)))
      if (isTrying()) cached(outcomes, cursor, () => new Map()).set(cursor.start, outcome)
    }
    if (outcome instanceof Fault) throw outcome.again()
    cursor.jump(outcome.end)
    cursor.losses += outcome.losses
    return outcome.value
  }
}
