// XML that no contract describes. Text stays text, unless `xsi:type` says what it is.
import { TEXT, type SimpleContract } from '../../../../schemas/contract/contract.js'
import { Fault, withPathStep } from '../../../../schemas/values/fault.js'
import { tooMany } from '../../../../schemas/values/limits.js'
import { unescapeName } from '../../../../schemas/contract/names.js'
import { put, type Members } from '../../../../schemas/values/objects.js'
import { scalarParser, trim } from '../../../../schemas/values/scalars/parse.js'
import type { Cursor } from '../syntax/cursor.js'
import { XSD, XSI } from '../syntax/names.js'

/** What stands before an attribute's name in a key. */
export const ATTRIBUTE_MARK = '@_'
/** The key of an element's own text. */
export const TEXT_KEY = '#text'
/** The element name of a list's items. */
export const ITEM = 'item'

const parserOf = (kind: SimpleContract['kind']): ((text: string) => unknown) => scalarParser({ ...TEXT, kind })
// A long or a decimal that a number cannot hold exactly stays text.
const TYPED = new Map([
  ['boolean', parserOf('boolean')],
  ...['double', 'float'].map((name) => [name, parserOf('number')] as const),
  ...['int', 'long', 'short', 'byte', 'integer', 'unsignedInt', 'unsignedLong', 'unsignedShort', 'unsignedByte'].map(
    (name) => [name, parserOf('integer')] as const,
  ),
])

const isData = ({ namespace }: { namespace: string }): boolean => namespace !== XSI

/** Adds attributes that no contract describes to an object. */
export function addAttributes(result: Members, attributes: Cursor['attributes']): void {
  for (const { local, value } of attributes.filter(isData)) result[ATTRIBUTE_MARK + local] = value
}

/** With `lists`, an element whose children are all `<item>` is a list, as the writer writes one. */
export function readAny(cursor: Cursor, lists: boolean): unknown {
  if (cursor.nil) return readNil(cursor)
  const attributes = cursor.attributes.length > 0 ? cursor.attributes.filter(isData) : cursor.attributes
  const type = cursor.typeName()
  let text = cursor.textBetween()
  let children: Map<string, unknown[]> | undefined
  for (; cursor.nextChild(); text += cursor.textBetween()) {
    const { local } = cursor
    const values = (children ??= new Map<string, unknown[]>()).get(local)
    try {
      if (values && values.length >= cursor.limits.items) throw tooMany(cursor.limits)
      const value = readAny(cursor, lists)
      if (values) values.push(value)
      else children.set(local, [value])
    } catch (error) {
      throw withPathStep(error, local)
    }
  }

  if (!children && attributes.length === 0) {
    return (type?.namespace === XSD ? TYPED.get(type.local)?.(text) : undefined) ?? text
  }
  const hasText = children ? trim(text) !== '' : text !== ''
  const items = lists && children?.size === 1 && attributes.length === 0 && !hasText && children.get(ITEM)
  if (items) return items
  const result: Members = {}
  addAttributes(result, attributes)
  for (const [local, values] of children ?? []) put(result, unescapeName(local), values.length > 1 ? values : values[0])
  if (hasText) result[TEXT_KEY] = text
  return result
}

/** An element that is nil. One that has content as well contradicts itself. */
export function readNil(cursor: Cursor): null {
  const { start } = cursor
  if (trim(cursor.textBetween()) !== '' || cursor.nextChild())
    throw new Fault('value', 'is nil, but has content', start)
  return null
}
