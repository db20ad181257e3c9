import { Fault, excerpt, missing, repeated, withPathStep } from '../../../../schemas/values/fault.js'
import { tooMany } from '../../../../schemas/values/limits.js'
import { unescapeName } from '../../../../schemas/contract/names.js'
import { put, type Members } from '../../../../schemas/values/objects.js'
import { allowsNull } from '../../../../schemas/contract/traits.js'
import type { Cursor } from '../syntax/cursor.js'
import type { DictionaryContent, Element, RecordContent, TupleContent } from '../layout/layout.js'
import { partReader, withPosition, type Read, type ReaderContext } from './context.js'

/** For `names: 'exact'`. */
export function wrongName(expected: string, { local, start }: Cursor): Fault {
  return new Fault('value', `must be the element <${expected}>, found <${excerpt(local)}>`, start)
}

/** Makes the reader of a tuple's element. */
export function tupleReader({ items: named, rest }: TupleContent, context: ReaderContext): Read {
  const partOf = (element: Element) => ({ local: element.local, read: partReader(element, context) })
  const [parts, others] = [named.map(partOf), rest && partOf(rest)]
  return (cursor) => {
    const items: unknown[] = []
    while (cursor.nextChild()) {
      const part = parts[items.length] ?? others
      if (!part) throw new Fault('value', `must have at most ${parts.length} items`, cursor.start)
      if (items.length >= cursor.limits.items) throw tooMany(cursor.limits)
      const { local, read } = part
      if (cursor.local !== local && context.exact) throw withPathStep(wrongName(local, cursor), items.length)
      if (cursor.local !== local) cursor.losses++
      items.push(read(cursor, items.length))
    }
    return items
  }
}

/** Makes the reader of a record whose keys are element names. */
export function recordReader({ value, contract }: RecordContent, context: ReaderContext): Read {
  const read = partReader(value, context)
  return (cursor) => {
    const record: Members = {}
    while (cursor.nextChild()) {
      const key = unescapeName(cursor.local)
      if (Object.hasOwn(record, key)) throw withPosition(repeated(), key, cursor.start)
      if (contract.pattern?.test(key) === false) cursor.skip()
      else put(record, key, read(cursor, key))
    }
    return record
  }
}

/** Makes the reader of a record whose entries hold a key and a value. */
export function dictionaryReader({ entry, key, value }: DictionaryContent, context: ReaderContext): Read {
  const [readKey, readValue] = [partReader(key, context), partReader(value, context)]

  function readEntry(cursor: Cursor, record: Members): void {
    const { local } = cursor
    let name: unknown
    let found: unknown
    while (cursor.nextChild()) {
      const isKey = cursor.local === key.local
      if (!isKey && cursor.local !== value.local) cursor.skip()
      else if ((isKey ? name : found) !== undefined) throw withPosition(repeated(), cursor.local, cursor.start)
      else if (isKey) name = readKey(cursor, key.local)
      else found = readValue(cursor, value.local)
    }
    if (name === undefined) throw new Fault('value', `must hold <${key.local}>, but <${excerpt(local)}> has none`)
    if (Object.hasOwn(record, name as string)) throw withPathStep(repeated(), key.local)
    if (found === undefined && !allowsNull(value.contract)) throw withPathStep(missing(), value.local)
    put(record, name as string, found ?? null)
  }

  return (cursor) => {
    const record: Members = {}
    for (let index = 0; cursor.nextChild(); index++) {
      const { start } = cursor
      if (index >= cursor.limits.items) throw tooMany(cursor.limits)
      try {
        if (context.exact && cursor.local !== entry.local) cursor.skip()
        else readEntry(cursor, record)
      } catch (error) {
        throw withPosition(error, index, start)
      }
    }
    return record
  }
}
