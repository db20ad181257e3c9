import { Fault, excerpt, missing, repeated, within } from '../../../../schemas/values/fault.js'
import { tooMany } from '../../../../schemas/values/limits.js'
import { unescapeName } from '../../../../schemas/contract/names.js'
import { put, type Members } from '../../../../schemas/values/objects.js'
import { present, trim } from '../../../../schemas/values/scalars.js'
import { allowsNull, isEndless } from '../../../../schemas/contract/traits.js'
import { Tag } from '../syntax/codes.js'
import type { Cursor } from '../syntax/cursor.js'
import { isChild, type DictionaryContent, type Element, type Field, type ListContent } from '../layout/layout.js'
import type { RecordContent, Slot } from '../layout/layout.js'
import { withPosition, type Read, type Reading } from './context.js'

type ReadPart = (cursor: Cursor, step: string | number) => unknown

function partReader(slot: Slot, { readerOf }: Reading): ReadPart {
  const read = readerOf(slot)
  return (cursor, step) => {
    const { start } = cursor
    try {
      return present(read(cursor), slot.contract)
    } catch (error) {
      throw withPosition(error, step, start)
    }
  }
}

function fieldsOf({ content }: Slot): Field[] {
  if (content.kind === 'variants') return content.options.flatMap((option) => option.content.fields)
  return content.kind === 'object' ? content.fields : []
}

export function listReader({ item, contract }: ListContent, reading: Reading): Read {
  const read = partReader(item, reading)
  const tag = new Tag(item)
  const fields = fieldsOf(item)
  const members = new Set(fields.filter(isChild).map((field) => field.local))
  const attributes = new Set(fields.filter((field) => field.place === 'attribute').map((field) => field.local))
  const mayBeOne = item.content.kind !== 'list' && !isEndless(contract)

  /** Looks at the list's element once more, when its first child is not the expected item. */
  function survey(cursor: Cursor): 'one' | 'named' | 'any' {
    const hasAttribute = cursor.attributes.some((attribute) => attributes.has(attribute.local))
    if (trim(cursor.textBetween()) !== '') return mayBeOne ? 'one' : 'any'
    let hasMember = hasAttribute
    while (cursor.nextChild()) {
      if (cursor.isNamed(tag)) return 'named'
      hasMember ||= members.has(cursor.local)
      cursor.skip()
    }
    return hasMember ? 'one' : 'any'
  }

  return (cursor) => {
    const bookmark = cursor.bookmark()
    const items: unknown[] = []
    const hasAttributes = attributes.size > 0 && cursor.attributes.length > 0
    let usual = !hasAttributes && trim(cursor.textBetween()) === ''
    if (usual && !cursor.nextChild()) return items
    usual &&= cursor.isNamed(tag)

    // Among items of the expected name, other elements are skipped. With none of that name, any name will do.
    let anyName = false
    if (!usual) {
      const { losses } = cursor
      cursor.ends ??= new Map()
      cursor.rewind(bookmark)
      const shape = survey(cursor)
      cursor.rewind(bookmark)
      cursor.losses = losses + 1
      // One value where a list is declared is a list of one.
      if (shape === 'one') return [read(cursor, 0)]
      anyName = shape === 'any'
      if (!cursor.nextChild()) return items
    }
    let count = 0
    do {
      if (++count > cursor.limits.items) throw tooMany(cursor.limits)
      if (anyName || cursor.isNamed(tag)) items.push(read(cursor, items.length))
      else cursor.skip()
    } while (cursor.nextChild())
    return items
  }
}

export function tupleReader(elements: Element[], reading: Reading): Read {
  const readers = elements.map((element) => partReader(element, reading))
  return (cursor) => {
    const items: unknown[] = []
    while (cursor.nextChild()) {
      const read = readers[items.length]
      if (!read) throw new Fault('value', `must have at most ${readers.length} items`, cursor.start)
      if (cursor.local !== elements[items.length]?.local) cursor.losses++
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

export function dictionaryReader({ key, value }: DictionaryContent, reading: Reading): Read {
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
        readEntry(cursor, record)
      } catch (error) {
        throw withPosition(error, index, start)
      }
    }
    return record
  }
}
