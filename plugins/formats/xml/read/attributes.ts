// The members that are attributes, or the element's own text.
import { escapeXmlName, unescapeName } from '../../../../schemas/contract/names.js'
import { nonNull, mayBeAbsent } from '../../../../schemas/contract/traits.js'
import type { RecordContract } from '../../../../schemas/contract/contract.js'
import { isTolerant, refuse } from '../../../../schemas/values/mistakes.js'
import { put, type Members } from '../../../../schemas/values/objects.js'
import { requireValue } from '../../../../schemas/values/scalars/parse.js'
import { stepInto } from '../../../../schemas/values/walk/steps.js'
import type { Field } from '../layout/layout.js'
import { placeOf } from '../syntax/scanner.js'
import type { Attribute } from '../syntax/attributes.js'
import type { Cursor } from '../syntax/cursor.js'
import { XSI, namespacesAgree } from '../syntax/names.js'
import { isExtension, withPosition, type ReaderContext } from './context.js'
import { wrongNamespace } from './others.js'
import { xmlTextReader } from './simple.js'
import { absent } from './values.js'

/** A name such as `dc:creator` that has no namespace is matched as it is spelled, with this in place of its colon. */
export const COLON = escapeXmlName(':')

type Store = (text: string, cursor: Cursor, values: unknown[], start: number) => void

/** Reads an attribute or the element's own text into its place. */
export function textStore(field: Field, index: number, { spelling }: ReaderContext, isStrict: boolean): Store {
  const read = xmlTextReader(field.contract, spelling)
  return (text, cursor, values, start) => {
    try {
      if (text === '' && field.place === 'text' && !field.member.required) return void (values[index] = absent(field))
      const value = read(text, cursor)
      values[index] = value !== undefined ? value : isStrict ? requireValue(value, field.contract) : absent(field)
    } catch (error) {
      if (!isTolerant()) throw withPosition(error, field.member.wireName, start)
      values[index] = refuse(
        error,
        () => text,
        () => placeOf(cursor.source, start),
      )
    }
  }
}

function othersReader(
  { member }: Field,
  { spelling }: ReaderContext,
): (others: Attribute[], cursor: Cursor) => Members {
  const type = (nonNull(member.contract) as RecordContract).value
  const read = xmlTextReader(type, spelling)
  return (others, cursor) => {
    const result: Members = {}
    try {
      for (const { local, namespace, value } of others) {
        const key = cursor.repeated(namespace && `{${namespace}}`) + unescapeName(local)
        put(
          result,
          key,
          stepInto(key, () => requireValue(read(value, cursor), type), value),
        )
      }
    } catch (error) {
      throw withPosition(error, member.wireName, cursor.start)
    }
    return result
  }
}

/** Makes the step that reads a start tag's attributes into their places, if the object has such members. */
export function attributesReader(
  places: Field[],
  context: ReaderContext,
  isStrict: boolean,
): ((cursor: Cursor, values: unknown[]) => void) | undefined {
  const named = places.flatMap((field, index) =>
    field.place === 'attribute' ? [{ field, store: textStore(field, index, context, isStrict) }] : [],
  )
  const rest = places.findIndex(({ place }) => place === 'attributes')
  const readOthers = rest < 0 ? undefined : othersReader(places[rest] as Field, context)

  function find(field: Field, cursor: Cursor): Attribute | undefined {
    let found: Attribute | undefined
    let namesake: Attribute | undefined
    for (const attribute of cursor.attributes) {
      const { local, prefix, namespace } = attribute
      if (local !== field.local && local !== field.alias) {
        if (prefix !== '' && field.local === prefix + COLON + local) found = attribute
      } else if (namespace === field.namespace) found = attribute
      // One that another member is declared to be is not this one too.
      else if (!named.some((other) => other.field.local === local && other.field.namespace === namespace))
        namesake = namesake && namespacesAgree(namesake.namespace, field.namespace) ? namesake : attribute
    }
    if (found || !namesake || readOthers || isStrict) return found
    if (namespacesAgree(namesake.namespace, field.namespace) && !field.isUnqualified) return namesake
    if (mayBeAbsent(field.member) && isExtension(namesake.namespace, cursor.namespace, context)) return undefined
    throw wrongNamespace(field, namesake.namespace, cursor.start)
  }

  // The cursor keeps these two apart from the others.
  const instance = ({ local, namespace }: Field, { type, nil }: Cursor): string | undefined =>
    namespace !== XSI ? undefined : local === 'type' ? type : local === 'nil' && nil ? 'true' : undefined

  if (named.length === 0 && !readOthers) return undefined
  return (cursor, values) => {
    const others = readOthers && new Set(cursor.attributes)
    for (const { field, store } of named) {
      const found = find(field, cursor)
      const text = found ? found.value : instance(field, cursor)
      if (text !== undefined) store(text, cursor, values, cursor.start)
      if (found) others?.delete(found)
    }
    if (others?.size) values[rest] = readOthers?.([...others], cursor)
  }
}
