import { mismatch, repeated } from '../../../../schemas/values/fault.js'
import { tooMany } from '../../../../schemas/values/limits.js'
import { cached, put, type Members } from '../../../../schemas/values/objects.js'
import { expectation, present, trim } from '../../../../schemas/values/scalars.js'
import { textReader } from '../../../../schemas/values/text.js'
import { allowsNull, bare, isTextual, mayBeAbsent } from '../../../../schemas/contract/traits.js'
import { generate, js } from '../../../../schemas/values/generate.js'
import type { Attribute } from '../syntax/attributes.js'
import { Tag } from '../syntax/codes.js'
import type { Cursor } from '../syntax/cursor.js'
import { isChild, type Field, type ObjectContent } from '../layout/layout.js'
import { namespacesAgree } from '../syntax/names.js'
import { skipNil } from './any.js'
import { Others, wrongNamespace } from './others.js'
import { noteNonFinite, withPosition, type Read, type Reading } from './context.js'

/** A field with what reading it needs. `values[index]` holds its value until the object is whole. */
interface Target {
  field: Field
  index: number
  tag: Tag
  read: Read
  isRepeated: boolean
  /** The element after this one in the contract. */
  next: Target | undefined
}

/** An optional member that came as an empty element. It still counts for finding a repeat. */
const LEFT_OUT = Symbol('left out')

/** Sets each member by a constant key, which is several times as fast as a loop over the keys. */
function assembler({ fields, contract }: ObjectContent): (values: unknown[]) => Members {
  return generate((use) => {
    const steps = contract.members.map((member) => {
      const { wireName: key } = member
      const set = key === '__proto__' ? js`${use(put)}(result, ${key}, value)` : js`result[${key}] = value`
      return js`value = values[${fields.findIndex((field) => field.member === member)}]
        if (value !== undefined && value !== ${use(LEFT_OUT)}) ${set}`
    })
    return js`function (values) { const result = {}; let value; ${steps}
      return result }`
  })
}

/** Members mostly come in the contract's order, with a few optional ones left out. */
function expect(cursor: Cursor, first: Target | undefined): Target | undefined {
  for (let target = first, tries = 0; target !== undefined && tries < 4; target = target.next, tries++) {
    if (cursor.isNamed(target.tag) && target.tag.namespace === cursor.namespace) return target
  }
  return undefined
}

function store({ field, index, read, isRepeated }: Target, cursor: Cursor, values: unknown[]): void {
  const before = values[index]
  if (isRepeated) return storeItem(field, index, read, cursor, values)
  if (before !== undefined && field.content.kind !== 'list') throw repeated()
  const value = read(cursor)
  if (before === undefined) values[index] = value === undefined ? absent(field) : value
  else if (!Array.isArray(before) || !Array.isArray(value)) throw repeated()
  // A list's element that repeats adds to the list.
  else for (const item of value) if (before.push(item) > cursor.limits.items) throw tooMany(cursor.limits)
}

function storeItem(field: Field, index: number, read: Read, cursor: Cursor, values: unknown[]): void {
  if (cursor.nil && values[index] === undefined && allowsNull(field.member.contract) && !allowsNull(field.contract)) {
    values[index] = skipNil(cursor)
    return
  }
  const items = (values[index] ??= []) as unknown[]
  if (items.length >= cursor.limits.items) throw tooMany(cursor.limits)
  const { start } = cursor
  try {
    items.push(present(read(cursor), field.contract))
  } catch (error) {
    throw withPosition(error, items.length, start)
  }
}

function absent({ member }: Field): typeof LEFT_OUT {
  if (mayBeAbsent(member)) return LEFT_OUT
  throw mismatch(expectation(member.contract), undefined)
}

/** What a required member is when XML has no way to show it: an unwrapped list of none, an attribute that is null. */
function implied({ place, member }: Field): (() => unknown) | undefined {
  if (mayBeAbsent(member)) return undefined
  if (place === 'repeated') return () => []
  return place === 'attribute' && allowsNull(member.contract) ? () => null : undefined
}

