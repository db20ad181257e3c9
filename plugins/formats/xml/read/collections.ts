import { Fault, excerpt, missing, repeated, within } from '../../../../schemas/values/fault.js'
import { tooMany } from '../../../../schemas/values/limits.js'
import { unescapeName } from '../../../../schemas/contract/names.js'
import { put, type Members } from '../../../../schemas/values/objects.js'
import { allowsNull } from '../../../../schemas/contract/traits.js'
import type { Cursor } from '../syntax/cursor.js'
import type { DictionaryContent, Element, RecordContent, TupleContent } from '../layout/layout.js'
import { partReader, withPosition, type Read, type Reading } from './context.js'

/** For `names: 'exact'`. */
export function wrongName(expected: string, { local, start }: Cursor): Fault {
  return new Fault('value', `must be the element <${expected}>, found <${excerpt(local)}>`, start)
}

export function tupleReader({ items: named, rest }: TupleContent, reading: Reading): Read {
  const partOf = (element: Element) => ({ local: element.local, read: partReader(element, reading) })
  const [parts, others] = [named.map(partOf), rest && partOf(rest)]
  return (cursor) => {
    const items: unknown[] = []
    while (cursor.nextChild()) {
      const part = parts[items.length] ?? others
      if (!part) throw new Fault('value', `must have at most ${parts.length} items`, cursor.start)
      if (items.length >= cursor.limits.items) throw tooMany(cursor.limits)
      const { local, read } = part
      if (cursor.local !== local && reading.exact) throw within(wrongName(local, cursor), items.length)
      if (cursor.local !== local) cursor.losses++
      items.push(read(cursor, items.length))
    }
    return items
  }
}

export function recordReader({ value, contract }: RecordContent, reading: Reading): Read {
  const read = partReader(value, reading)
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

export function dictionaryReader({ entry, key, value }: DictionaryContent, reading: Reading): Read {
  const [readKey, readValue] = [partReader(key, reading), partReader(value, reading)]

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
    if (Object.hasOwn(record, name as string)) throw within(repeated(), key.local)
    if (found === undefined && !allowsNull(value.contract)) throw within(missing(), value.local)
    put(record, name as string, found ?? null)
  }

  return (cursor) => {
    const record: Members = {}
    for (let index = 0; cursor.nextChild(); index++) {
      const { start } = cursor
      if (index >= cursor.limits.items) throw tooMany(cursor.limits)
      try {
        if (reading.exact && cursor.local !== entry.local) cursor.skip()
        else readEntry(cursor, record)
      } catch (error) {
        throw withPosition(error, index, start)
      }
    }
    return record
  }
}
