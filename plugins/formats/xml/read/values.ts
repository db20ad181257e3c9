// An object's values while its element is read: one place for each field, and for each option of a choice.
import { allowsNull, nonNull, mayBeAbsent, isImpliedNull } from '../../../../schemas/contract/traits.js'
import { isAbsentIfBlank } from '../../../../schemas/values/scalars/blank.js'
import { mismatch, missing, withPathStep } from '../../../../schemas/values/fault.js'
import { generate, js } from '../../../../schemas/values/generate/code.js'
import { tooMany } from '../../../../schemas/values/limits.js'
import { put, type Members } from '../../../../schemas/values/objects.js'
import { expectation } from '../../../../schemas/values/scalars/parse.js'
import { resultCode, setCode } from '../../../../schemas/values/generate/members.js'
import { leavesOf, type Field, type ObjectContent } from '../layout/layout.js'
import type { Cursor } from '../syntax/cursor.js'
import { isTolerant, refuse } from '../../../../schemas/values/mistakes.js'

/** An optional member that came as an empty element. It still counts for finding a repeat. */
const LEFT_OUT = Symbol('left out')

/** What stands for a member whose element or text gave no value. */
export function absent({ member }: Field): typeof LEFT_OUT {
  if (mayBeAbsent(member)) return LEFT_OUT
  throw mismatch(expectation(member.contract), undefined)
}

/** The fields in the order of their places among the values. */
export function placesOf(content: ObjectContent): Field[] {
  return [...content.fields, ...leavesOf(content).filter(({ owner }) => owner?.place === 'choice')]
}

/** A field's place. The options of a list of choices share their list's. */
export function indexOf(field: Field, places: Field[]): number {
  return places.indexOf(field.owner?.place === 'choices' ? field.owner : field)
}

/** Adds an item to the list at a place. The value of an option is put under its name. */
export function append(
  { owner, member }: Field,
  index: number,
  value: unknown,
  cursor: Cursor,
  values: unknown[],
): void {
  let item = value
  if (owner?.place === 'choices') put((item = {}), member.wireName, value)
  if (((values[index] ??= []) as unknown[]).push(item) > cursor.limits.items) throw tooMany(cursor.limits)
}

/** The value that XML shows by writing nothing. */
function emptyOf({ place, member }: Field): (() => unknown) | undefined {
  if (place === 'repeated' || place === 'choices') return () => []
  if (place === 'any') return () => (nonNull(member.contract).kind === 'list' ? [] : '')
  if (place === 'attributes') return () => ({})
  return (place === 'attribute' || place === 'choice') && allowsNull(member.contract) ? () => null : undefined
}

/** The same for a choice: its first option that can be written as nothing. */
function emptyOption(options: Field[]): (() => unknown) | undefined {
  const option = options.find(
    (each) => emptyOf(each) ?? (each.place === 'text' && nonNull(each.contract).kind === 'string'),
  )
  return option && (() => ({ [option.member.wireName]: emptyOf(option)?.() ?? '' }))
}

/** Decoding then refuses it by the names of the options, where the validator would name an element that there is not. */
const noOption = (): Members => ({})

function refuseMissing(key: string): unknown {
  return refuse(isTolerant() ? missing() : withPathStep(missing(), key), () => undefined)
}

function chosen(values: unknown[], options: [key: string, index: number][]): Members | undefined {
  let result: Members | undefined
  for (const [key, index] of options)
    if (values[index] !== undefined && values[index] !== LEFT_OUT) put((result ??= {}), key, values[index])
  return result
}

/** Sets each member by a constant key, which is several times as fast as a loop over the keys. */
export function assembler(
  content: ObjectContent,
  places: Field[],
  impliesNull: boolean,
): (values: unknown[]) => Members {
  return generate((use) => {
    const steps = content.contract.members.map((member) => {
      const field = content.fields.find((each) => each.member === member) as Field
      const options = places.filter(({ owner }) => owner === field)
      const keys = options.map((option) => [option.member.wireName, places.indexOf(option)])
      // An element's default is for an empty element, and not for one that is left out.
      const isDue = member.required && field.place === 'element' && field.contract.xml.default !== undefined
      const make = isDue
        ? () => refuseMissing(member.wireName)
        : mayBeAbsent(member)
          ? undefined
          : (emptyOf(field) ??
            (impliesNull && isImpliedNull(member) ? () => null : undefined) ??
            emptyOption(options) ??
            (options.length > 0 ? noOption : undefined))
      return js`value = ${options.length > 0 ? js`${use(chosen)}(values, ${use(keys)})` : js`values[${places.indexOf(field)}]`}
        ${make ? js`if (value === undefined) value = ${use(make)}()` : js``}
        if (value !== undefined && value !== ${use(LEFT_OUT)} ${isAbsentIfBlank(member) && !content.contract.choice && !content.contract.strict ? js`&& value !== ''` : js``}) ${setCode(member.wireName, use)}`
    })
    const own = content.contract.choice ? emptyOption(places) : undefined
    return js`function (values) { const result = ${resultCode(content.contract, use)}; let value; ${steps}
      ${own ? js`if (Object.keys(result).length === 0) return ${use(own)}()` : js``}
      return result }`
  })
}