/** Reads the members that are attributes or the element's own text. */
function scalarStore(
  field: Field,
  index: number,
  { spelling }: Reading,
): (text: string, cursor: Cursor, values: unknown[], start: number) => void {
  const read = textReader(field.contract, spelling)
  return (text, cursor, values, start) => {
    try {
      const isLeftOut = text === '' && field.place === 'text' && !field.member.required
      const value = isLeftOut ? undefined : noteNonFinite(cursor, read(text))
      values[index] = value === undefined ? absent(field) : value
    } catch (error) {
      throw withPosition(error, field.member.wireName, start)
    }
  }
}

export function objectReader(content: ObjectContent, reading: Reading): Read {
  const { fields } = content
  const assemble = assembler(content)
  const extraReaders = new Map([...content.extras].map(([type, slot]) => [type, reading.readerOf(slot)]))
  const targets = fields.flatMap((field, index): Target[] => {
    if (!isChild(field)) return []
    const isRepeated = field.place === 'repeated'
    return [{ field, index, tag: new Tag(field), read: reading.readerOf(field), isRepeated, next: undefined }]
  })
  const byLocal = new Map<string, Target[]>()
  targets.forEach((target, at) => {
    target.next = targets[at + 1]
    cached(byLocal, target.field.local, () => []).push(target)
  })
  const scalars = fields.flatMap((field, index) =>
    isChild(field) ? [] : [{ field, index, store: scalarStore(field, index, reading) }],
  )
  const attributes = scalars.filter(({ field }) => field.place === 'attribute')
  const ownText = scalars.find(({ field }) => field.place === 'text')
  const implications = fields.flatMap((field, index) => (implied(field) ? [{ index, make: implied(field) }] : []))

  // Toolkits differ on whether a member of a type from another namespace is in that one or in its parent's.
  const fits = ({ field, tag: { namespace } }: Target, given: string): boolean =>
    namespacesAgree(namespace, given) ||
    (!isTextual(field.contract) && bare(field.contract).xml.namespace === namespace && given === content.namespace)

  function find({ local, namespace }: Cursor): Target | undefined {
    const named = byLocal.get(local)
    return (
      named?.find((target) => target.tag.namespace === namespace) ?? named?.find((target) => fits(target, namespace))
    )
  }

  function readAttributes(cursor: Cursor, values: unknown[]): void {
    for (const { field, store } of attributes) {
      let found: Attribute | undefined
      for (const attribute of cursor.attributes) {
        if (attribute.local === field.local && found?.namespace !== field.namespace) found = attribute
      }
      if (!found) continue
      if (!namespacesAgree(found.namespace, field.namespace)) throw wrongNamespace(field, found.namespace, cursor.start)
      store(found.value, cursor, values, cursor.start)
    }
  }

  function readChild(target: Target, cursor: Cursor, values: unknown[]): void {
    const { start } = cursor
    try {
      store(target, cursor, values)
    } catch (error) {
      throw withPosition(error, target.field.member.wireName, start)
    }
  }

  return (cursor) => {
    const { start } = cursor
    const values = new Array<unknown>(fields.length)
    if (cursor.attributes.length > 0) readAttributes(cursor, values)

    let expected = targets[0]
    let text = ownText ? cursor.textBetween() : ''
    let hasChildren = false
    let others: Others | undefined
    while (cursor.nextChild()) {
      const target = expect(cursor, expected) ?? find(cursor)
      if (target) {
        readChild(target, cursor, values)
        expected = target.isRepeated ? target : target.next
      } else {
        ;(others ??= new Others(content, extraReaders)).read(cursor, byLocal.has(cursor.local))
      }
      hasChildren = true
      if (ownText) text += cursor.textBetween()
    }

    ownText?.store(hasChildren && trim(text) === '' ? '' : text, cursor, values, start)
    others?.refuseStrays(targets.filter(({ index }) => values[index] === undefined).map(({ field }) => field))
    for (const { index, make } of implications) if (values[index] === undefined) values[index] = make?.()
    const result = assemble(values)
    others?.addTo(result)
    return result
  }
}
